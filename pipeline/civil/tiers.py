"""The communities that each demand must pass through."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...solvers.common.graph import build_graph
from ...solvers.common.paths import shortest_paths, trace
from ..model.attached import Attached
from ..model.communities import Pair
from ..model.graph import SiteGraph


class LegEnds(NamedTuple):
    """The ends of one leg of a route, as vertices."""

    start: int
    end: int
    is_backbone: bool


def homes_of(attached: Attached, trenches: SiteGraph) -> dict[int, int]:
    """Give each community its home: itself, the one that it names, or the nearest backbone community by trench."""
    backbone = np.flatnonzero(attached.demands.backbone).tolist()
    if not backbone:
        return {}
    node = trenches.node_of(attached.vertex)
    graph = build_graph(trenches.node_count, trenches.ends)
    via = shortest_paths(graph, trenches.length_m, node[backbone]).via
    host = {node[town]: town for town in (*backbone, attached.hub)}
    towns = np.flatnonzero(attached.is_attached).tolist()
    nearest = {town: host[trace(graph.ends, via, node[town])[0][-1]] for town in towns}
    return nearest | attached.demands.homes | {town: town for town in backbone}


def legs_of(pair: Pair, vertex: list[int], homes: dict[int, int]) -> list[LegEnds]:
    """Lead from the origin to its home, over the backbone to the destination's home, and on to the destination."""
    direct = [LegEnds(vertex[pair.origin], vertex[pair.destination], False)]
    if not homes:
        return direct
    towns = (pair.origin, homes[pair.origin], homes[pair.destination], pair.destination)
    legs = [LegEnds(vertex[start], vertex[end], number == 1) for number, (start, end) in enumerate(pairwise(towns))]
    return [leg for leg in legs if leg.start != leg.end] or direct
