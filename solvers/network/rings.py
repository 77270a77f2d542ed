"""Starts from the ring search, which finds trenches for second routes and for routes that must stay short."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..common.kernel import Floats, Ints, Table
from ..common.stop import Stop
from ..common.way import Way
from ..rings.search import RingProblem, search_rings
from ..rings.shelters import cheapest_sites, windows_of
from .build import Proposal, follow
from .evaluate import evaluate
from .moves import realise
from .nearness import runs_beside
from .problem import DETOUR_ALLOWANCE_M, Aim, Problem
from .search import Search
from .solution import Solution
from .tracing import trace_layout
from .tuning import TUNING
from .views import demand_nodes, guiding, total_view


def close_rings(search: Search, stop: Stop, effort: float = 1.0) -> Iterator[Solution]:
    """Improve the best solution's trenches: for less money or, where uptime is sought, for less risk."""
    best = search.best
    rings = _ring_problem(search.problem, best, search.aim.seeks_uptime)
    if rings is None:
        return
    allowance = np.inf
    if search.aim.seeks_uptime:
        left = search.aim.limit - search.evaluation.cost
        allowance = rings.base.edge_cost[best.used_edges].sum() + TUNING.trench_share * left
    start = np.union1d(best.used_edges, search.problem.decided_edges)
    edges = search_rings(rings, start, stop.portion(0.8), search.seed(), allowance, effort)
    proposal = Proposal(best.without_routes(), np.union1d(edges, search.problem.decided_edges), None)
    routed = follow(search.problem, proposal, search.aim, search.seed())
    yield realise(search, proposal._replace(shelters=_shelters_for(search.problem, routed)), stop, search.seed())


def breaks_detours(search: Search) -> bool:
    """Tell whether some route along the best layout is longer than the limit on detours allows."""
    problem = search.problem
    if problem.rules.max_detour == np.inf or not search.layouts:
        return False
    free = replace(problem, rules=problem.rules._replace(max_detour=np.inf))
    layout = search.layouts[0]
    traced = trace_layout(free, search.best.without_routes(), layout)
    routed = follow(free, Proposal(traced, layout.edges, layout.shelters), Aim(), 0)
    return len(evaluate(problem, routed).faulty) > len(evaluate(free, routed).faulty)


def _ring_problem(problem: Problem, solution: Solution, seeks_uptime: bool) -> RingProblem | None:
    """State the problem as seen from one root. Between given pairs, that only approximates the rules."""
    has_fibre = solution.has_fibre
    numbers, ends = demand_nodes(problem, has_fibre)
    base = guiding(total_view(problem, has_fibre), problem, has_fibre)
    if not len(base.pairs):
        return None
    demands = problem.demands[numbers]
    protected = ends[demands["is_protected"]].ravel()
    root = int(
        np.bincount(protected if len(protected) else ends.ravel()).argmax() if problem.rules.has_pairs else ends[0, 1]
    )
    longest = np.full(base.node_count, np.inf)
    from_root = (ends == root).any(axis=1)
    np.minimum.at(longest, ends[from_root].sum(axis=1) - root, _longest_m(problem, demands, ends[:, 0])[from_root])
    towns = problem.towns[has_fibre]
    weight = np.bincount(towns["node"], towns["people"] * seeks_uptime, base.node_count).astype(float)
    if len(protected) or seeks_uptime:
        is_beside = runs_beside(problem, solution.used_edges)
        base = replace(base, edge_cost=base.edge_cost * np.where(is_beside, TUNING.beside_surcharge, 1))
    is_protected = np.isin(np.arange(base.node_count), protected)
    return RingProblem(base, root, is_protected, longest, weight, problem.ground is None)


def _longest_m(problem: Problem, demands: Table, origins: Ints) -> Floats:
    """Limit each route by its detour and, where every regeneration adds delay, by how many it may have."""
    shortest = np.maximum(demands["shortest_m"], problem.sites["to_hub_m"][origins])
    longest = np.full(len(demands), np.inf)
    catalogue = problem.catalogue
    least = np.where(np.isfinite(catalogue.equipment_cost), catalogue.equipment_delay, np.inf).min()
    if least:
        longest = np.maximum(problem.reach * (1 + 0.95 * math.floor(problem.rules.max_delay / least)), shortest + 1e-3)
    if problem.rules.max_detour < np.inf:
        longest = np.minimum(longest, np.maximum(problem.rules.max_detour * shortest, shortest + DETOUR_ALLOWANCE_M))
    return longest


def _shelters_for(problem: Problem, solution: Solution) -> Ints:
    """Choose cheap sites that keep a solution's ways within the reach, and its second routes out of the firsts'."""
    price = guiding(total_view(problem, solution.has_fibre), problem, solution.has_fibre).shelter_cost
    ways = {route: _whole([hop.way for hop in hops]) for route, hops in solution.routes().items()}
    windows = []
    for route, way in ways.items():
        barred = np.zeros(0, np.int64)
        if route % 2:
            common = np.intersect1d(way.edges, ways[route - 1].edges).astype(np.int64)
            barred = np.setdiff1d(ways[route - 1].nodes, problem.ends[common])
        windows += filter(len, windows_of(way, barred, problem.length, price, problem.reach))
    return cheapest_sites(windows, price)


def _whole(ways: list[Way]) -> Way:
    """Join the ways of some hops, leaving out the spurs that lead only to their shelters."""
    nodes = [ways[0].nodes[0]]
    edges: list[int] = []
    for way in ways:
        for edge, node in zip(way.edges, way.nodes[1:], strict=True):
            if edges[-1:] == [edge]:
                del edges[-1], nodes[-1]
            else:
                edges.append(edge)
                nodes.append(node)
    return Way(tuple(nodes), tuple(edges))
