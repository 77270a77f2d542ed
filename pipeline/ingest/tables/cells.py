"""Turns a table's cells into numbers, angles and flags. What could mean two things is refused."""

import datetime
import math
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ....solvers.common.kernel import Flags, Floats
from .rows import Uncomputed
from .table import Table
from .words import any_of, is_blank, simplified, text_of, with_ascii_digits

_YES = set(any_of("1 true t yes y x oui ja sí sim wahr vrai verdadero да так 是").split("|"))
_NO = set(any_of("0 false f no n non nein não falsch faux falso нет ні 否").split("|"))
_UNCOMPUTED = "is a formula without a result. Open the workbook in a spreadsheet and save it again"
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_ANGLE = re.compile(
    r"""(?P<before>[NSEW])?\s*(?P<sign>[-+])?\s*(?P<degrees>\d+(?:\.\d+)?)
    (?:(?:\s*(?:[°º˚:]|DEG|D)\s*|\s+|$|(?=[NSEW]))
       (?:(?P<minutes>\d+(?:\.\d+)?)(?:\s*['\u2032\u2019:M]\s*|\s+|$|(?=[NSEW]))
          (?:(?P<seconds>\d+(?:\.\d+)?)\s*(?:["\u2033\u201d]|''|\u2019\u2019|\u2032\u2032)?)?)?)
    \s*(?P<after>[NSEW])?""",
    re.VERBOSE,
)


def decimal_mark(cells: Iterable[Any], are_angles: bool = False) -> str | None:
    """Give the decimal mark that the cells prove, if they prove just one. Angles have no thousands."""
    marks = set()
    for text in (_cleaned(cell) for cell in cells if isinstance(cell, str)):
        found = re.findall(r"[.,](?=\d)", text)
        if found and (are_angles or not _EITHER_WAY.fullmatch(text)):
            marks.add(found[-1] if found.count(found[-1]) == 1 else {".": ",", ",": "."}[found[-1]])
    return marks.pop() if len(marks) == 1 else None


def numbers(
    table: Table,
    column: pd.Series | None,
    file_mark: str | None = None,
    *,
    whole: bool = False,
    within: tuple[float, float] = (0, math.inf),
) -> Floats:
    """Read a column as numbers, NaN where blank. `file_mark` is the decimal mark of the file's other columns."""
    own_mark = None if column is None else decimal_mark(column)
    file_mark = file_mark or ("." if table.delimiter == "," else None)

    def parse(cell: Any) -> float:
        value = float(cell) if _is_number(cell) else _number(_cleaned(cell), own_mark, file_mark, whole)
        if not within[0] <= value <= within[1] or math.isinf(value):
            raise ValueError(f"must be from {within[0]:g} to {within[1]:g}".replace(" to inf", " up"))
        return value

    return _parsed(table, column, parse)


def angles(table: Table, column: pd.Series, hemispheres: str) -> Floats:
    """Read decimal degrees, or degrees with minutes and seconds. `hemispheres` is "NS" or "EW"."""
    return _parsed(table, column, lambda cell: float(cell) if _is_number(cell) else _angle(cell, hemispheres))


def flags(table: Table, column: pd.Series | None) -> Flags:
    def parse(cell: Any) -> float:
        if not is_flag(cell):
            raise ValueError("should be yes or no")
        return is_yes(cell)

    return _parsed(table, column, parse) == 1


def is_flag(cell: Any) -> bool:
    return is_yes(cell) or simplified(_cleaned(cell)) in _NO


def is_yes(cell: Any) -> bool:
    return simplified(_cleaned(cell)) in _YES


def texts(table: Table, column: pd.Series | None) -> list[str]:
    if column is None:
        return [""] * len(table.cells)
    table.refuse(
        (row, f'{column.name} "{cell[:60]}" {_UNCOMPUTED}.')
        for row, cell in column.items()
        if isinstance(cell, Uncomputed)
    )
    return [text_of(cell) for cell in column]


def _is_number(cell: Any) -> bool:
    return isinstance(cell, Real | Decimal) and not isinstance(cell, bool)


def _parsed(table: Table, column: pd.Series | None, parse: Callable[[Any], float]) -> Floats:
    values = np.full(len(table.cells), np.nan)
    faults = []
    for position, (row, cell) in enumerate(() if column is None else column.items()):
        try:
            if isinstance(cell, Uncomputed):
                raise ValueError(_UNCOMPUTED)
            if isinstance(cell, datetime.date):
                raise ValueError("is a date. Format the column as numbers, and type the value again")
            if not is_blank(cell):
                values[position] = parse(cell)
        except ValueError as error:
            faults.append((row, f'{getattr(column, "name", "")} "{text_of(cell)[:60]}" {error}.'))
    table.refuse(faults)
    return values


def _cleaned(cell: Any) -> str:
    return with_ascii_digits(text_of(cell)).lstrip("'")


def _number(text: str, own_mark: str | None, file_mark: str | None, whole: bool) -> float:
    mark = decimal_mark([text]) or own_mark
    if mark is None and (either := _EITHER_WAY.fullmatch(text)):
        # A count has no decimals, so there the mark groups thousands, unless the file uses it for decimals.
        mark = file_mark or ({".": ",", ",": "."}[either[1]] if whole else None)
        if mark is None or (whole and mark == either[1]):
            digits = text.replace(either[1], "")
            raise ValueError(f"could hold thousands or decimals. Write {digits}, or {text}0 for the decimal")
    integer, _, fraction = text.partition(mark or ".")
    if re.fullmatch(r"[-+]?\d{1,3}(?:[ .,'\u2019]\d{2,3})*[ .,'\u2019]\d{3}", integer):
        integer = re.sub(r"[ .,'\u2019]", "", integer)
    plain = f"{integer}.{fraction}" if fraction else integer
    if not re.fullmatch(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", plain):
        raise ValueError("is not a number. Write digits only, or leave it empty")
    return float(plain)


def _angle(cell: Any, hemispheres: str) -> float:
    text = _cleaned(cell).upper().replace(",", ".")
    text = re.sub(r"(M\s*[\d.]+)S", r'\1"', text)  # in 53d30m15s, the s is not south
    if re.fullmatch(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?", text):
        return float(text)
    angle = _ANGLE.fullmatch(text)
    minutes, seconds = (float(angle[part] or 0) if angle else 0 for part in ("minutes", "seconds"))
    fraction_inside = re.search(r"\.\d*[1-9]\d*\D+\d", text)
    if not angle or fraction_inside or max(minutes, seconds) >= 60 or (angle["before"] and angle["after"]):
        raise ValueError("is not an angle. Write it like -113.49 or 113°29'24\"W")
    letter = angle["before"] or angle["after"]
    if letter and letter not in hemispheres:
        raise ValueError("is in the other's hemisphere: latitude and longitude look swapped. Exchange them")
    if letter == hemispheres[0] and angle["sign"] == "-":
        raise ValueError(f"is both negative and {letter}. Keep one of the two")
    size = float(angle["degrees"]) + minutes / 60 + seconds / 3600
    return -size if angle["sign"] == "-" or letter == hemispheres[1] else size
