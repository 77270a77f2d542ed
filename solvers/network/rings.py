"""Starts from the ring search, which finds trenches for second routes and for routes that must stay short."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..common.graph import flags_at, union_of
from ..common.kernel import Floats, Ints, Table
from ..common.stop import Stop
from ..rings.search import RingProblem, search_rings
from .build import Proposal, follow
from .evaluate import evaluate
from .moves import equip_quickly, fit
from .nearness import runs_beside
from .problem import DETOUR_ALLOWANCE_M, HOURS_A_YEAR, NONE, Aim, Problem, changed
from .search import Search, titled
from .solution import Solution
from .spacing import space_shelters
from .tracing import trace_layout
from .tuning import TUNING
from .views import demand_nodes, guiding, skeleton_of, total_view

_TOKEN_SHARE = 1e-3  # of its price, for a trench that is dug anyway


@titled("searching for rings")
def close_rings(search: Search, stop: Stop, effort: float = 1.0, holds_protected: bool = False) -> Iterator[Solution]:
    """Improve the best solution's trenches: for less money or, where uptime is sought, for less risk."""
    problem = search.problem
    best = search.best
    held = _protected_routes(search) if holds_protected else best.without_routes()
    rings = _ring_problem(problem, best, held, search.aim)
    if rings is None:
        return
    allowance = np.inf
    if search.aim.seeks_uptime:
        left = search.aim.limit - search.evaluation.spent
        allowance = rings.base.edge_cost[best.used_edges].sum() + TUNING.trench_share * left
    start = union_of(best.used_edges, problem.decided_edges)
    share = stop.less_overhead().portion(0.8)
    found = search_rings(rings, start, share, search.seed(), allowance, effort, skeleton_of(problem))
    proposals = [Proposal(held, union_of(edges, problem.decided_edges, held.used_edges), None) for edges in found]
    search.ring_edges = [proposal.edges for proposal in proposals]
    yield from space_shelters(search, proposals, stop)


@titled("searching for rings")
def close_rings_again(search: Search, stop: Stop, effort: float) -> Iterator[Solution]:
    """Search on if the routes had to leave the last rings to keep apart, for trenches that that search had not seen."""
    cost = search.problem.edges["cost"]
    used = search.best.used_edges
    strayed = min((cost[np.setdiff1d(used, edges)].sum() for edges in search.ring_edges), default=np.inf)
    if strayed > TUNING.strayed_share * cost[used].sum():
        yield from close_rings(search, stop, effort)


@titled("adding second routes")
def use_rings(search: Search, stop: Stop) -> Iterator[Solution]:
    """Give the best solution the second routes that are worth their price, with its other routes as they are."""
    equipped = equip_quickly(search, fit(search, search.best, search.seed()), stop, search.seed())
    yield fit(search, equipped, search.seed())


def _protected_routes(search: Search) -> Solution:
    """Keep only the protected routes, of which the ring search cannot see how well they keep apart."""
    demands = search.problem.demands
    held = search.best.without_demands(np.flatnonzero(~demands["is_protected"]))
    is_held = flags_at(len(held.service), demands["origin"][demands["is_protected"]])
    return replace(held, service=changed(held.service, home=np.where(is_held, held.service["home"], NONE)))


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


def _ring_problem(problem: Problem, solution: Solution, held: Solution, aim: Aim) -> RingProblem | None:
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
    weight = np.bincount(
        towns["node"], towns["people"] * aim.seeks_uptime * ~(towns["is_hub"] & problem.links_hubs), base.node_count
    ).astype(float)
    if len(protected) or aim.seeks_uptime:
        is_beside = runs_beside(problem, solution.used_edges)
        edge_cost = base.edge_cost * np.where(is_beside, TUNING.beside_surcharge, 1)
        edge_cost[held.used_edges] *= _TOKEN_SHARE
        base = replace(base, edge_cost=edge_cost)
    is_protected = np.isin(np.arange(base.node_count), protected)
    further_hubs = tuple(np.setdiff1d(problem.hub_nodes, [root]).tolist()) if problem.links_hubs else ()
    risk_price = TUNING.ring_trench_share * aim.price * aim.seeks_uptime * problem.rules.hours_per_m
    crossing_m = 0.0 if problem.ground is None else 2 * problem.rules.separation_m
    coincidence = problem.rules.hours_per_m / HOURS_A_YEAR
    return RingProblem(base, root, is_protected, longest, weight, crossing_m, further_hubs, risk_price, coincidence)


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
