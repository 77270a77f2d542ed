"""Reads the communities, and works out what each asks for."""

from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from ...solvers.kernel import Flags, Floats
from ..config import Config
from ..errors import InputError, counted, some_of
from ..geodesy import unwrapped
from ..report import Report
from .cells import flags, numbers
from .places import osm_places
from .positions import WANTED, has_positions, layer_positions, table_positions
from .table import TABLE_SUFFIXES, Table, is_blank, read_table, text_of
from .vector import POINTS, POLYGONS, read_layer

MOST_GBPS = 100_000
_NAMES = (
    "name",
    "(community|town|place|settlement|locality|village|site|facility|city|municipality)name",
    "community|town|place|settlement|locality|village|site|nom|nombre|nome|naam|label|title",
    "(?!street|road|file).*name.*",
    "city|municipality|location|id",
)
_POPULATION = r"(total)?(population|populatio|pop|inhabitants|residents|poblacion|einwohner)(\d{2,4}|total|max|est)?"


@dataclass(frozen=True)
class Communities:
    """Every community that was read, in the source's order. `places` says where in the source each is."""

    source: str
    places: list[str]
    names: list[str]
    lonlat: Floats  # NaN where none was given
    population: Floats  # likewise
    demand_gbps: Floats
    wants_shelter: Flags

    def label(self, index: int) -> str:
        return f"{self.names[index]} ({self.places[index]})"


def community_id(index: int) -> str:
    return f"C{index + 1}"


def read_communities(config: Config, given: object, report: Report) -> Communities:
    """`given` is a table that is already in memory, or None to read the config's."""
    settings = config.communities
    if isinstance(given, pd.DataFrame):
        table, lonlat, mark = _from_frame(given, "the communities", settings.crs)
    elif given is not None:
        raise InputError(f"communities must be a path or a (Geo)DataFrame, not {type(given).__name__}.")
    elif places := osm_places(config, report):
        table, lonlat, mark = from_places(*places, report)
    elif settings.source is None:
        raise InputError("No communities were given. Pass --communities FILE, or set communities.source.")
    else:
        table, lonlat, mark = _from_file(settings.source, config, report)
    if not np.isfinite(lonlat).any():
        raise InputError(f"{table.source} has no community with coordinates. Add a row for each.")
    population = numbers(table, table.column(_POPULATION), mark, whole=True, within=(0, 1e9))
    return Communities(
        source=table.source,
        places=[table.place(row) for row in table.cells.index],
        names=_names(table, report),
        lonlat=unwrapped(lonlat, 0),
        population=population,
        demand_gbps=_demands(table, mark, population, config, report),
        wants_shelter=flags(table, table.column("(has)?shelter")),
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
        return table, *table_positions(table, settings.crs)
    return _from_frame(read_layer(path, settings.layer, (POINTS, POLYGONS), "communities"), str(path), settings.crs)


def _from_frame(frame: pd.DataFrame, source: str, crs: str | None) -> tuple[Table, Floats, str | None]:
    cells = pd.DataFrame(frame).set_axis(range(1, len(frame) + 1))
    if isinstance(frame, gpd.GeoDataFrame):
        return Table(cells, source, "feature"), layer_positions(frame, crs, source), None
    table = Table(cells, source)
    return table, *table_positions(table, crs)


def _names(table: Table, report: Report) -> list[str]:
    columns = (table.column(pattern) for pattern in _NAMES)
    column = next((it for it in columns if it is not None and not it.map(is_blank).all()), None)
    names = [""] * len(table.cells) if column is None else [text_of(cell) for cell in column]
    if unnamed := names.count(""):
        report.warn(
            f"{counted(unnamed, 'community has', 'communities have')} no name, and go by their {table.row_word}."
        )
    return [name or f"Unnamed, {table.place(row)}" for name, row in zip(names, table.cells.index, strict=True)]


def _demands(table: Table, mark: str | None, population: Floats, config: Config, report: Report) -> Floats:
    given = numbers(table, table.column("demandgbps?|gbps", "demand"), mark, within=(0, MOST_GBPS))
    in_mbps = numbers(table, table.column("demandmbps?|mbps"), mark, within=(0, 1000 * MOST_GBPS))
    given = np.where(np.isnan(given), in_mbps / 1000, given)
    if zeros := int((given == 0).sum()):
        report.warn(f"{counted(zeros, 'demand')} of 0 became demand.min_gbps: no traffic would mean no fibre.")
    by_people = np.fmax(config.demand.min_gbps, population * config.demand.mbps_per_person / 1000)
    table.refuse(
        (row, f"asks for more than {MOST_GBPS:,} Gbps. Lower its population or demand.mbps_per_person.")
        for row in table.cells.index[np.isnan(given) & (by_people > MOST_GBPS)]
    )
    gbps = np.where(np.isnan(given), by_people, np.where(given == 0, config.demand.min_gbps, given))
    return np.maximum(gbps.round(6), 1e-6)
