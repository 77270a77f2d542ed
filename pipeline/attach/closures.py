"""Takes out of the graph what the planner's edits avoid."""

from dataclasses import replace

import numpy as np
import shapely

from ...solvers.common.chains import merge_chains
from ...solvers.common.kernel import Flags
from ..model.areas import EDGE_DEGREES, Areas, cut_at_edges, grown
from ..model.closed_line import ClosedLine
from ..model.edits import Action, Edit
from ..model.kinds import Kind, Status
from ..model.segments import Segments
from ..support.errors import InputError
from ..support.plane import box_of
from ..support.report import Report


def apply_closures(
    segments: Segments, areas: Areas, edits: list[Edit], within_m: float, report: Report
) -> tuple[Segments, Areas]:
    """Close the roads, and bar the ground to trenches off the road. What is kept or built stays."""
    avoided = [(edit, edit.shape_near(segments.centre[0])) for edit in edits if edit.action == Action.AVOID]
    if not avoided:
        return segments, areas
    polygons = [shape for _, shape in avoided if isinstance(shape, shapely.Polygon)]
    lines = {
        number: ClosedLine(shape, within_m, edit.kind)
        for number, (edit, shape) in enumerate(avoided)
        if isinstance(shape, shapely.LineString)
    }
    extents = [lines[number].corridor if number in lines else shape for number, (_, shape) in enumerate(avoided)]
    is_near = _in_boxes(segments, extents)
    near = segments.only(is_near)
    _warn_of_strays([edit for edit, _ in avoided], extents, segments, report)
    for line in lines.values():
        near = _clear_of_line(near, line)
    if polygons:
        area = grown(shapely.union_all(polygons), -EDGE_DEGREES)
        near = _clear_of_area(near, replace(areas, boundary=None, avoided=area))
        areas = replace(areas, avoided=grown(shapely.union_all([area, areas.avoided]), 0))
    rest, _ = segments.only(~is_near).with_vertices(near.lonlat[len(segments.lonlat) :])
    segments = rest.with_segments(near.ends, near.traits)
    if not segments.is_of(Kind.ROAD).any():
        raise InputError(f"{avoided[-1][0].label} leaves no road to dig along. Make it smaller, or delete it.")
    return segments, replace(areas, closed_lines=tuple(line for line in lines.values() if line.closes(False)))


def _in_boxes(segments: Segments, shapes: list[shapely.Geometry]) -> Flags:
    """Mark the segments whose boxes meet that of some shape."""
    start, end = (segments.lonlat.take(vertices, axis=0).T for vertices in segments.ends.T)
    low = np.minimum(start, end)
    high = np.maximum(start, end)
    is_near = np.zeros(len(segments.ends), bool)
    for west, south, east, north in shapely.bounds(shapes):
        is_near |= (high[0] >= west) & (low[0] <= east) & (high[1] >= south) & (low[1] <= north)
    return is_near


def _warn_of_strays(edits: list[Edit], extents: list[shapely.Geometry], roads: Segments, report: Report) -> None:
    region = shapely.MultiPoint(box_of(roads.lonlat)).envelope.buffer(1)
    for edit, extent in zip(edits, extents, strict=True):
        if not region.intersects(extent):
            report.warn(f"{edit.label} is far from the roads, and so avoids nothing. Check its coordinate system.")


def _clear_of_line(segments: Segments, line: ClosedLine) -> Segments:
    """Judge each stretch from one junction to the next, so that the bends of a road that crosses do not close it."""
    segments = cut_at_edges(segments, np.array([line.corridor]))
    is_open = (segments.traits["status"] == Status.OPEN) & line.closes(segments.is_of(Kind.LEASE))
    beside = np.flatnonzero(is_open & line.is_beside(segments.lines.mean(axis=1)))
    stretches = merge_chains(len(segments.lonlat), segments.ends[beside], np.flatnonzero(segments.degree > 2))
    is_closed = np.zeros(len(segments.ends), bool)
    is_closed[beside[stretches.expand(np.flatnonzero(line.is_aligned(segments.lonlat[stretches.ends])))]] = True
    rest = beside[~is_closed[beside]]
    is_closed[rest] = line.is_on(segments.lines[rest])
    return segments.only(~is_closed)


def _clear_of_area(segments: Segments, areas: Areas) -> Segments:
    is_spared = (segments.traits["status"] != Status.OPEN) | segments.is_of(Kind.LEASE)
    return areas.allowed(segments.only(~is_spared)).with_segments(segments.ends[is_spared], segments.traits[is_spared])
