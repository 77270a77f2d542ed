"""Brings the polygons that were read to where the roads are."""

import numpy as np
import shapely

from ..config import Config
from ..model.areas import EDGE_DEGREES, Areas, grown
from ..model.inputs import Polygons, RoadInputs
from ..model.segments import Segments
from ..support.geodesy import unwrapped
from ..support.report import Report


def areas_around(roads: Segments, inputs: RoadInputs, config: Config, report: Report) -> Areas:
    """Make the boundary, the area to avoid and the surcharged areas, on the roads' side of the 180th meridian."""
    boundary = None
    if inputs.boundary:
        boundary = grown(shapely.union_all(_beside(roads, inputs.boundary, "roads.clip", report)), EDGE_DEGREES)
    elif isinstance(config.roads.clip, tuple):
        boundary = grown(_box(*config.roads.clip, centre=roads.centre[0]), EDGE_DEGREES)
    avoided = None
    if inputs.avoided:
        avoided = grown(shapely.union_all(_beside(roads, inputs.avoided, "roads.avoid", report)), -EDGE_DEGREES)
    if not inputs.surcharged:
        return Areas(boundary, avoided, np.zeros(0, object), np.zeros(0))
    surcharged = _beside(roads, inputs.surcharged, "costs.surcharge", report)
    return Areas(boundary, avoided, surcharged, inputs.surcharged.factor)


def _box(west: float, south: float, east: float, north: float, centre: float) -> shapely.Polygon:
    width = (east - west) % 360 or 360
    middle = unwrapped(np.array([[west + width / 2, 0]]), centre)[0, 0]
    return shapely.box(middle - width / 2, south, middle + width / 2, north)


def _beside(roads: Segments, polygons: Polygons, setting: str, report: Report) -> np.ndarray:
    """Move each polygon whole to the roads' side of the 180th meridian, and warn if none is near them."""
    lonlat, shape = shapely.get_coordinates(polygons.shapes, return_index=True)
    middle = shapely.bounds(polygons.shapes)[:, ::2].mean(axis=1)
    lonlat[:, 0] -= 360 * np.rint((middle - roads.centre[0]) / 360)[shape]
    shapes = np.asarray(shapely.set_coordinates(polygons.shapes.copy(), lonlat))
    extent = shapely.box(*roads.lonlat.min(axis=0) - 1e-3, *roads.lonlat.max(axis=0) + 1e-3)
    if not np.any(shapely.intersects(shapes, extent)):
        report.warn(f"{setting}: no polygon of {polygons.source} is near the roads. Check its coordinate system.")
    return shapes
