"""Reads the communities, and works out what each asks for."""

import re
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from ...solvers.common.kernel import Flags, Floats
from ..config import Config
from ..model.communities import Communities
from ..support.errors import InputError, counted, some_of
from ..support.geodesy import unwrapped
from ..support.report import Report
from .gis.vector import POINTS, POLYGONS, read_layer
from .osm.places import osm_places
from .tables.cells import flags, numbers, texts
from .tables.columns import demand_columns, name_column, population_column, shelter_column
from .tables.positions import WANTED, has_positions, layer_positions, table_positions, without_zeros
from .tables.table import TABLE_SUFFIXES, Table, read_table, require_few_rows, text_of

MOST_GBPS = 100_000
_TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum|summe|gesamt|totale|totaal)( ?[:(].*)?", re.IGNORECASE)
_NOTE = re.compile(r"#|(sources?|notes?) ?:", re.IGNORECASE)


def read_communities(config: Config, given: object, report: Report) -> Communities:
    """`given` is a table that is already in memory, or None to read the config's."""
    settings = config.communities
    if isinstance(given, pd.DataFrame):
        table, lonlat, mark = _from_frame(given, "the communities", settings.crs, report)
    elif given is not None:
        raise InputError(f"communities must be a path or a (Geo)DataFrame, not {type(given).__name__}.")
    elif places := osm_places(config, report):
        table, lonlat, mark = from_places(*places, report)
    elif settings.source is None:
        raise InputError("No communities were given. Pass --communities FILE, or set communities.source.")
    else:
        table, lonlat, mark = _from_file(settings.source, config, report)
    require_few_rows(len(lonlat), table.source)
    table, lonlat = _without_totals(table, without_zeros(lonlat, report), report)
    if not np.isfinite(lonlat).any():
        raise InputError(f"{table.source} has no community with coordinates. Add a row for each.")
    names, people = name_column(table), population_column(table, report)
    demands, shelters = demand_columns(table, report), shelter_column(table, report)
    backbone, homes = table.column("(is)?backbone(yn|yesno)?"), table.column("home")
    hubs = table.column("(is)?hub(yn|yesno)?")
    protect = table.column("protect(ed)?(yn|yesno)?")
    required = table.column("(is)?required(yn|yesno)?")
    columns = names, people, *(column for column, _ in demands), shelters, backbone, homes, hubs, protect, required
    used = [str(it.name) for it in columns if it is not None]
    report.note(f"Read {counted(len(lonlat), 'community', 'communities')}, using: {', '.join(['position', *used])}")
    population = numbers(table, people, mark, whole=True, within=(0, 1e9))
    return Communities(
        source=table.source,
        places=[table.place(row) for row in table.cells.index],
        names=_names(table, names, report),
        lonlat=unwrapped(lonlat, 0),
        population=population,
        demand_gbps=_demands(table, demands, mark, population, config, report),
        wants_shelter=flags(table, shelters),
        is_backbone=flags(table, backbone),
        is_hub=flags(table, hubs),
        wants_protection=flags(table, protect),
        is_required=flags(table, required),
        homes=texts(table, homes),
    )


def from_places(places: pd.DataFrame, source: str, report: Report) -> tuple[Table, Floats, None]:
    """From OpenStreetMap's tags, which the user cannot be asked to correct."""
    if places.empty:
        raise InputError(f"{source} has no cities, towns or villages. Give a list with --communities FILE.")
    cells = places.reindex(columns=["name", "population"]).astype(object)
    digits = cells["population"].map(text_of).str.replace(r"[ ,.'](?=\d{3}\b)", "", regex=True)
    population = pd.to_numeric(digits.where(digits.str.fullmatch(r"\d{1,8}")))
    if (unread := (digits != "") & pd.isna(population)).any():
        report.warn(f"Ignored a population that is not a number for: {some_of(cells['name'][unread])}.")
    return (
        Table(cells.assign(population=population), source, "node"),
        places[["lon", "lat"]].to_numpy(float),
        None,
    )


def _from_file(path: Path, config: Config, report: Report) -> tuple[Table, Floats, str | None]:
    settings = config.communities
    if path.name.lower().endswith(TABLE_SUFFIXES):
        table = read_table(path, settings.layer, has_positions, WANTED, report)
        table = _without(table, np.array([_is_note(row) for row in table.cells.to_numpy()], bool), "note", report)
        return table, *table_positions(table, settings.crs, report)
    layer = read_layer(path, settings.layer, (POINTS, POLYGONS), "communities")
    return _from_frame(layer, str(path), settings.crs, report)


def _from_frame(frame: pd.DataFrame, source: str, crs: str | None, report: Report) -> tuple[Table, Floats, str | None]:
    require_few_rows(len(frame), source)
    cells = pd.DataFrame(frame).set_axis(range(1, len(frame) + 1))
    if isinstance(frame, gpd.GeoDataFrame):
        return Table(cells, source, "feature"), layer_positions(frame, crs, source, report), None
    table = Table(cells, source)
    return table, *table_positions(table, crs, report)


def _is_note(row: np.ndarray) -> bool:
    """Text that begins like a note, in a row without a number."""
    return bool(_NOTE.match(text_of(row[0]))) and not any(re.match(r"[-+NSEW ]*\d", text_of(it)) for it in row[1:])


def _without_totals(table: Table, lonlat: Floats, report: Report) -> tuple[Table, Floats]:
    is_total = np.isnan(lonlat[:, 0])
    is_total[is_total] = [any(_TOTAL.fullmatch(text_of(it)) for it in row) for row in table.cells.to_numpy()[is_total]]
    return _without(table, is_total, "total", report), lonlat[~is_total]


def _without(table: Table, rows: Flags, what: str, report: Report) -> Table:
    if rows.any():
        places = some_of(map(table.place, table.cells.index[rows]))
        report.warn(f"{table.source}: left out {counted(int(rows.sum()), what)}, at {places}.")
    return replace(table, cells=table.cells.loc[~rows])


def _names(table: Table, column: pd.Series | None, report: Report) -> list[str]:
    names = texts(table, column)
    if unnamed := names.count(""):
        fix = " Call the column of names name." if column is None else ""
        report.warn(f"Named {counted(unnamed, 'community', 'communities')} without a name by {table.row_word}.{fix}")
    return [name or f"Unnamed, {table.place(row)}" for name, row in zip(names, table.cells.index, strict=True)]


def stated_gbps(table: Table, columns: list[tuple[pd.Series, float]], mark: str | None = None) -> Floats:
    """By row, from the first of the demand columns that is filled; NaN where none is."""
    gbps = np.full(len(table.cells), np.nan)
    for column, unit in columns:
        gbps = np.where(np.isnan(gbps), unit * numbers(table, column, mark, within=(0, MOST_GBPS / unit)), gbps)
    return gbps


def _demands(
    table: Table,
    columns: list[tuple[pd.Series, float]],
    mark: str | None,
    population: Floats,
    config: Config,
    report: Report,
) -> Floats:
    given = stated_gbps(table, columns, mark)
    if zeros := int((given == 0).sum()):
        report.warn(f"{counted(zeros, 'demand')} of 0 became demand.min_gbps: no traffic would mean no fibre.")
    by_people = np.fmax(config.demand.min_gbps, population * config.demand.mbps_per_person / 1000)
    table.refuse(
        (row, f"asks for more than {MOST_GBPS:,} Gbps. Lower its population or demand.mbps_per_person.")
        for row in table.cells.index[np.isnan(given) & (by_people > MOST_GBPS)]
    )
    gbps = np.where(np.isnan(given), by_people, np.where(given == 0, config.demand.min_gbps, given))
    return np.maximum(gbps.round(6), 1e-6)
