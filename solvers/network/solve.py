"""Leads the one search through the aims that a problem has: the least cost, the most value, the least downtime."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..common.helper import start_helper
from ..common.kernel import Flags, Floats
from ..common.stop import Stop
from .bounds import cost_bounds, value_bound
from .build import Proposal, is_few, surroundings
from .curves import Curve, downtime_curve, value_curve
from .evaluate import Evaluation, evaluate
from .moves import fit, realise
from .problem import Aim, Problem, changed
from .schedule import keeps_layout, lower_cost, lower_downtime, raise_value
from .search import Bounds, Methods, Search
from .solution import Solution, first_service
from .trees import plant_quickly
from .tuning import TUNING
from .workspace import Workspace


class Spending(NamedTuple):
    budget: float = np.inf
    extra_cost: float | None = None  # the share above the unprotected total that may be spent on uptime


@dataclass
class Result:
    """The best solution, which breaks a rule only if no other was found; and what was learnt on the way to it."""

    solution: Solution
    evaluation: Evaluation
    is_servable: Flags  # by town: some way to serve it keeps the limits
    least_shared_m: Floats  # by demand: what its routes share when everyone is served
    keeps_layout: bool = False  # the method that was asked for chose its trenches
    bounds: Bounds = field(default_factory=Bounds)
    value_bound: float | None = None
    value_curve: Curve = field(default_factory=list)
    cost_to_add: Floats | None = None
    uptime_limit: float | None = None
    downtime_curve: Curve = field(default_factory=list)
    cost_of_keeping: float | None = None

    def take_best(self, search: Search) -> None:
        self.keeps_layout &= search.best is self.solution
        self.solution = search.best
        self.evaluation = search.evaluation


def solve_network(
    problem: Problem, spending: Spending, methods: Methods, stop: Stop, start: Solution | None = None
) -> Result:
    """Find the best design. `start` is what still fits of an earlier one."""
    if spending != Spending() or problem.rules.has_tiers or is_few(problem) or not problem.is_plain:
        start_helper("moves")
    has_extra = spending.extra_cost is not None
    has_kept = problem.edges["is_kept"].any() or (problem.sites["is_kept"] & ~problem.sites["stands"]).any()
    share = 1 / (1 + TUNING.uptime_time * has_extra + TUNING.keeping_time * has_kept)
    limit = spending.budget / (1 + (spending.extra_cost or 0))  # the share for uptime is set aside first
    if start is not None:
        start = start.without_demands(evaluate(problem, start).faulty)
    required = start and start.without(2 * np.flatnonzero(~problem.demands["is_protected"]) + 1)
    result = _serve(problem, limit, methods, stop.portion(share), required, is_bounded=not has_extra)
    true_problem = _knowing(problem.unsteadied(), result)
    if limit < np.inf and problem.is_steadied:  # premiums are no reason to leave money unspent, or to give up
        search = Search(true_problem, Aim(limit), methods, [result.solution])
        search.offer(fit(search, result.solution, search.seed()))
        if not search.evaluation.is_valid:
            raise_value(search, stop.portion(share))
        result.take_best(search)
    if result.evaluation.cost > limit:  # those who are required come before that share
        result.evaluation = evaluate(true_problem, result.solution, Aim(spending.budget))
    if not result.evaluation.is_valid:
        return result
    chosen = _knowing(problem, result).only_serving(result.solution.service)
    if has_kept:
        free = Search(_without_kept(chosen), Aim(), methods, [result.solution])
        lower_cost(free, stop.portion(0.2 if has_extra else 0.95))
        result.cost_of_keeping = max(0.0, result.evaluation.cost - free.evaluation.cost)
    if has_extra:
        _buy_uptime(chosen, result, spending, methods, stop.portion(0.95), start)
    if spending.budget < np.inf:
        _weigh_budget(true_problem, result, spending.budget, stop)
    return result


def _serve(
    problem: Problem, limit: float, methods: Methods, stop: Stop, start: Solution | None, *, is_bounded: bool
) -> Result:
    """Serve everyone for the least or, if that is beyond the limit, gain the most within it."""
    everyone, first_cost = _begin(problem, limit, methods, start)
    is_hopeless = limit < TUNING.hopeless_share * first_cost
    if not is_hopeless or everyone.problem.has_choice:
        share = 0.15 if is_hopeless else 0.45 if limit < first_cost else 0.94
        lower_cost(everyone, stop.portion(share), is_bounded and not is_hopeless)
    found = everyone.evaluation
    result = Result(everyone.best, found, everyone.best.service["is_served"], found.shared_m, keeps_layout(everyone))
    if limit < np.inf:
        result.value_curve = value_curve(everyone.problem, everyone.best)
    if found.is_valid and found.cost <= limit:
        is_whole = result.is_servable[problem.options["town"]].all()
        if is_bounded and is_whole:
            result.bounds = cost_bounds(everyone.problem, everyone.best, everyone.tree_bounds, stop)
    elif limit < np.inf and not len(found.unserved):
        problem = _knowing(everyone.problem, result)
        problem = replace(problem, options=problem.options[result.is_servable[problem.options["town"]]])
        within = Search(problem, Aim(limit), methods)
        for solution in filter(None, (everyone.best, start)):
            proposal = Proposal(solution, solution.used_edges, solution.relays)
            within.offer(realise(within, proposal, Stop(0.0), within.seed()))
        if start is not None:
            within.offer(start)
        raise_value(within, stop.portion(0.85))
        result.take_best(within)
    return result


def _begin(problem: Problem, limit: float, methods: Methods, start: Solution | None) -> tuple[Search, float]:
    """Set up the search for everyone. With a limit or a choice of media, a first solution says what those mean.

    Also returns the cost of that solution, or 0. A limit or a choice that it shows to be idle leaves no trace.
    """
    search = Search(problem, Aim(), methods)
    if start is not None:
        wanted = replace(start, service=np.where(start.service["is_served"], start.service, first_service(problem)))
        search.offer(realise(search, Proposal(wanted, start.used_edges, start.relays), Stop(0.0), search.seed()))
        search.offer(start)
    starts = [found.solution for found in search.pool]
    if limit == np.inf and not problem.has_choice:
        return search, 0.0
    search.offer(plant_quickly(search))
    cost = search.evaluation.cost
    is_served = search.best.service["is_served"][problem.options["town"]]
    is_dear = (problem.options["cost"] > cost) & is_served & search.evaluation.is_valid
    problem = replace(problem, options=problem.options[~is_dear])
    return Search(problem, Aim(), methods, [search.best] if limit < cost or problem.has_choice else starts), cost


def _knowing(problem: Problem, result: Result) -> Problem:
    """Tell a problem how little its protected routes can share, so that no limit is met by protecting less."""
    return replace(problem, demands=changed(problem.demands, least_shared_m=result.least_shared_m))


def _without_kept(problem: Problem) -> Problem:
    sites = changed(problem.sites, is_kept=problem.sites["is_kept"] & problem.sites["stands"])
    return replace(problem, edges=changed(problem.edges, is_kept=False), sites=sites)


def _buy_uptime(
    problem: Problem, result: Result, spending: Spending, methods: Methods, stop: Stop, start: Solution | None
) -> None:
    """Spend a share above the unprotected total on whatever removes the most downtime."""
    solution = result.solution
    plain = result.evaluation
    if problem.demands["is_protected"].any():
        unprotected = replace(problem, demands=changed(problem.demands, is_protected=False))
        search = Search(unprotected, Aim(), methods, [solution.first_routes()])
        lower_cost(search, stop.portion(0.25))
        plain = search.evaluation
    is_everyone = (solution.service["is_served"] == result.is_servable).all()
    limit = min(spending.budget, (1 + (spending.extra_cost or 0)) * plain.cost if is_everyone else np.inf)
    result.uptime_limit = limit
    result.downtime_curve = [(own.cost, own.downtime) for own in (plain, result.evaluation)]
    if result.evaluation.cost >= limit or not result.evaluation.downtime:
        return
    aim = Aim(limit, seeks_uptime=True)
    search = Search(problem, aim._replace(limit=limit + evaluate(problem, solution).premium), methods, [solution])
    if start is not None and (start.service[["is_served", "host"]] == solution.service[["is_served", "host"]]).all():
        search.offer(start)
        search.offer(fit(search, start, search.seed()))
    lower_downtime(search, stop)
    if problem.is_steadied:
        steadiest = search.best
        search = Search(problem.unsteadied(), aim, methods, [solution, steadiest])
        if search.best is not steadiest:
            search.offer(fit(search, steadiest, search.seed()))
    result.downtime_curve += downtime_curve(problem, search.best, result.evaluation.cost)
    result.take_best(search)


def _weigh_budget(problem: Problem, result: Result, budget: float, stop: Stop) -> None:
    """Find what more or less money would gain."""
    solution = result.solution
    is_served = solution.service["is_served"]
    result.value_curve += value_curve(problem, solution)
    result.value_bound = float(problem.towns["value"][np.unique(problem.options["town"])].sum())
    result.cost_to_add = np.full(len(is_served), np.nan)
    if (result.is_servable & ~is_served).any():
        part = surroundings(problem, [solution], np.random.default_rng(0))
        result.cost_to_add = Workspace(part, solution, Aim(), 0).costs_to_add()
        result.value_bound = value_bound(problem, budget, stop)
