"""Finds an earlier design's trenches, shelters and communities in today's region."""

from collections import defaultdict

import numpy as np
import shapely

from ...solvers.common.kernel import Floats, Ints
from ..model.communities import Communities
from ..model.finished import Finished
from ..model.graph import SiteGraph
from ..model.kinds import Kind
from ..model.segments import Segments
from ..model.start import Start
from .tracing import edges_along, vertices_at

_DECIMALS = 5  # of a degree: about a metre


def stops_of(design: Finished | None, segments: Segments) -> Ints:
    """List the vertices at which a design has a shelter or the end of a trench, which must be sites again."""
    if design is None:
        return np.zeros(0, np.int64)
    ends = [shapely.get_point(design.trenches.geometry.to_numpy(), end) for end in (0, -1)]
    vertices = vertices_at(segments, shapely.get_coordinates(np.concatenate((*ends, design.shelters.geometry))))
    return vertices[vertices >= 0]


def locate_start(design: Finished, graph: SiteGraph, communities: Communities) -> Start:
    """Find what still fits."""
    lines = [shapely.get_coordinates(line) for line in design.trenches.geometry]
    kinds = [Kind[label.upper()] for label in design.trenches["kind"]]
    trenches = dict(zip(design.trenches["id"], edges_along(graph, zip(lines, kinds, strict=True)), strict=True))
    points = shapely.get_coordinates(design.shelters.geometry)
    # A road and a lease may both pass a shelter, so its own trenches come first.
    dug = graph.segments.only(graph.chains.expand(np.concatenate([np.zeros(0, np.int64), *trenches.values()])))
    vertices = vertices_at(dug, points)
    vertices[vertices < 0] = vertices_at(graph.segments, points[vertices < 0])
    is_site = np.isin(vertices, graph.vertex_of_node)
    shelters = dict(zip(design.shelters["id"][is_site], graph.node_of(vertices[is_site]).tolist(), strict=True))
    return Start(design, trenches, shelters, _rows_today(design, communities))


def _rows_today(design: Finished, communities: Communities) -> dict[str, int]:
    """Know each community by its place and, among those in one place, by its name."""
    rows_at = defaultdict(list)
    for row, lonlat in enumerate(communities.lonlat):
        rows_at[_place(lonlat)].append(row)
    found = {}
    for town in design.communities.to_dict("records"):
        if town["geometry"] is not None and (rows := rows_at[_place(shapely.get_coordinates(town["geometry"])[0])]):
            found[town["id"]] = next((row for row in rows if communities.names[row] == town["name"]), rows[0])
            rows.remove(found[town["id"]])
    return found


def _place(lonlat: Floats) -> tuple[float, ...]:
    return tuple(lonlat.round(_DECIMALS + 2).round(_DECIMALS).tolist())
