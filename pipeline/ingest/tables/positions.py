"""Finds where each row of a table or feature of a layer is, in longitude and latitude."""

import re

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer

from ....solvers.common.kernel import Floats
from ...support.errors import InputError, counted, some_of
from ...support.report import Report
from ..gis.vector import WGS84, in_lonlat, parse_crs
from .cells import angles, decimal_mark, numbers
from .table import Table, is_blank, simplified, text_of

_UNITS = "(in|o|dd|deg|degrees?|dec|decimal|dms|wgs84|wgs1984|nad83|epsg4326|[nsew]|north|south|east|west){0,4}"
_LON_WORD = "(decimal|dec|gps|centroid|site)?(lon|long|lng|longitude|longitud|langengrad)"
_LAT_WORD = "(decimal|dec|gps|centroid|site)?(lat|latitude|latitud|breitengrad)"
_LON, _LAT = f"x?{_LON_WORD}{_UNITS}x?", f"y?{_LAT_WORD}{_UNITS}y?"
_X = "(point|coord|utm)?(x|east|easting)(coord|coordinate)?(m|metres|meters|ft)?"
_Y = "(point|coord|utm)?(y|north|northing)(coord|coordinate)?(m|metres|meters|ft)?"
_WKT = "wkt|wktgeom|geometry|geom|thegeom"
_OPEN_SEA_DEGREES = 4  # no land is this close to 0, 0
WANTED = "name, lat and lon (or x and y, with communities.crs)"


def has_positions(titles: list[str]) -> bool:
    def has(pattern: str) -> bool:
        return any(re.fullmatch(pattern, title) for title in titles)

    return (has(_LON) and has(_LAT)) or (has(_X) and has(_Y)) or has(_WKT)


def layer_positions(layer: gpd.GeoDataFrame, crs: str | None, source: str, report: Report) -> Floats:
    """A polygon stands at its centroid or, if that is outside it, at a point inside."""
    shapes = in_lonlat(layer, crs, source, "communities").geometry.to_numpy()
    dimensions = shapely.get_dimensions(shapes)
    if (spread := (dimensions == 1) | ((dimensions == 0) & (shapely.get_num_coordinates(shapes) > 1))).any():
        report.warn(
            f"{source}: {counted(int(spread.sum()), 'feature')} of lines or several points became one community "
            f"each, at the centre: number {some_of(np.flatnonzero(spread) + 1)}."
        )
    centres = shapely.centroid(shapes)
    outside = (dimensions == 2) & ~shapely.intersects(shapes, centres)
    centres[outside] = shapely.point_on_surface(shapes[outside])
    lonlat, index = shapely.get_coordinates(centres, return_index=True)
    positions = np.full((len(layer), 2), np.nan)
    positions[index] = lonlat
    return positions


def without_zeros(lonlat: Floats, report: Report) -> Floats:
    """0, 0 is what a failed address search leaves behind, unless the others are there too, as in a made-up region."""
    size = np.abs(lonlat).max(axis=1)
    if not (size == 0).any() or ((size > 0) & (size < _OPEN_SEA_DEGREES)).any():
        return lonlat
    report.warn(f"Took 0, 0 to mean no coordinates, for {counted(int((size == 0).sum()), 'community', 'communities')}.")
    return np.where((size == 0)[:, None], np.nan, lonlat)


