"""The communities that each demand must pass through."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...solvers.civil import CivilProblem, Layout
from ...solvers.common.graph import build_graph, components
from ...solvers.common.paths import shortest_paths, trace
from ...solvers.common.way import Way
from ...solvers.loading import Leg
from ...solvers.relay import relay_path
from ..model.attached import Attached
from ..model.graph import SiteGraph


class LegEnds(NamedTuple):
    """The ends of one leg of a route, as nodes."""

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
    host = {node[town]: town for town in (*backbone, *attached.hubs[::-1].tolist())}
    towns = np.flatnonzero(attached.is_attached).tolist()
    nearest = {town: host[trace(graph.ends, via, node[town])[0][-1]] for town in towns}
    return nearest | attached.demands.homes | {town: town for town in backbone}


def legs_of(origin: int, destination: int, node: list[int], homes: dict[int, int]) -> list[LegEnds]:
    """Lead from the origin to its home, over the backbone to the destination's home, and on to the destination."""
    direct = [LegEnds(node[origin], node[destination], False)]
    if not homes:
        return direct
    towns = (origin, homes[origin], homes[destination], destination)
    legs = [LegEnds(node[start], node[end], number == 1) for number, (start, end) in enumerate(pairwise(towns))]
    return [leg for leg in legs if leg.start != leg.end] or direct


def legs_along(way: Way, ends: list[LegEnds]) -> tuple[Leg, ...]:
    """Cut a way that passes the homes in turn into its legs."""
    legs = []
    first = 0
    for number, leg in enumerate(ends, 1):
        last = len(way.edges) if number == len(ends) else way.nodes.index(leg.end, first)
        legs.append(Leg(Way(way.nodes[first : last + 1], way.edges[first:last]), leg.is_backbone))
        first = last
    return tuple(legs)


def with_named_homes(attached: Attached, problem: CivilProblem, layout: Layout) -> Layout:
    """Dig from each community to the home that it names, where the two came to hang on different hubs."""
    if len(attached.roots) == 1:
        return layout
    apart = replace(problem, ends=attached.graph.ends)
    for town, home in attached.demands.homes.items():
        piece = components(apart.node_count, apart.ends[np.union1d(layout.edges, attached.decided_edges)])
        origin, destination = attached.node[[town, home]]
        if piece[origin] == piece[destination]:
            continue
        terrain = apart.terrain()
        terrain.edge_cost[layout.edges] = 0
        terrain.shelter_cost[layout.shelters] = 0
        if path := relay_path(terrain, origin, destination):
            layout = problem.layout(np.append(layout.edges, path.edges), np.append(layout.shelters, path.shelters))
    return layout
