"""Reads a table as a person saved it: any delimiter, a title above the header, empty rows."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError, some_of
from ..report import Report
from ..text import read_text, require_file

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".csv.gz", ".tsv.gz", ".xlsx", ".xlsm", ".xls")
_BLANKS = {
    "",
    "na",
    "n/a",
    "#n/a",
    "nan",
    "null",
    "none",
    "-",
    "--",
    "\u2013",
    "\u2014",
    "..",
    "...",
    "?",
    "\\n",
}
_TITLE_ROWS = 50

_Rows = Iterator[tuple[int, Sequence[Any]]]


@dataclass(frozen=True)
class Table:
    """`cells` is indexed by each row's number in its source, which calls it a `row_word`."""

    cells: pd.DataFrame
    source: str
    row_word: str = "row"

    def column(self, *patterns: str) -> pd.Series | None:
        """The column whose simplified heading matches the earliest pattern."""
        for pattern in patterns:
            found = [i for i, title in enumerate(self.cells.columns) if re.fullmatch(pattern, simplified(title))]
            for other in found[1:]:
                first, second = self.cells.iloc[:, found[0]], self.cells.iloc[:, other]
                if simplified(first.name) == simplified(second.name) and not first.equals(second):
                    raise InputError(f'{self.source} has two columns called "{first.name}". Remove one.')
            if found:
                return self.cells.iloc[:, found[0]]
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
    return cell.strip().lower() in _BLANKS if isinstance(cell, str) else bool(pd.isna(cell))


def text_of(cell: Any) -> str:
    """Trimmed, and with a spreadsheet's 7.0 as 7."""
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return "" if pd.isna(cell) else unicodedata.normalize("NFC", " ".join(str(cell).split()))


def read_table(
    path: Path, sheet: str | None, is_header: Callable[[list[str]], bool], wanted: str, report: Report
) -> Table:
    """`is_header` is given a row's simplified cells; `wanted` describes the header for the error message."""
    require_file(path)
    is_workbook = path.suffix.lower() in (".xlsx", ".xlsm", ".xls")
    readings = _sheets(path, sheet) if is_workbook else _delimited(path, report)
    tables, first_rows = {}, []
    for label, rows in readings:
        filled = ((number, row) for number, row in rows if any(text_of(cell) for cell in row))
        for _, row in islice(filled, _TITLE_ROWS):
            first_rows.append(row)
            if is_header([simplified(cell) for cell in row]):
                source = f'{path}, sheet "{label}"' if is_workbook else str(path)
                tables[label] = _table(row, filled, source, "row" if is_workbook else "line")
                break
        if tables and not is_workbook:
            break
    if len(tables) > 1:
        raise InputError(f"{path} has several such sheets: {some_of(tables)}. Name one in the layer setting.")
    if not tables:
        begins = some_of(map(text_of, first_rows[0]), 12)[:200] if first_rows else "nothing"
        raise InputError(f"{path} needs a header row with {wanted}. It begins with: {begins}")
    return next(iter(tables.values()))


def _table(header: Sequence[Any], rows: _Rows, source: str, row_word: str) -> Table:
    titles = [text_of(title) for title in header]
    cells, overlong = {}, []
    for number, row in rows:
        if any(text_of(cell) for cell in row[len(titles) :]):
            overlong.append((number, "more cells than the header. Put quotes around a value with the delimiter in it."))
        elif [text_of(cell) for cell in row] != titles:  # joined files repeat their header
            cells[number] = [*row, *[None] * len(titles)][: len(titles)]
    table = Table(pd.DataFrame(list(cells.values()), pd.Index(cells), pd.Index(titles), object), source, row_word)
    table.refuse(overlong)
    return table


def _delimited(path: Path, report: Report) -> Iterator[tuple[str, _Rows]]:
    text = read_text(path, report.warn)

    def rows(delimiter: str) -> _Rows:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        line = 1
        try:
            for row in reader:
                # An unclosed quote swallows the rows after it.
                if any(cell.count("\n") and cell.count(delimiter) >= max(2, len(row)) for cell in row[-1:]):
                    raise csv.Error("a quote is never closed")
                yield line, row
                line = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"{path}, line {line}: {error}. Close or remove the quote there.") from None

    # The likeliest delimiter comes first, so that a wrong one cannot trip over quotes.
    for delimiter in sorted(",;\t|", key=lambda mark: -sum(mark in line for line in text.split("\n", 200)[:200])):
        yield delimiter, rows(delimiter)


def _sheets(path: Path, sheet: str | None) -> Iterator[tuple[str, _Rows]]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # openpyxl's remarks on styles
            sheets = pd.read_excel(path, None, header=None, dtype=object, engine="openpyxl", na_filter=False)
    except (ValueError, KeyError, OSError, SyntaxError, zipfile.BadZipFile):
        raise InputError(f"{path} is not a readable .xlsx workbook. Save it as .xlsx or as CSV.") from None
    chosen = [name for name in sheets if sheet is None or simplified(name) == simplified(sheet)]
    if not chosen:
        raise InputError(f'{path} has no sheet "{sheet}". Its sheets are: {some_of(sheets, 20)}.')
    for name in chosen:
        yield str(name), enumerate(sheets[name].to_numpy().tolist(), 1)
