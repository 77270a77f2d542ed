"""Finds where each row of a table or feature of a layer is, in longitude and latitude."""

import re

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer

from ...solvers.kernel import Floats
from ..errors import InputError
from .cells import angles, decimal_mark, numbers
from .table import Table, is_blank
from .vector import WGS84, in_lonlat, parse_crs

_UNITS = "(dd|deg|degrees?|decimal|decimaldegrees|dms|wgs84|[nsew])?"
_LON = f"(decimal|gps)?(lon|long|lng|longitude|longitud|langengrad){_UNITS}"
_LAT = f"(decimal|gps)?(lat|latitude|latitud|breitengrad){_UNITS}"
_X = "(point|coord|utm)?(x|east|easting)(coord|coordinate|m)?"
_Y = "(point|coord|utm)?(y|north|northing)(coord|coordinate|m)?"
_WKT = "wkt|wktgeom|geometry|geom|thegeom"
WANTED = "name, lat and lon (or x and y, with communities.crs)"


def has_positions(titles: list[str]) -> bool:
    def has(pattern: str) -> bool:
        return any(re.fullmatch(pattern, title) for title in titles)

    return (has(_LON) and has(_LAT)) or (has(_X) and has(_Y)) or has(_WKT)


def layer_positions(layer: gpd.GeoDataFrame, crs: str | None, source: str) -> Floats:
    """A polygon stands at its centroid or, if that is outside it, at a point inside."""
    shapes = in_lonlat(layer, crs, source, "communities").geometry.to_numpy()
    centres = shapely.centroid(shapes)
    outside = (shapely.get_dimensions(shapes) == 2) & ~shapely.intersects(shapes, centres)
    centres[outside] = shapely.point_on_surface(shapes[outside])
    lonlat, index = shapely.get_coordinates(centres, return_index=True)
    positions = np.full((len(layer), 2), np.nan)
    positions[index] = lonlat
    return positions


def table_positions(table: Table, crs: str | None) -> tuple[Floats, str | None]:
    """NaN where a row has none; and the decimal mark that the coordinates show the file to use."""
    system = parse_crs(crs or WGS84, "communities")
    order = [(_X, _Y), (_LON, _LAT)] if system.is_projected else [(_LON, _LAT), (_X, _Y)]
    columns = [(table.column(x), table.column(y)) for x, y in order]
    pair = next(((x, y) for x, y in columns if x is not None and y is not None), None)
    if pair is None:
        return _wkt_positions(table, crs), None
    mark = decimal_mark([*pair[0], *pair[1]], are_angles=not system.is_projected)
    if system.is_projected:
        xy = np.column_stack([numbers(table, column, mark, within=(-1e9, 1e9)) for column in pair])
    else:
        xy = np.column_stack((angles(table, pair[0], "EW"), angles(table, pair[1], "NS")))
        _require_degrees(table, xy)
    xy[np.isnan(xy).any(axis=1)] = np.nan
    lonlat = np.column_stack(Transformer.from_crs(system, WGS84, always_xy=True).transform(*xy.T))
    lost = np.isfinite(xy[:, 0]) & ~np.isfinite(lonlat).all(axis=1)
    table.refuse(
        (row, f"the coordinates are outside {crs}. Correct them, or communities.crs.")
        for row in table.cells.index[lost]
    )
    return np.where(np.isfinite(lonlat), lonlat, np.nan), mark


def _wkt_positions(table: Table, crs: str | None) -> Floats:
    column = table.column(_WKT)
    if column is None:
        raise InputError(f"{table.source} needs the columns {WANTED}.")
    texts = np.array([None if is_blank(cell) else str(cell) for cell in column], object)
    shapes = shapely.from_wkt(texts, on_invalid="ignore")
    unread = pd.notna(texts) & shapely.is_missing(shapes)
    table.refuse((row, "the geometry is not WKT like POINT (-113.5 53.5).") for row in table.cells.index[unread])
    return layer_positions(gpd.GeoDataFrame(geometry=shapes), crs, table.source)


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
