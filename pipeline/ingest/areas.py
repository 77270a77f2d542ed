"""Reads the polygons that clip the roads, bar digging or make it dearer."""

from pathlib import Path

import numpy as np
import shapely

from ...solvers.common.kernel import Ints
from ..model.inputs import Polygons
from ..support.errors import InputError, counted, some_of
from ..support.report import Quiet, Report
from .feature_names import feature_names
from .gis.choose import layer_holding
from .gis.frames import read_frames
from .gis.reading import Reading
from .gis.vector import LINES, POLYGONS, in_lonlat, simple_parts
from .prices import column_numbers, find_column

_WIDEST_OPENING = 0.05  # of an outline's length, between its two ends


def read_polygons(path: Path, default_factor: float | None = None, report: Report | None = None) -> Polygons:
    """Read a file's polygons and outlines. With a `default_factor`, also read each one's own column "factor"."""
    reading = Reading(report or Quiet())
    frames = read_frames(path, (LINES, POLYGONS), reading)
    layer = layer_holding(frames, POLYGONS, path, reading, with_lines=True)
    layer = layer_holding(frames, LINES, path, reading) if layer is None else layer
    if layer is None:
        raise InputError(f"{path} holds no polygons. Give a file of polygons, or of closed lines.")
    layer = in_lonlat(layer, None, str(path), None).reset_index(drop=True)
    factor = np.ones(len(layer))
    if default_factor is not None:
        column = find_column(layer, "factor")
        own = np.full(len(layer), np.nan) if column is None else column_numbers(column, str(path))
        factor = np.nan_to_num(own, nan=default_factor)
    shapes, owner = _areas(layer.geometry.to_numpy(), path.name, reading.report)
    if not len(shapes):
        raise InputError(f"{path} holds no polygons, and its lines are not closed. Draw each area as a polygon.")
    order = np.argsort(owner, kind="stable")
    shapes, owner = shapes[order], owner[order]
    names = feature_names(layer)
    return Polygons(path.name, shapes, factor[owner], [names[own] or f"Area {own + 1}" for own in owner])


def _areas(geometries: np.ndarray, name: str, report: Report) -> tuple[np.ndarray, Ints]:
    """List the valid polygons that some features cover or enclose, and the feature that each is of."""
    parts, owner = simple_parts(geometries)
    is_polygon = shapely.get_dimensions(parts) == POLYGONS
    # A polygon's own edge, drawn again as a line, would fill its holes.
    edges = shapely.STRtree(shapely.boundary(parts[is_polygon])).query(parts, "covered_by")[0]
    lines = np.setdiff1d(np.flatnonzero(shapely.get_dimensions(parts) == LINES), edges)
    outlined, line = _enclosed(parts[lines])
    shapes = np.append(parts[is_polygon], outlined)
    # Each part is mended alone, and by its structure, so that ground which is covered twice is not made a hole.
    mended = np.asarray(shapely.make_valid(shapes, method="structure", keep_collapsed=False))
    is_inside_out = shapely.is_empty(mended)  # its hole was listed first
    mended[is_inside_out] = shapely.buffer(shapely.make_valid(shapes[is_inside_out]), 0)
    shapes, shape = simple_parts(mended)
    of_area = np.append(owner[is_polygon], owner[lines[line]])[shape]
    if len(outlined):
        report.warn(f"{name}: took {counted(len(outlined), 'closed line')} as the outline of an area.")
    borders = shapely.STRtree(shapely.boundary(outlined)).query(parts[lines], "covered_by")[0]
    unused = np.setdiff1d(np.arange(len(geometries)), np.concatenate((of_area, owner[edges], owner[lines[borders]])))
    if len(unused) and len(shapes):
        report.warn(
            f"{name}: left out {counted(len(unused), 'feature')} with no polygon and no closed line: number "
            f"{some_of(unused + 1)}."
        )
    return shapes, of_area


def _enclosed(lines: np.ndarray) -> tuple[np.ndarray, Ints]:
    """Make polygons of the lines that close, or nearly do, alone or together. Also gives a line of each."""
    opening = shapely.distance(shapely.get_point(lines, 0), shapely.get_point(lines, -1))
    closes = (opening <= _WIDEST_OPENING * shapely.length(lines)) & (shapely.get_num_coordinates(lines) > 3)
    alone = [shapely.Polygon(shapely.get_coordinates(line)) for line in lines[closes]]
    rest = np.flatnonzero(~closes)
    together = shapely.get_parts(shapely.polygonize(lines[rest]))
    sides = shapely.STRtree(lines[rest]).query_nearest(shapely.boundary(together), all_matches=False)[1]
    return np.array([*alone, *together], object), np.append(np.flatnonzero(closes), rest[sides])
