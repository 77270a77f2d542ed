"""The way that each demand must take through the tiers of one civil design."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...solvers.civil import Layout
from ...solvers.common.graph import build_graph
from ...solvers.common.paths import shortest_paths, trace
from ...solvers.loading import Demand
from ..attach.communities import Attached
from ..model.communities import Pair


class Traffic(NamedTuple):
    origin: int  # a community
    destination: int
    demand: Demand  # its waypoints are vertices


def homes_of(marked: Attached, design: Layout) -> dict[int, int]:
    """By connected community: itself, the home that it names, or the nearest backbone community along the trenches."""
    backbone, network = np.flatnonzero(marked.demands.backbone).tolist(), marked.network
    if not backbone:
        return {}
    graph = build_graph(len(network.vertex_of_node), network.ends[design.edges])
    via = shortest_paths(graph, network.length_m[design.edges], marked.node[backbone]).via
    host = {marked.node[town]: town for town in (*backbone, marked.hub)}
    nearest = {
        town: host[trace(graph.ends, via, marked.node[town])[0][-1]]
        for town in np.flatnonzero(marked.connected).tolist()
    }
    return nearest | marked.demands.homes | {town: town for town in backbone}


def traffic_of(marked: Attached, homes: dict[int, int]) -> list[Traffic]:
    vertex = marked.network.vertex_of_node[marked.node].tolist()
    return [Traffic(pair.origin, pair.destination, _demand(pair, vertex, homes)) for pair in marked.demands.pairs]


def _demand(pair: Pair, vertex: list[int], homes: dict[int, int]) -> Demand:
    """From the origin to its home, over the backbone to the destination's home, and on to the destination."""
    ends = vertex[pair.origin], vertex[pair.destination]
    if not homes:
        return Demand(ends, pair.gbps)
    stops = ends[0], vertex[homes[pair.origin]], vertex[homes[pair.destination]], ends[1]
    legs = [(end, leg == 1) for leg, (start, end) in enumerate(pairwise(stops)) if start != end] or [(ends[1], False)]
    backbone_legs = frozenset(leg for leg, (_, is_backbone) in enumerate(legs) if is_backbone)
    return Demand((ends[0], *(end for end, _ in legs)), pair.gbps, backbone_legs)
