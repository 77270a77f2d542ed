"""Regenerators on routes that are given."""

import networkx as nx
import numpy as np

from ...common.kernel import Flags, seed_kernels
from ...common.stop import Stop
from ...common.topology import Topology
from ..result import Placement
from .cover import Cut, cover_bound, greedy_cover, incidence, smaller_cover
from .cover_search import search_cover
from .hops import route_hops
from .limited import LimitedProblem, place_within_limit
from .options import candidate_flags, check_options, limited_stop
from .trees import cover_ring, cover_tree, is_forest, is_ring, simple_graph
from .ways import fewest_stops, placement_of
from .windows import route_positions, route_windows

ROUTE_METHODS = ("auto", "tree", "ring", "set-cover", "exact")

_SWAPS_A_WINDOW = 100
_MOST_SWAPS = 200_000


def place_on_routes(
    topology: Topology,
    reach: float,
    routes: list[list[int]],
    method: str = "auto",
    *,
    candidates: Flags | None = None,
    site_limit: int | None = None,
    stop: Stop | None = None,
    seed: int = 0,
) -> Placement:
    """Find the fewest sites such that no route, a simple path, runs beyond the reach without regeneration.

    A site regenerates at most `site_limit` routes. Raises NoSolutionError if there is no placement, and with a limit
    TooLargeError or TimeoutError if that stays undecided.
    """
    check_options(reach, method, ROUTE_METHODS, site_limit)
    graph = simple_graph(topology)
    _check_shape(graph, method)
    candidates = candidate_flags(topology.node_count, candidates)
    positions = route_positions(topology, routes)
    windows = route_windows(routes, positions, reach, candidates)
    if not windows:
        return placement_of([[] for _ in routes], 0)
    hops = route_hops(routes, positions, reach)
    stop = limited_stop(stop, method)
    seed_kernels(seed)
    phase = stop if site_limit is None else stop.portion(0.3)
    sites, bound = _cover(graph, topology.node_count, windows, method, phase)
    placement = placement_of(fewest_stops(hops, sites).stop_lists(), bound)
    if site_limit is None:
        return placement
    limited = LimitedProblem(hops, candidates, site_limit, "routes")
    return place_within_limit(limited, placement, windows, method, stop, seed)


def _check_shape(graph: nx.Graph, method: str) -> None:
    if method == "tree" and not is_forest(graph):
        raise ValueError("The tree method needs a network without cycles. Use auto, set-cover or exact.")
    if method == "ring" and not is_ring(graph):
        raise ValueError("The ring method needs a network that is a single ring. Use auto, set-cover or exact.")


def _cover(graph: nx.Graph, node_count: int, windows: list[Cut], method: str, stop: Stop) -> tuple[Flags, int]:
    """Choose sites that hit every window. Also returns a lower bound."""
    matrix = incidence(windows, node_count)
    if method in ("auto", "ring") and is_ring(graph):
        return cover_ring(graph, windows, node_count)
    if method in ("auto", "tree") and is_forest(graph):
        sites, bound = cover_tree(graph, windows, node_count)
    else:
        sites = greedy_cover(matrix)
        bound = cover_bound(windows, node_count, stop.portion(0.5))
    if method == "set-cover":
        return sites, bound
    if sites.sum() > bound and stop.seconds_left() > 0:
        sites = search_cover(matrix, sites, bound, min(_MOST_SWAPS, _SWAPS_A_WINDOW * len(windows)))
    if sites.sum() > bound:
        smaller, bound = smaller_cover(matrix, bound, int(np.sum(sites)), stop)
        sites = sites if smaller is None else smaller
    return sites, bound
