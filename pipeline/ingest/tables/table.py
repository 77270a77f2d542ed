"""Reads a table as a person saved it: any delimiter, a title above the header, empty rows."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import pandas as pd

from ...support.errors import InputError, some_of
from ...support.report import Report
from ...support.text import require_file
from .rows import Rows, delimited_rows, sheet_rows

MOST_ROWS = 50_000
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".csv.gz", ".tsv.gz", *_WORKBOOKS)
_BLANKS = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "\u2013", "\u2014", "..", "...", "?", "\\n"}
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_TITLE_ROWS = 50


@dataclass(frozen=True)
class Table:
    """`cells` is indexed by each row's number in its source, which calls it a `row_word`."""

    cells: pd.DataFrame
    source: str
    row_word: str = "row"
    delimiter: str | None = None

    def titles(self, pattern: str) -> list[str]:
        """The headings that match once they are simplified."""
        return [str(title) for title in self.cells.columns if re.fullmatch(pattern, simplified(title))]

    def column(self, *patterns: str) -> pd.Series | None:
        """The column whose simplified heading matches the earliest pattern; an empty one only if all are."""
        for pattern in patterns:
            found = [cells for title, cells in self.cells.items() if re.fullmatch(pattern, simplified(title))]
            if found:
                first, *others = [cells for cells in found if not all(map(is_blank, cells))] or found[:1]
                if any(simplified(first.name) == simplified(it.name) and not first.equals(it) for it in others):
                    raise InputError(f'{self.source} has two columns called "{first.name}". Remove one.')
                return first
        return None

    def place(self, row: object) -> str:
        return f"{self.row_word} {row}"

    def refuse(self, faults: Iterable[tuple[object, str]]) -> None:
        """Raise one error for all the faulty rows, if there are any."""
        if lines := [f"{self.place(row)}: {fault}" for row, fault in faults]:
            raise InputError(f"Please correct {self.source}:\n  " + some_of(lines, 10, "\n  "))


def simplified(text: object) -> str:
    """Lower case, without accents, spaces or punctuation."""
    return "".join(c for c in unicodedata.normalize("NFKD", str(text)).casefold() if c.isalnum())


def is_blank(cell: Any) -> bool:
    return text_of(cell).lower() in _BLANKS


def text_of(cell: Any) -> str:
    """Trimmed, and with a spreadsheet's 7.0 as 7 and its ="7" as 7."""
    if not isinstance(cell, str) and pd.isna(cell) is True:
        return ""
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        text = text[2:-1]
    return " ".join((text if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE))).split())


def require_few_rows(count: int, source: str) -> None:
    if count > MOST_ROWS:
        raise InputError(f"{source} has more than the limit of {MOST_ROWS:,} rows. Keep those of one region.")


def read_table(
    path: Path, sheet: str | None, is_header: Callable[[list[str]], bool], wanted: str, report: Report
) -> Table:
    """`is_header` is given a row's simplified cells; `wanted` describes the header for the error message."""
    require_file(path)
    is_workbook = path.suffix.lower() in _WORKBOOKS
    readings = sheet_rows(path, sheet, _TITLE_ROWS + MOST_ROWS + 1) if is_workbook else delimited_rows(path, report)
    tables, first_rows = {}, []
    for label, rows in readings:
        filled = ((number, row) for number, row in rows if any(text_of(cell) for cell in row))
        for _, row in islice(filled, _TITLE_ROWS):
            first_rows.append(row)
            if is_header([simplified(cell) for cell in row]):
                source = f'{path}, sheet "{label}"' if is_workbook else str(path)
                tables[label] = _table(row, filled, source, None if is_workbook else label)
                break
        if tables and not is_workbook:
            break
    if len(tables) > 1:
        raise InputError(f"{path} has several such sheets: {some_of(tables)}. Name one in communities.layer.")
    if not tables:
        begins = some_of(map(text_of, first_rows[0]), 12)[:200] if first_rows else "nothing"
        raise InputError(f"{path} needs a header row with {wanted}. It begins with: {begins}")
    return next(iter(tables.values()))


def _table(header: Sequence[Any], rows: Rows, source: str, delimiter: str | None) -> Table:
    titles = [text_of(title) for title in header]
    cells, overlong = {}, []
    for count, (number, row) in enumerate(rows, 1):
        require_few_rows(count, source)
        if delimiter and _is_overlong(row, len(titles), delimiter):
            overlong.append(
                (number, f"more cells than the header. Put quotes around a value with {delimiter!r} in it.")
            )
        elif any(text_of(cell) != title for cell, title in zip(row, titles, strict=False)):  # not the header again
            cells[number] = [*row, *[None] * len(titles)][: len(titles)]
    frame = pd.DataFrame(list(cells.values()), pd.Index(cells), pd.Index(titles), object)
    table = Table(frame, source, "line" if delimiter else "row", delimiter)
    table.refuse(overlong)
    return table


def _is_overlong(row: Sequence[str], width: int, delimiter: str) -> bool:
    """An empty cell too many is harmless, unless a bare 1,234 may have pushed it there."""
    if len(row) <= width:
        return False
    split_number = any(re.fullmatch(r"[1-9]\d{0,2},\d{3}", delimiter.join(pair)) for pair in pairwise(row))
    return split_number or any(map(text_of, row[width:]))
