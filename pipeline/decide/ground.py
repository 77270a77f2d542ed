"""Lays a solution on the ground, in the terms that the layers are written from."""

from dataclasses import replace

import numpy as np

from ...solvers.network.part import trenches_of
from ...solvers.network.problem import NONE, Problem
from ...solvers.network.result import Result
from ...solvers.network.solution import Hop as SolvedHop
from ...solvers.network.solution import Solution
from ..model.attached import Attached
from ..model.kinds import Kind
from ..model.routes import Equipped, EquippedRoute, Hop
from .changes import kept_m, trench_ids
from .problem import pairs_of

_OVER_BUDGET = "left out by the budget: raise it, or mark this community as required"
_UNPAID = "does not pay: its revenue is worth less than it would cost. Mark it as required to serve it"
_BEYOND_LIMITS = "beyond the limits: no way to serve it keeps design.reach_km and loading.max_delay"


def region_served(attached: Attached, problem: Problem, solution: Solution, result: Result, budget: float) -> Attached:
    """Restate the region with fibre for only those who get it, and the reasons why others get nothing."""
    service = solution.service
    has_fibre = solution.has_fibre
    demands = replace(
        attached.demands,
        backbone=attached.demands.backbone & has_fibre,
        radio={link.town: link for link in attached.choices.radio if service["host"][link.town] == link.host},
    )
    left_out = np.setdiff1d(problem.options["town"], np.flatnonzero(service["is_served"])).tolist()
    reasons = {town: _reason(problem, result, budget, town) for town in left_out}
    node = np.where(has_fibre, attached.node, -1)
    return replace(attached, node=node, demands=demands, reasons=attached.reasons | reasons)


def _reason(problem: Problem, result: Result, budget: float, town: int) -> str:
    if not result.is_servable[town]:
        return _BEYOND_LIMITS
    if not problem.value_price:
        return _OVER_BUDGET
    cost = np.inf if result.cost_to_add is None else result.cost_to_add[town]
    is_affordable = result.evaluation.spent + cost <= budget
    return _OVER_BUDGET if cost < problem.value_price * problem.towns["value"][town] and not is_affordable else _UNPAID


def lay_out(attached: Attached, problem: Problem, solution: Solution, loading: tuple[float, float | None]) -> Equipped:
    """Merge a solution's edges into trenches, and lead its routes through those."""
    graph = attached.graph
    part = trenches_of(problem, solution)
    trenches, trench_of_edge = graph.merged(np.sort(part.chains.edges), graph.vertex_of_node[part.nodes])
    trench_of = trench_of_edge[part.chains.edges[part.chains.first[:-1]]].tolist()
    dug = part.chains.edges
    joins = graph.chains.ends[dug[graph.kind[dug] == Kind.JOIN]].min(axis=1)
    vertex = graph.vertex_of_node[part.nodes].tolist()
    hub_at = {int(attached.vertex[hub]): hub for hub in attached.hubs[::-1].tolist()}
    host = solution.service["host"]
    found = part.shrink(solution).routes()
    routes = []
    for demand, (origin, destination, gbps) in enumerate(pairs_of(attached)):
        for route in filter(found.__contains__, (2 * demand, 2 * demand + 1)):
            hops = [_on_the_ground(hop, vertex, trench_of) for hop in found[route]]
            end = hub_at[hops[-1].end] if problem.demands["destination"][demand] == NONE else destination
            routes.append(EquippedRoute(origin, end, gbps, hops, bool(route % 2)))
        if host[origin] not in (origin, NONE) and attached.is_hub[host[origin]]:
            routes.append(EquippedRoute(origin, int(host[origin]), gbps, []))
    home = solution.service["home"]
    homes = {town: int(home[host[town]]) for town in np.flatnonzero(host != NONE).tolist() if problem.rules.has_tiers}
    start = attached.start if attached.keeps_to_start else None
    ids = trench_ids(start, trench_of_edge, graph.length_m)
    is_served = solution.service["is_served"].copy()
    kept = start and kept_m(start, trench_of_edge, graph.length_m)
    return Equipped(trenches, ids, joins, routes, homes, is_served, *loading, kept)


def _on_the_ground(hop: SolvedHop, vertex: list[int], trench_of: list[int]) -> Hop:
    """Restate a hop by its vertices and its trenches. The joins that it passes are no trenches."""
    trenches = [trench_of[edge] for edge in hop.way.edges]
    return Hop(
        start=vertex[hop.way.nodes[0]],
        end=vertex[hop.way.nodes[-1]],
        technology=hop.technology,
        trenches=tuple(trench for trench in trenches if trench != NONE),
        amplifiers=tuple(vertex[site] for site in hop.sites),
        places=tuple(place - trenches[:place].count(NONE) for place in hop.amplifiers),
    )
