"""Finds the rings among a design's trenches, and names them after their communities."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise
from math import fsum, inf
from typing import Any, NamedTuple

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import shapely

from ...model.finished import Finished
from ..layers.frame import layer_of
from ..places import Place, by_place, place_of
from ..topology import by_importance, importance
from ..values import Row, rows_of
from .usage import hops_of

_NAMED_AFTER = 3  # of a ring's communities
_SHORTEST_M = 1000  # a smaller loop is only where two routes part
_ANY_HUB = (inf, inf)  # a place that is next to each
_COLUMNS = {"id": str, "name": str, "length_m": float, "communities": str, "trenches": str}

Node = Place | str  # a trench is a node too, between its ends, so that two may join the same places


class _Ring(NamedTuple):
    nodes: list[Node]  # in order; one that is closed only through the hubs runs from one to another
    towns: list[Row]
    length_m: float


def with_rings(design: Finished) -> Finished:
    """Add the layer of rings. Each trench that is on some ring is on its shortest."""
    graph = _graph(design) if any("backup" in route for route in design.routes) else nx.Graph()
    towns = _towns_by_place(design, graph) if graph else {}
    rings = [_ring(cycle, graph, towns) for cycle in _shortest_cycles(graph)]
    rings.sort(key=lambda ring: (-fsum(town["population"] or 0 for town in ring.towns), ring.length_m))
    protecting = _protecting(design)
    rings = [ring for ring in rings if ring.length_m >= _SHORTEST_M and protecting.intersection(ring.nodes)]
    return replace(design, rings=_layer(rings, graph, design.communities))


def _graph(design: Finished) -> Any:
    """Join the trenches that routes use. Any hub will do, so hubs that no ring joins are joined at no length."""
    used = {name for route in design.routes for hop in hops_of(route) for name in hop["trenches"]}
    graph: Any = nx.Graph()
    for trench, line in zip(rows_of(design.trenches), design.trenches.geometry, strict=True):
        if trench["id"] in used:
            points = shapely.get_coordinates(line)
            graph.add_node(trench["id"], points=points, kind=trench["kind"], length_m=trench["length_m"])
            for end in points[[0, -1]].tolist():
                graph.add_edge(trench["id"], place_of(end), weight=trench["length_m"] / 2)
    if not design.config.demand.pairs:
        hubs = by_place(design.hub_communities, _places(graph))
        parts = nx.algorithms.connectivity.bridge_components(_core(graph))
        ringed = [own for part in parts if (own := part & hubs.keys())]
        apart = sorted([*map(min, ringed), *set(hubs).difference(*ringed)])
        graph.add_edges_from(((_ANY_HUB, hub) for hub in apart), weight=0)
    return graph


def _on_rings(graph: Any) -> set[Node]:
    """Gather the nodes that are on no dead end."""
    return {node for node, core in nx.core_number(graph).items() if core > 1}


def _core(graph: Any) -> Any:
    """Copy the graph without its dead ends, and with only the weights."""
    kept = _on_rings(graph)
    core: Any = nx.Graph()
    core.add_weighted_edges_from(edge for edge in graph.edges(data="weight") if edge[0] in kept and edge[1] in kept)
    return core


def _places(graph: Any) -> list[Place]:
    return [node for node in graph if not isinstance(node, str) and node != _ANY_HUB]


def _towns_by_place(design: Finished, graph: Any) -> dict[Node, list[Row]]:
    """List the communities at each place on a ring, with those that only their own drops lead to."""
    on_rings = _on_rings(graph)
    spurs = (name for name, kind in graph.nodes("kind") if kind == "drop" and name not in on_rings)
    drops: Any = nx.Graph([(name, end) for name in spurs for end in graph[name]])
    towns = defaultdict(list)
    for place, rows in by_place(design.communities.query("medium == 'fibre'"), _places(graph)).items():
        near = nx.dfs_preorder_nodes(drops, place) if place in drops else [place]
        towns[next((node for node in near if node in on_rings), place)] += rows
    return towns


def _shortest_cycles(graph: Any) -> list[list[Node]]:
    """List, for each stretch between the junctions of rings, the shortest cycle through it."""
    core = _core(graph)
    core.remove_edges_from(list(nx.bridges(core)))
    inner = core.subgraph(node for node, degree in core.degree if degree == 2)
    starts = [(stretch[0], next(iter(core[stretch[0]]))) for stretch in _in_order(inner)]
    cycles = {}
    for one, other in starts:
        step = core.edges[one, other]
        weight, step["weight"] = step["weight"], inf
        cycle = nx.bidirectional_dijkstra(core, one, other)[1]
        step["weight"] = weight
        cycles.setdefault(frozenset(cycle), cycle)
    return list(cycles.values())


def _in_order(graph: Any) -> list[list[Node]]:
    """List the connected parts of a graph, in an order that does not depend on hashes."""
    return sorted((sorted(part, key=str) for part in nx.connected_components(graph)), key=str)


def _ring(cycle: list[Node], graph: Any, towns: dict[Node, list[Row]]) -> _Ring:
    """Start a cycle at a hub or at its largest community. Where it passes from hub to hub, it is left open."""
    cycle = [node for node in cycle if node != _ANY_HUB]
    places = [number - 1 for number, node in enumerate(cycle) if isinstance(node, str)]
    after_gap = [number for number in places if not isinstance(cycle[number - 1], str)]
    first = max(after_gap or places, key=lambda number: max(map(importance, towns.get(cycle[number], ())), default=()))
    nodes = cycle[first:] + cycle[:first]
    length_m = fsum(graph.nodes[node]["length_m"] for node in nodes if isinstance(node, str))
    return _Ring(nodes, [town for node in nodes for town in towns.get(node, ())], length_m)


def _protecting(design: Finished) -> set[str]:
    """Gather the trenches along which one of some demand's two routes keeps apart from the other."""
    trenches = set()
    for route in (route for route in design.routes if "backup" in route):
        trenches |= {name for hop in hops_of(route) for name in hop["trenches"]} - {*route["backup"]["shared"]}
    return trenches


def _layer(rings: list[_Ring], graph: Any, communities: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    uses = Counter()
    rows = []
    lines = [_line(ring, graph) for ring in rings]
    for number, (ring, line) in enumerate(zip(rings, lines, strict=True), 1):
        name = _name(ring, line, communities)
        uses[name] += 1
        towns = ";".join(town["id"] for town in ring.towns)
        trenches = ";".join(node for node in ring.nodes if isinstance(node, str))
        rows.append(
            (f"L{number}", name + f" ({uses[name]})" * (uses[name] > 1), round(ring.length_m, 3), towns, trenches)
        )
    table = pd.DataFrame(rows, columns=pd.Index(_COLUMNS)).astype(_COLUMNS)
    return layer_of(dict(table), lines)


def _name(ring: _Ring, line: shapely.LineString, communities: gpd.GeoDataFrame) -> str:
    if not ring.towns:
        return f"Near {communities['name'].iloc[shapely.distance(line, communities.geometry.to_numpy()).argmin()]}"
    largest = by_importance(ring.towns)[:_NAMED_AFTER]
    return " \u2013 ".join(town["name"] for town in ring.towns if town in largest)


def _line(ring: _Ring, graph: Any) -> Any:
    parts = []
    for before, node in pairwise(ring.nodes):
        if isinstance(node, str):
            points = graph.nodes[node]["points"]
            points = points if place_of(points[0].tolist()) == before else points[::-1]
            parts.append(points[1:] if parts and (parts[-1][-1] == points[0]).all() else points)
    return shapely.linestrings(np.vstack(parts))
