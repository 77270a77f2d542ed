"""Reads the communities, and works out what each asks for."""

import numpy as np
import pandas as pd

from ...solvers.common.kernel import Floats
from ..config import Config
from ..config.tables.demand import DemandSettings
from ..model.communities import Communities
from ..support.errors import InputError, counted
from ..support.geodesy import unwrapped
from ..support.report import Report
from .community_sources import located_communities
from .own_columns import own_columns
from .tables.cells import flags, numbers, texts
from .tables.columns import (
    DemandColumn,
    demand_columns,
    is_identifier,
    marking_column,
    name_column,
    population_column,
    shelter_column,
)
from .tables.positions import without_zeros
from .tables.table import Table, require_few_rows

MOST_GBPS = 100_000


def read_communities(config: Config, given: object, report: Report) -> Communities:
    """Read the communities. `given` is a table that is already in memory, or None to read the config's."""
    located = located_communities(config, given, report)
    table = located.table
    require_few_rows(len(table.cells), table.source)
    lonlat = without_zeros(located.lonlat, report)
    if not np.isfinite(lonlat).any():
        raise InputError(f"{table.source} has no community with coordinates. Add a row for each.")
    names = name_column(table, located.prefix)
    people = population_column(table, report)
    demands = demand_columns(table, report)
    marks = {
        "shelter": shelter_column(table, report),
        "backbone": table.column("(is)?backbone(yn|yesno)?", role="backbone"),
        **{role: marking_column(table, role, report) for role in ("hub", "protect", "required")},
    }
    homes = table.column("home", role="home")
    columns = [names, people, *(demand.cells for demand in demands), *marks.values(), homes]
    used = [str(column.name) for column in columns if column is not None]
    report.note(f"Read {counted(len(lonlat), 'community', 'communities')}, using: {', '.join(['position', *used])}")
    if names is not None and is_identifier(names):  # it stands in for the names, and is still wanted as an id
        used.remove(str(names.name))
    population = numbers(table, people, located.mark, whole=True, within=(0, 1e9))
    return Communities(
        source=table.source,
        places=[table.place(row) for row in table.cells.index],
        names=_names(table, names, report),
        lonlat=unwrapped(lonlat, 0),
        population=population,
        demand_gbps=_demands(table, stated_gbps(table, demands, located.mark), population, config.demand, report),
        wants_shelter=flags(table, marks["shelter"]),
        is_backbone=flags(table, marks["backbone"]),
        is_hub=flags(table, marks["hub"]),
        wants_protection=flags(table, marks["protect"]),
        is_required=flags(table, marks["required"]),
        homes=texts(table, homes),
        columns=own_columns(table, [*used, *located.titles], located.mark),
        decimal_mark=located.mark or ("." if table.delimiter == "," else None),
    )


def stated_gbps(table: Table, columns: list[DemandColumn], mark: str | None = None) -> Floats:
    """Read each row's demand from the first of the columns that is filled; NaN where none is."""
    gbps = np.full(len(table.cells), np.nan)
    for column, unit in columns:
        gbps = np.where(np.isnan(gbps), unit * numbers(table, column, mark, within=(0, MOST_GBPS / unit)), gbps)
    return gbps


def _names(table: Table, column: pd.Series | None, report: Report) -> list[str]:
    names = texts(table, column)
    if unnamed := names.count(""):
        fix = " Name the column of names in communities.columns.name." if column is None else ""
        report.warn(
            f"Named {counted(unnamed, 'community', 'communities')} without a name by {table.row_word or 'id'}.{fix}"
        )
    return [name or f"Unnamed, {table.place(row)}" for name, row in zip(names, table.cells.index, strict=True)]


def _demands(table: Table, stated: Floats, population: Floats, settings: DemandSettings, report: Report) -> Floats:
    if zeros := int((stated == 0).sum()):
        report.warn(f"{counted(zeros, 'demand')} of 0 became demand.min_gbps: no traffic would mean no fibre.")
    by_people = np.fmax(settings.min_gbps, population * settings.mbps_per_person / 1000)
    table.refuse(
        (row, f"asks for more than {MOST_GBPS:,} Gbps. Lower its population or demand.mbps_per_person.")
        for row in table.cells.index[np.isnan(stated) & (by_people > MOST_GBPS)]
    )
    gbps = np.where(np.isnan(stated), by_people, np.where(stated == 0, settings.min_gbps, stated))
    return np.maximum(gbps.round(6), 1e-6)
