"""Reads the communities, and works out what each asks for."""

import numpy as np
import pandas as pd

from ...solvers.common.kernel import Floats
from ..config import Config
from ..config.tables.demand import DemandSettings
from ..model.communities import Communities, Sites
from ..model.edits import Edit
from ..support.errors import InputError, counted
from ..support.geodesy import unwrapped
from ..support.report import Report
from .community_sources import located_communities
from .edited_communities import edit_listing
from .listing import MARKS, MOST_GBPS, Listing, stated_columns
from .own_columns import own_columns
from .tables.cells import texts
from .tables.columns import is_identifier, name_column
from .tables.positions import Located, without_zeros
from .tables.table import Table, require_few_rows


def read_communities(config: Config, given: object, edits: list[Edit], report: Report) -> Communities:
    """Read the communities, and edit them. `given` is a table that is already in memory, or None for the config's."""
    located = located_communities(config, given, report)
    sites, stated, own = edit_listing(_listing(located, report), edits, config, report)
    is_removed = stated["removed"].to_numpy() == 1
    marked = {mark: stated[mark].to_numpy() == 1 for mark in MARKS}
    return Communities(
        **vars(sites),
        population=stated["population"].to_numpy(float),
        demand_gbps=_demands(sites, stated, config.demand, report),
        max_ring_km=stated["max_ring_km"].replace(0, np.nan).to_numpy(float),
        wants_shelter=marked["shelter"],
        is_backbone=marked["backbone"],
        is_hub=marked["hub"],
        wants_protection=marked["protect"],
        is_required=marked["required"] & ~is_removed,
        is_removed=is_removed,
        homes=stated["home"].fillna("").tolist(),
        columns=own,
        decimal_mark=located.mark or ("." if located.table.delimiter == "," else None),
    )


def _listing(located: Located, report: Report) -> Listing:
    table = located.table
    require_few_rows(len(table.cells), table.source)
    lonlat = without_zeros(located.lonlat, report)
    if not np.isfinite(lonlat).any():
        raise InputError(f"{table.source} has no community with coordinates. Add a row for each.")
    names = name_column(table, located.prefix)
    stated, used = stated_columns(table, located.mark, report)
    named = [] if names is None else [str(names.name)]
    headings = ", ".join(["position", *named, *used])
    report.note(f"Read {counted(len(lonlat), 'community', 'communities')}, using: {headings}")
    if names is not None and not is_identifier(names):  # one that only stands in for names is still wanted as an id
        used += named
    places = [table.place(row) for row in table.cells.index]
    sites = Sites(table.source, places, _names(table, names, report), unwrapped(lonlat, 0))
    return Listing(sites, stated, own_columns(table, [*used, *located.titles], located.mark))


def _names(table: Table, column: pd.Series | None, report: Report) -> list[str]:
    names = texts(table, column)
    if unnamed := names.count(""):
        fix = " Name the column of names in communities.columns.name." if column is None else ""
        report.warn(
            f"Named {counted(unnamed, 'community', 'communities')} without a name by {table.row_word or 'id'}.{fix}"
        )
    return [name or f"Unnamed, {table.place(row)}" for name, row in zip(names, table.cells.index, strict=True)]


def _demands(sites: Sites, columns: pd.DataFrame, settings: DemandSettings, report: Report) -> Floats:
    stated, population = columns[["gbps", "population"]].to_numpy(float).T
    table = Table(columns.set_axis(sites.places), sites.source, row_word="")
    if zeros := int((stated == 0).sum()):
        report.warn(f"{counted(zeros, 'demand')} of 0 became demand.min_gbps: no traffic would mean no fibre.")
    by_people = np.fmax(settings.min_gbps, population * settings.mbps_per_person / 1000)
    table.refuse(
        (row, f"asks for more than {MOST_GBPS:,} Gbps. Lower its population or demand.mbps_per_person.")
        for row in table.cells.index[np.isnan(stated) & (by_people > MOST_GBPS)]
    )
    gbps = np.where(np.isnan(stated), by_people, np.where(stated == 0, settings.min_gbps, stated))
    return np.maximum(gbps.round(6), 1e-6)
