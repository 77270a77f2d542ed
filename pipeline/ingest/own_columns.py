"""Carries the user's own columns through, and reads one as numbers when a setting asks for it."""

import datetime
import json
import math
import re
from collections.abc import Collection
from decimal import Decimal
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from ...solvers.common.kernel import Floats
from ..model.communities import Communities
from .tables.cells import numbers
from .tables.columns import ABOUT_PEOPLE, PEOPLE
from .tables.rows import Uncomputed
from .tables.table import Table
from .tables.words import simplified, text_of, unquoted

_LARGEST_EXACT = 2**53  # a browser or a spreadsheet would round a larger whole number
_NO_HEADING = re.compile(r"(unnamed\d+)?")


def own_columns(table: Table, used: Collection[str], mark: str | None) -> pd.DataFrame:
    """Give every column that is not among the `used`, with values of one JSON type each and None for a blank."""
    columns: dict[str, list[Any]] = {}
    for number, (title, cells) in enumerate(table.cells.items(), 1):
        is_unheaded = _NO_HEADING.fullmatch(simplified(title)) and str(title) not in ("#", "%")
        if str(title) in used or (is_unheaded and _is_row_index(cells)):
            continue
        values = [_plain(cell) for cell in cells]
        if table.delimiter and not any(str(cell).startswith('="') for cell in cells):
            values = _as_numbers(values, mark) or values
        heading = str(title) or f"column {number}"
        spellings = (f"{heading} ({copy})" if copy > 1 else heading for copy in count(1))
        columns[next(spelling for spelling in spellings if spelling not in columns)] = of_one_type(values)
    return pd.DataFrame(columns, pd.RangeIndex(len(table.cells)), dtype=object)


def has_column(communities: Communities, heading: str) -> bool:
    """Tell whether the user has a column of their own under a heading."""
    return simplified(heading) in map(simplified, communities.columns.columns)


def column_values(communities: Communities, heading: str) -> Floats:
    """Read a column, such as the one that budget.value names, as numbers from 0 up. A blank is NaN."""
    cells = communities.columns.set_axis(communities.places)
    if not has_column(communities, heading):
        if re.fullmatch(f"{ABOUT_PEOPLE}({PEOPLE}){ABOUT_PEOPLE}", simplified(heading)):
            return communities.population
        cells = cells.assign(demand_gbps=communities.demand_gbps)
    table = Table(cells, communities.source, row_word="")
    column = table.headed(table.title_for(heading, "budget.value"))
    return numbers(table, column, communities.decimal_mark, within=(0, 1e12))


def _is_row_index(cells: pd.Series) -> bool:
    return all(re.fullmatch(r"\d*", text_of(cell)) for cell in cells)


def _plain(cell: Any) -> str | int | float | bool | None:
    if isinstance(cell, np.generic | np.ndarray):
        cell = cell.tolist()
    if isinstance(cell, dict | list | tuple):
        return json.dumps(cell, ensure_ascii=False, default=_listed)
    if isinstance(cell, Uncomputed) or pd.isna(cell) is True:
        return None
    if isinstance(cell, str):
        return unquoted(cell.strip()) or None
    if isinstance(cell, float | Decimal):
        return float(cell) if math.isfinite(cell) else None
    if isinstance(cell, int):
        return cell if abs(cell) <= _LARGEST_EXACT else str(cell)
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat().removesuffix("T00:00:00")
    return cell.hex() if isinstance(cell, bytes) else str(cell)


def _listed(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)


def _as_numbers(texts: list[Any], mark: str | None) -> list[Any] | None:
    """Turn texts into numbers, or give None unless each would be written back just as it is."""
    values = []
    for text in texts:
        if text is None:
            values.append(None)
        elif re.fullmatch(r"0|-?[1-9][0-9]{0,14}", text):
            values.append(int(text))
        elif mark != "," and re.fullmatch(r"-?[0-9]+\.[0-9]+", text) and repr(float(text)) == text:
            values.append(float(text))
        else:
            return None
    return values


def of_one_type(values: list[Any]) -> list[Any]:
    """Make mixed numbers floats, and any other mix text."""
    types = {type(value) for value in values if value is not None}
    if len(types) < 2:
        return values
    convert = float if types == {int, float} else str
    return [None if value is None else convert(value) for value in values]
