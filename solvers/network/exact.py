"""Hands a solution to the models that prove it: of its loading, and for a small problem of everything at once."""

from typing import NamedTuple

import numpy as np

from ..common.stop import Stop
from ..joint.model import solve_joint
from ..joint.problem import JointProblem, Traffic, all_links
from ..loading.problem import KBPS_PER_GBPS
from ..loading.solve import Method, proven_loading
from .equip import Equipping, trenches_view
from .evaluate import evaluate
from .problem import NONE, Problem
from .solution import Hop, Solution
from .views import civil_view, fixed_costs

_MOST_SECONDS = 600  # without a time limit, since a proof may never come


class LoadingProof(NamedTuple):
    """The cost of cables and equipment, with the shelters that the model added or saved; and a bound on that."""

    cost: float
    bound: float | None


def model_loading(problem: Problem, solution: Solution, method: Method, stop: Stop) -> tuple[Solution, LoadingProof]:
    """Bound any loading of a solution's ways. The exact method also improves it, unless that takes more of a limit."""
    if not len(solution.hops):
        return solution, LoadingProof(0.0, 0.0)
    equipping = Equipping(problem.unsteadied(), solution, method)
    start = equipping.loading()
    proven = proven_loading(equipping.problem, start, method, stop)
    cost = start.cost
    if proven.cost < cost:
        better = equipping.solution(proven)
        before, after = evaluate(problem, solution), evaluate(problem, better)
        if after.rank < before.rank and after.spent <= before.spent:
            solution, cost = better, proven.cost
    bound = None if proven.lower_bound is None else proven.lower_bound - equipping.shelter_cost
    return solution, LoadingProof(cost - equipping.shelter_cost, bound)


def joint_problem(problem: Problem) -> JointProblem:
    """State a problem with neither tiers nor protection. Raises TooLargeError if the model cannot hold it."""
    civil = civil_view(problem, problem.fibre_options != NONE)
    node = problem.towns["node"].tolist()
    hubs = frozenset(problem.hub_nodes.tolist())
    traffic = [
        Traffic(node[origin], hubs if destination == NONE else frozenset({node[destination]}), kbps / KBPS_PER_GBPS)
        for origin, destination, kbps in problem.demands[["origin", "destination", "kbps"]].tolist()
    ]
    trenches = trenches_view(problem, civil.shelter_cost)
    rules = problem.rules
    joint = JointProblem(
        trenches, civil.edge_cost, traffic, problem.catalogue, rules.max_delay, not rules.cables_by_link
    )
    all_links(joint)
    return joint


def model_jointly(
    problem: Problem, solution: Solution, loading: LoadingProof, stop: Stop
) -> tuple[Solution, LoadingProof, float]:
    """Take the joint model's design if it is the cheaper. Also returns its bound on the total."""
    if not len(problem.demands):
        return solution, loading, 0.0
    routes, bound = solve_joint(joint_problem(problem), stop.at_most(_MOST_SECONDS))
    bound = bound + fixed_costs(problem, solution.has_fibre)[1] if np.isfinite(bound) else 0.0
    if routes is not None:
        modelled = Solution.of(
            solution.service, {2 * demand: [Hop(*hop) for hop in hops] for demand, hops in enumerate(routes)}
        )
        if (found := evaluate(problem, modelled)).rank < evaluate(problem, solution).rank:
            return modelled, LoadingProof(found.costs["cable"] + found.costs["equipment"], None), bound
    return solution, loading, bound
