"""Geometry as the page's scripts take it: latitude first, and with no jump at the 180th meridian."""

import geopandas as gpd
import numpy as np
import shapely

UNITS_PER_DEGREE = 100_000  # about a metre; `unpack` in frame.js has the same


def positions(points: gpd.GeoSeries, centre: float) -> list[list[float] | None]:
    """Give each point its place, or None if it has none. `centre` is a longitude within the map."""
    lonlat, owners = shapely.get_coordinates(points.to_numpy(), return_index=True)
    found = dict(zip(owners.tolist(), _latlon(lonlat, centre).round(5).tolist(), strict=True))
    return [found.get(index) for index in range(len(points))]


def packed_lines(lines: gpd.GeoSeries, centre: float) -> list[list[int]]:
    """Write each line, or part of one, as whole steps from point to point, a fifth of its size in GeoJSON."""
    parts = shapely.simplify(shapely.get_parts(lines.to_numpy()), 1 / UNITS_PER_DEGREE, preserve_topology=False)
    units = np.rint(_latlon(shapely.get_coordinates(parts), centre) * UNITS_PER_DEGREE).astype(np.int64)
    sizes = shapely.get_num_coordinates(parts)
    starts = np.cumsum(sizes) - sizes
    steps = np.diff(units, axis=0, prepend=0)
    steps[starts[sizes > 0]] = units[starts[sizes > 0]]
    flat = steps.ravel().tolist()
    return [flat[2 * start : 2 * (start + size)] for start, size in zip(starts.tolist(), sizes.tolist(), strict=True)]


def packed_outlines(polygons: gpd.GeoSeries, centre: float) -> list[list[int]]:
    """Pack the rings of some polygons as lines."""
    return packed_lines(gpd.GeoSeries(shapely.get_rings(shapely.get_parts(polygons.to_numpy()))), centre)


def _latlon(lonlat: np.ndarray, centre: float) -> np.ndarray:
    return np.column_stack((lonlat[:, 1], lonlat[:, 0] - 360 * np.rint((lonlat[:, 0] - centre) / 360)))
