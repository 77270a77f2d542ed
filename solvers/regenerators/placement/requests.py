"""Regenerators for requests, whose routes are free."""

import numpy as np

from ...common.errors import NoSolutionError
from ...common.kernel import Flags, Ints, seed_kernels
from ...common.stop import Stop
from ...common.topology import Topology
from ..bits import pack
from ..result import Placement
from .approximations import all_to_all, steiner_forest
from .cover import Cut, cover_bound
from .hops import Hops, request_hops
from .limited import LimitedProblem, place_within_limit
from .options import candidate_flags, check_options, limited_stop
from .recreate import recreate
from .separators import Separators, close_gap
from .service import ReachGraph
from .ways import fewest_stops, placement_of, stops_needed

REQUEST_METHODS = ("auto", "all-to-all", "steiner-forest", "exact")

_ROUNDS_A_NODE = 30
_MOST_ROUNDS = 4000


def place_for_requests(
    topology: Topology,
    reach: float,
    requests: Ints,
    method: str = "auto",
    *,
    candidates: Flags | None = None,
    site_limit: int | None = None,
    stop: Stop | None = None,
    seed: int = 0,
) -> Placement:
    """Find the fewest sites by which each request, a row of two nodes, can run between them within the reach.

    A site regenerates at most `site_limit` requests. Raises NoSolutionError if there is no placement, and with a limit
    TooLargeError or TimeoutError if that stays undecided.
    """
    check_options(reach, method, REQUEST_METHODS, site_limit)
    candidates = candidate_flags(topology.node_count, candidates)
    requests = _checked(requests, topology.node_count)
    close = topology.within(reach) & np.isfinite(topology.distance)
    hops = request_hops(close, topology.distance, requests)
    stop = limited_stop(stop, method)
    needed = stops_needed(hops, candidates)
    if np.isinf(needed).any():
        raise _unreachable(topology, hops, int(np.argmax(needed)))
    if not needed.any():
        return placement_of([[] for _ in requests], 0)
    graph = _reach_graph(topology, close, candidates, requests[needed > 0])
    seed_kernels(seed)
    phase = stop if site_limit is None else stop.portion(0.3)
    sites, bound, cuts = _place(graph, method, int(needed.max()), phase, seed)
    placement = placement_of(fewest_stops(hops, sites).stop_lists(), bound)
    if site_limit is None:
        return placement
    limited = LimitedProblem(hops, candidates, site_limit, "requests")
    return place_within_limit(limited, placement, cuts, method, stop, seed)


def _checked(requests: Ints, node_count: int) -> Ints:
    rows = np.array(requests, np.int64, order="C")
    if rows.size and (rows.shape[1:] != (2,) or rows.min() < 0 or rows.max() >= node_count):
        raise ValueError("Each request must be a row of two nodes of the network.")
    return rows.reshape(-1, 2)


def _unreachable(topology: Topology, hops: Hops, request: int) -> NoSolutionError:
    source, target = hops.ends[request]
    if np.isinf(topology.distance[source, target]):
        return NoSolutionError("no path joins the ends of the request", request)
    if np.isinf(stops_needed(hops, np.ones(topology.node_count, bool))[request]):
        return NoSolutionError("every path of the request has a link longer than the reach", request)
    return NoSolutionError("every path of the request runs beyond the reach without passing a candidate site", request)


def _reach_graph(topology: Topology, close: Flags, candidates: Flags, requests: Ints) -> ReachGraph:
    partners = np.zeros_like(close)
    partners[requests.min(axis=1), requests.max(axis=1)] = True
    hops = request_hops(close, topology.distance, np.ascontiguousarray(np.argwhere(partners)))
    return ReachGraph(hops, candidates=candidates, close=close, neighbours=pack(close), partners=pack(partners))


def _place(graph: ReachGraph, method: str, bound: int, stop: Stop, seed: int) -> tuple[Flags, int, list[Cut]]:
    """Place sites without a limit. Also returns a lower bound, and the cuts that were found."""
    node_count = len(graph.close)
    starts = [] if method == "steiner-forest" else [all_to_all(graph)]
    if method != "all-to-all":
        starts.append(steiner_forest(graph, stop.portion(0.8 if method == "steiner-forest" else 0.2)))
    separators = Separators(graph, seed)
    cuts = separators.layers(stop.portion(0.2))
    bound = max(bound, cover_bound(cuts, node_count, stop.portion(0.3)))
    sites = min(starts, key=np.count_nonzero)
    if method in ("auto", "exact"):
        rounds = min(_MOST_ROUNDS, _ROUNDS_A_NODE * node_count)
        sites = recreate(graph, sites, bound, rounds, stop.portion(0.6))
        sites, bound = close_gap(separators, cuts, sites, bound, stop)
    return sites, bound, cuts
