"""Puts the layers in the coordinate system of `output.crs`."""

from itertools import pairwise

import geopandas as gpd
import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from ...solvers.common.kernel import Floats
from ..support.errors import InputError

_FIX = 'Give a system made for the region, or "EPSG:4326" for longitude and latitude.'
_MARGIN_DEGREES = 6  # beyond a system's area of use: the next UTM zone is often used on purpose
_ROUND_TRIP_DEGREES = 0.01


def output_crs(setting: str) -> CRS:
    try:
        crs = CRS.from_user_input(setting)
        if not (crs.is_geographic or crs.is_projected):
            raise InputError(f'output.crs = "{setting}" ({crs.name}) is not a system for maps. {_FIX}')
        Transformer.from_crs(4326, crs)
    except ProjError:
        raise InputError(f'output.crs = "{setting}" is not a known coordinate system on Earth. {_FIX}') from None
    return crs


def require_holds(setting: str, lonlat: Floats) -> None:
    """Far from its home a projection gives infinity or, worse, numbers that mean another place."""
    crs = output_crs(setting)
    transformer = Transformer.from_crs(4326, crs, always_xy=True)
    lon, lat = transformer.transform(*transformer.transform(lonlat[:, 0], lonlat[:, 1]), direction="INVERSE")
    with np.errstate(invalid="ignore"):
        is_held = np.hypot((lon - lonlat[:, 0] + 180) % 360 - 180, lat - lonlat[:, 1]) < _ROUND_TRIP_DEGREES
    if not is_held.all() or not _is_near_home(crs, lonlat):
        x, y = lonlat[is_held.argmin()]
        raise InputError(
            f'output.crs = "{setting}" ({crs.name}) cannot hold the point at longitude {x:g}, latitude {y:g}. {_FIX}'
        )


def _is_near_home(crs: CRS, lonlat: Floats) -> bool:
    if crs.area_of_use is None:
        return True
    west, south, east, north = crs.area_of_use.bounds
    width = east - west + 360 * (east < west)
    is_beside = (lonlat[:, 0] - west + _MARGIN_DEGREES) % 360 <= width + 2 * _MARGIN_DEGREES
    return bool((is_beside & (abs(lonlat[:, 1] - (south + north) / 2) <= (north - south) / 2 + _MARGIN_DEGREES)).any())


def in_crs(layers: dict[str, gpd.GeoDataFrame], setting: str) -> dict[str, gpd.GeoDataFrame]:
    require_holds(setting, np.vstack([shapely.get_coordinates(layer.geometry.to_numpy()) for layer in layers.values()]))
    crs = output_crs(setting)
    return {name: _cut_at_180(layer).to_crs(crs) for name, layer in layers.items()}


def _cut_at_180(layer: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A GIS would draw a line that crosses the 180th meridian the long way round the world."""
    shapes = layer.geometry.to_numpy().copy()
    west, _, east, _ = shapely.bounds(shapes).T
    for index in np.flatnonzero(east - west > 180):
        shapes[index] = _parts(shapely.get_coordinates(shapes[index]))
    return layer.set_geometry(gpd.GeoSeries(shapes, layer.index, crs=layer.crs))


def _parts(lonlat: Floats) -> shapely.MultiLineString:
    parts = [[tuple(lonlat[0])]]
    for (x0, y0), (x1, y1) in pairwise(lonlat):
        if abs(x1 - x0) > 180:
            side = np.copysign(180, x0)
            span = 360 - abs(x1 - x0)
            y = y0 + (y1 - y0) * abs(side - x0) / span if span else y0
            parts[-1].append((side, y))
            parts.append([(-side, y)])
        parts[-1].append((x1, y1))
    return shapely.MultiLineString([part for part in parts if len(set(part)) > 1])
