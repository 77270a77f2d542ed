"""Regenerators on routes that are given."""

import numpy as np

from ...common.kernel import Flags, seed_kernels
from ...common.stop import Stop
from ...common.topology import Topology
from ..result import Placement
from .cover import Cut, cover_bound, greedy_cover, incidence, smaller_cover
from .cover_search import search_cover
from .hops import fewest_stops, placement_of, route_hops
from .limited import LimitedProblem, place_within_limit
from .options import candidate_flags, check_options, limited_stop
from .trees import cover_ring, cover_tree, is_forest, is_ring, simple_graph
from .windows import route_marks, route_windows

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
    """The fewest sites such that no route, a simple path of nodes, runs beyond the reach without regeneration.

    A site regenerates at most `site_limit` routes. Raises NoSolutionError if there is no placement, and with a limit
    TooLargeError or TimeoutError if that stays undecided.
    """
    check_options(reach, method, ROUTE_METHODS, site_limit)
    _check_shape(topology, method)
    candidates = candidate_flags(topology.node_count, candidates)
    marks = route_marks(topology, routes)
    windows = route_windows(routes, marks, reach, candidates)
    if not windows:
        return placement_of([[] for _ in routes], 0)
    hops, stop = route_hops(routes, marks, reach), limited_stop(stop, method)
    seed_kernels(seed)
    sites, bound = _cover(topology, windows, method, stop if site_limit is None else stop.portion(0.3))
    placement = placement_of(fewest_stops(hops, sites), bound)
    if site_limit is None:
        return placement
    return place_within_limit(
        LimitedProblem(hops, candidates, site_limit, "routes"), placement, windows, method, stop, seed
    )


def _check_shape(topology: Topology, method: str) -> None:
    if method == "tree" and not is_forest(simple_graph(topology)):
        raise ValueError("The tree method needs a network without cycles. Use auto, set-cover or exact.")
    if method == "ring" and not is_ring(simple_graph(topology)):
        raise ValueError("The ring method needs a network that is a single ring. Use auto, set-cover or exact.")


def _cover(topology: Topology, windows: list[Cut], method: str, stop: Stop) -> tuple[Flags, int]:
    node_count, graph = topology.node_count, simple_graph(topology)
    matrix = incidence(windows, node_count)
    if method in ("auto", "ring") and is_ring(graph):
        return cover_ring(graph, windows, node_count)
    if method in ("auto", "tree") and is_forest(graph):
        sites, bound = cover_tree(graph, windows, node_count)
    else:
        sites, bound = greedy_cover(matrix), cover_bound(windows, node_count, stop.portion(0.5))
    if method == "set-cover":
        return sites, bound
    if sites.sum() > bound and stop.seconds_left() > 0:
        sites = search_cover(matrix, sites, bound, min(_MOST_SWAPS, _SWAPS_A_WINDOW * len(windows)))
    if sites.sum() > bound:
        smaller, bound = smaller_cover(matrix, bound, int(np.sum(sites)), stop)
        sites = sites if smaller is None else smaller
    return sites, bound
