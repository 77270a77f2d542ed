"""Lays a route for each demand through a layout."""

import numpy as np

from ...solvers.civil import Layout
from ...solvers.civil.ways import Ways
from ...solvers.common.errors import NoSolutionError
from ...solvers.common.kernel import Ints
from ...solvers.loading import Demand, Leg
from ..config import Config
from ..model.attached import Attached
from ..model.graph import merge_segments
from ..model.routes import Route, Routed
from .tiers import homes_of, legs_of

_NO_NODES = np.zeros(0, np.int64)


def route_layout(
    attached: Attached, layout: Layout, config: Config, *, offered: Ints = _NO_NODES, fewest_hops: bool = False
) -> Routed:
    """Give each demand the shortest way that the shelters allow, or the one with the fewest hops.

    `offered` has nodes at which the loading may add a shelter. Raises NoSolutionError if a demand has no way.
    """
    graph = attached.graph
    passed = np.intersect1d(attached.existing_shelters, graph.ends[layout.edges])
    shelters = graph.vertex_of_node[np.concatenate((layout.shelters, attached.required_shelters, passed))]
    offered = graph.vertex_of_node[offered]
    keep = np.unique(np.concatenate((shelters, offered, attached.vertex[attached.is_attached])))
    trenches = merge_segments(graph.segments.only(graph.chains.expand(layout.edges)), keep)
    has_shelter = np.isin(trenches.vertex_of_node, shelters)
    ways = Ways(trenches.ends, trenches.length_m, has_shelter, config.design.reach_m, fewest_hops)
    homes = homes_of(attached, trenches)
    vertex = attached.vertex.tolist()
    node = {at: number for number, at in enumerate(trenches.vertex_of_node.tolist())}
    routes = []
    for pair in attached.demands.pairs:
        legs = []
        for start, end, is_backbone in legs_of(pair, vertex, homes):
            if (way := ways.way(node[start], node[end])) is None:
                raise NoSolutionError("the trenches and shelters give this demand no route", len(routes))
            legs.append(Leg(way, is_backbone))
        routes.append(Route(pair.origin, pair.destination, Demand(tuple(legs), pair.gbps)))
    return Routed(layout, trenches, has_shelter, np.isin(trenches.vertex_of_node, offered), routes, homes)