def table_positions(table: Table, crs: str | None, report: Report) -> tuple[Floats, str | None]:
    """NaN where a row has none; and the decimal mark that the coordinates show the file to use."""
    system = parse_crs(crs or WGS84, "communities")
    order = [(_X, _Y), (_LON, _LAT)] if system.is_projected else [(_LON, _LAT), (_X, _Y)]
    columns = [(table.column(x), table.column(y)) for x, y in order]
    pair = next(((x, y) for x, y in columns if x is not None and y is not None), None)
    if pair is None:
        return _wkt_positions(table, crs, report), None
    if system.is_projected and _are_degrees(pair[1]):
        report.warn(f'{table.source}: "{pair[1].name}" holds degrees, so communities.crs was not used.')
        system = parse_crs(WGS84, "communities")
    mark = decimal_mark([*pair[0], *pair[1]], are_angles=not system.is_projected)
    if system.is_projected:
        xy = np.column_stack([numbers(table, column, mark, within=(-1e9, 1e9)) for column in pair])
    else:
        xy = np.column_stack((_degrees(table, pair[0], _LON_WORD, "EW"), _degrees(table, pair[1], _LAT_WORD, "NS")))
        _require_degrees(table, xy)
    xy[np.isnan(xy).any(axis=1)] = np.nan
    lonlat = np.column_stack(Transformer.from_crs(system, WGS84, always_xy=True).transform(*xy.T))
    lost = np.isfinite(xy[:, 0]) & ~np.isfinite(lonlat).all(axis=1)
    table.refuse(
        (row, f"the coordinates are outside {crs}. Correct them, or communities.crs.")
        for row in table.cells.index[lost]
    )
    return np.where(np.isfinite(lonlat), lonlat, np.nan), mark


def _are_degrees(northings: pd.Series) -> bool:
    is_small = (re.match(r"\D*\d{1,3}(\D|$)(?!\d{3}\D)", text_of(cell)) for cell in northings if not is_blank(cell))
    return bool(re.fullmatch(_LAT, simplified(northings.name))) and all(is_small)


def _degrees(table: Table, column: pd.Series, word: str, hemispheres: str) -> Floats:
    """With the minutes, seconds and hemisphere that other columns or the heading may hold."""
    parts = ["min(utes)?", "sec(onds)?"] if re.search("deg(rees?)?$", simplified(column.name)) else []
    for part in [*parts, f"dir|direction|hem|hemisphere|ref|{hemispheres.lower()}"]:
        if (more := table.column(f"{word}({part})")) is not None and more.name != column.name:
            joined = (
                f"{text_of(a)} {text_of(b)}" if not is_blank(a) else "" for a, b in zip(column, more, strict=True)
            )
            column = pd.Series(list(joined), column.index, name=column.name)
    degrees = angles(table, column, hemispheres)
    said = {
        it[0]
        for it in re.findall("[A-Z]+", str(column.name).upper())
        if re.fullmatch("[NSEW]|(NOR|SOU)TH|(EA|WE)ST", it)
    }
    if said != {hemispheres[1]}:
        return degrees
    if (degrees < 0).any() and (degrees > 0).any():
        raise InputError(
            f'{table.source}: "{column.name}" names a hemisphere, but has values of both signs. Take the hemisphere '
            "out of the heading, and write west and south as negative."
        )
    return -np.abs(degrees)


def _wkt_positions(table: Table, crs: str | None, report: Report) -> Floats:
    column = table.column(_WKT)
    if column is None:
        raise InputError(f"{table.source} needs the columns {WANTED}.")
    texts = np.array([None if is_blank(cell) else str(cell) for cell in column], object)
    shapes = shapely.from_wkt(texts, on_invalid="ignore")
    unread = pd.notna(texts) & shapely.is_missing(shapes)
    table.refuse((row, "the geometry is not WKT like POINT (-113.5 53.5).") for row in table.cells.index[unread])
    return layer_positions(gpd.GeoDataFrame(geometry=shapes), crs, table.source, report)


def _require_degrees(table: Table, xy: Floats) -> None:
    x, y = np.abs(xy).T
    wrong, given = (x > 360) | (y > 90), np.isfinite(x + y)
    if 2 * wrong.sum() > given.sum():
        example = f"{table.place(table.cells.index[wrong][0])} has latitude {xy[wrong][0, 1]:.10g}"
        if (x[wrong] <= 90).all() and (y[wrong] <= 180).all():
            raise InputError(
                f"{table.source}: latitude and longitude look swapped ({example}). Exchange the two headings."
            )
        raise InputError(
            f"{table.source}: the coordinates are not degrees ({example}). If they are projected, set "
            'communities.crs, such as "EPSG:3857".'
        )
    table.refuse(
        (
            row,
            f"latitude {lat:.10g}, longitude {lon:.10g} "
            + ("look swapped." if abs(lon) <= 90 and abs(lat) <= 180 else "is not on the Earth."),
        )
        for row, (lon, lat) in zip(table.cells.index[wrong], xy[wrong], strict=True)
    )
