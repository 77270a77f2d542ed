"""Picks the rows that communities.where asks for."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ....solvers.common.kernel import Flags
from ...support.errors import InputError, counted, some_of
from ...support.report import Report
from .table import Table
from .words import simplified, text_of, with_ascii_digits

Where = Mapping[str, Sequence[str]]  # by heading, the values to keep


def rows_where(table: Table, where: Where, report: Report) -> Flags:
    """Tell which rows have one of the wanted values in each of the columns, and count the others."""
    kept = np.ones(len(table.cells), bool)
    for typed, values in where.items():
        column = table.headed(table.title_for(typed, "communities.where"))
        keys = [_key(cell) for cell in column]
        wanted = set(map(_key, values))
        matches = np.array([key in wanted for key in keys], bool)
        if not (kept & matches).any():
            among = "" if kept.all() else " among those that the other columns keep"
            counts = Counter(text_of(cell) or "(empty)" for cell in column[kept])
            listed = some_of((f"{text} ({count:,})" for text, count in counts.most_common()), 20)
            raise InputError(
                f"{table.source}: no row{among} has {column.name} = {' or '.join(values)}. Correct "
                f"communities.where; the column holds: {listed}."
            )
        present = set(keys)
        if absent := [value for value in values if _key(value) not in present]:
            report.warn(f"communities.where: no row has {column.name} = {some_of(absent)}.")
        kept &= matches
    if where:
        report.note(f"communities.where kept {counted(int(kept.sum()), 'row')} and left out {(~kept).sum():,}")
    return kept


def may_match(row: Sequence[Any], where: Where) -> bool:
    """Tell whether a row whose cells have slipped out of their columns could be one of those wanted."""
    keys = set(map(_key, row))
    return all(keys.intersection(map(_key, values)) for values in where.values())


def _key(cell: Any) -> str | float:
    text = with_ascii_digits(text_of(cell))
    return float(text) if re.fullmatch(r"-?\d{1,15}(\.\d+)?", text) else simplified(text) or text
