"""What a list states of each community, before anything is worked out from it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...solvers.common.kernel import Floats
from ..model.communities import Sites
from ..support.report import Report
from .tables.cells import flags, numbers, texts
from .tables.columns import DemandColumn, demand_columns, marking_column, population_column, shelter_column
from .tables.table import Table
from .tables.words import is_blank

MOST_GBPS = 100_000
MOST_RING_KM = 100_000
MARKS = ("shelter", "backbone", "hub", "protect", "required")


class Listing(NamedTuple):
    sites: Sites
    stated: pd.DataFrame  # population, gbps, max_ring_km, home, removed and the marks as 1 or 0; missing where blank
    own: pd.DataFrame  # the user's other columns


def stated_columns(table: Table, mark: str | None, report: Report) -> tuple[pd.DataFrame, list[str]]:
    """Read the columns that have a meaning, and list their headings. `mark` is the table's decimal mark."""
    people = population_column(table, report)
    demands = demand_columns(table, report)
    marks = {
        "shelter": shelter_column(table, report),
        "backbone": table.column("(is)?backbone(yn|yesno)?", role="backbone"),
        **{role: marking_column(table, role, report) for role in ("hub", "protect", "required")},
    }
    homes = table.column("home", role="home")
    rings = table.column("maxringkm")
    stated = {
        "population": numbers(table, people, mark, whole=True, within=(0, 1e9)),
        "gbps": stated_gbps(table, demands, mark),
        **{role: _stated_flags(table, column) for role, column in marks.items()},
        "max_ring_km": numbers(table, rings, mark, within=(0, MOST_RING_KM)),
        "home": pd.Series([home or None for home in texts(table, homes)], dtype=object),
        "removed": np.nan,
    }
    columns = [people, *(demand.cells for demand in demands), *marks.values(), homes, rings]
    return pd.DataFrame(stated), [str(column.name) for column in columns if column is not None]


def stated_gbps(table: Table, columns: list[DemandColumn], mark: str | None = None) -> Floats:
    """Read each row's demand from the first of the columns that is filled; NaN where none is."""
    gbps = np.full(len(table.cells), np.nan)
    for column, unit in columns:
        gbps = np.where(np.isnan(gbps), unit * numbers(table, column, mark, within=(0, MOST_GBPS / unit)), gbps)
    return gbps


def _stated_flags(table: Table, column: pd.Series | None) -> Floats:
    is_unstated = True if column is None else [is_blank(cell) for cell in column]
    return np.where(is_unstated, np.nan, flags(table, column))
