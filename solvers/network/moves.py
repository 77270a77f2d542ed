"""The moves that work on a whole solution at true prices, and the way from a proposal to one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..common.stop import Stop
from ..common.threads import THREADS, side_by_side
from ..loading.problem import OVERLOAD_PENALTY
from ..loading.solve import Method as LoadingMethod
from ..loading.solve import first_loading, improved_loading
from .build import Proposal, complete, follow, is_few, is_vast, surroundings
from .equip import Equipping
from .evaluate import evaluate
from .problem import Aim, Problem, changed
from .search import Search, titled
from .solution import Solution
from .tuning import EFFORT, TUNING
from .workspace import Workspace


def realise(search: Search, proposal: Proposal, stop: Stop, seed: int) -> Solution:
    """Route and equip a proposal, add what the rules ask beyond it, and fit it to the limit."""
    with stop.timing_overhead():
        return _realise(search, proposal, stop, seed)


def _realise(search: Search, proposal: Proposal, stop: Stop, seed: int) -> Solution:
    problem = search.problem
    followed = follow(problem, proposal, search.aim, seed)
    equipped = equip_quickly(search, followed, stop, seed)
    if problem.has_leases and len(evaluate(problem, equipped).overloaded):
        # A denser technology may spare digging.
        equipped = equip_further(problem, equipped, search.methods.loading, stop.portion(0.5), seed)
    # A ring within the limit may be hard to find a second time.
    has_limits = np.isfinite(problem.demands["max_ring_m"]).any()
    known = search.best.used_edges if search.pool and has_limits else proposal.edges[:0]
    completed = complete(problem, proposal, equipped, known, seed)
    if completed is not equipped:
        completed = equip_quickly(search, completed, stop, seed)
    # What is left for uptime is better spent by the next ring search than on single second routes.
    has_allowance = search.aim.seeks_uptime and not search.aim.price
    has_room = has_allowance and evaluate(problem, completed, search.aim).is_valid
    return completed if has_room else fit(search, completed, seed)


def equip_quickly(search: Search, solution: Solution, stop: Stop, seed: int) -> Solution:
    """Equip a solution well enough to compare it with others. The thesis's method has its way unless it overloads."""
    if not len(solution.hops):
        return solution
    method = search.methods.loading
    equipping = Equipping(search.problem, solution, method)
    own = equipping.loading()
    found = first_loading(equipping.problem, method, stop, seed)
    margin = OVERLOAD_PENALTY / 2 if method == "tabu" else 0
    return equipping.solution(found) if found.cost < own.cost + margin else solution


def equip_further(
    problem: Problem, solution: Solution, method: LoadingMethod, stop: Stop, seed: int, effort: float = 1.0
) -> Solution:
    """Search on from a solution's own equipment."""
    equipping = Equipping(problem, solution, method)
    return equipping.solution(improved_loading(equipping.problem, equipping.loading(), method, stop, seed, effort))


def fit(search: Search, solution: Solution, seed: int) -> Solution:
    """Shed what the limit cannot hold, and add what it can. What has a price must also be worth it."""
    if search.aim == Aim():
        return solution
    workspace = Workspace(
        surroundings(search.problem, [solution], np.random.default_rng(seed)), solution, search.aim, seed
    )
    workspace.fit(search.aim.limit)
    return workspace.finish()


@titled("choosing equipment")
def reequip(search: Search, stop: Stop) -> Iterator[Solution]:
    """Search further for the equipment of the best solutions."""
    effort = 1.0 if is_few(search.problem) or stop.time_limit else EFFORT.many_equipped

    def equip(solution: Solution, seed: int) -> Solution:
        return fit(search, equip_further(search.problem, solution, search.methods.loading, stop, seed, effort), seed)

    if len(search.best.hops) and search.methods.loading != "tabu":
        solutions = [found.solution for found in search.pool if len(found.solution.hops)]
        seeds = search.seeds(1 if is_vast(search.problem) else THREADS)
        yield from side_by_side(equip, solutions * THREADS, seeds)


@titled("improving routes")
def rework(search: Search, stop: Stop, warmth: float = 1.0, effort: float = 1.0) -> Iterator[Solution]:
    """Ruin and recreate the best solutions, part by part."""
    solutions = [found.solution for found in search.pool]
    part = surroundings(search.problem, solutions, search.random)
    work = effort * _work(search.problem)

    def anneal(solution: Solution, seed: int, heat: float) -> Solution:
        workspace = Workspace(part, solution, search.aim, seed)
        workspace.anneal(stop.portion(0.9), work, heat)
        if search.aim.seeks_uptime and stop.seconds_left():
            workspace.straighten()
        if search.aim != Aim():
            workspace.fit(search.aim.limit)
        if search.methods.loading == "tabu":
            return fit(search, equip_quickly(search, workspace.finish(), stop, seed), seed)
        return workspace.finish()

    if len(search.problem.demands):
        _ = part.model  # once, for both threads
        seeds = search.seeds(THREADS)
        yield from side_by_side(anneal, solutions * THREADS, seeds, (warmth / 3, warmth))


@titled("fitting in one more community")
def serve_one_more(search: Search, stop: Stop) -> Iterator[Solution]:
    """Require one of the towns that would add least, and rework the whole, which may then fit the limit."""
    problem = search.problem
    best = search.best
    part = surroundings(problem, [best], search.random)
    costs = Workspace(part, best, Aim(), search.seed()).costs_to_add()
    towns = [town for town in np.argsort(costs)[:THREADS].tolist() if np.isfinite(costs[town])]

    def anneal(town: int, seed: int) -> Solution:
        is_wanted = best.service["is_served"] | (np.arange(len(costs)) == town)
        options = problem.options[is_wanted[problem.options["town"]]]
        wanted = replace(problem, towns=changed(problem.towns, is_required=is_wanted), options=options)
        workspace = Workspace(replace(part, whole=wanted), best, Aim(), seed)
        workspace.anneal(stop.portion(0.8), _work(problem) / 2, 0.5)
        solution = workspace.finish()
        return fit(search, equip_quickly(search, solution, stop, seed), seed)

    yield from side_by_side(anneal, towns, search.seeds(len(towns)))


def _work(problem: Problem) -> float:
    return min(TUNING.most_rework, TUNING.rework_a_pair * len(problem.demands) ** 2)
