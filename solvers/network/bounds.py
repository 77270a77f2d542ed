"""What is proven of any design. A bound for a freer problem holds too, so the best of those that apply is taken."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..civil import CivilProblem
from ..civil.bounds.combined import shelter_bounds, trench_bounds
from ..civil.bounds.trenches import trench_bound
from ..common.graph import flags_at, union_of
from ..common.kernel import Flags, Floats
from ..common.stop import Stop
from ..common.threads import both
from ..coverage.search import CoverageSearch
from ..rings.bound import ring_bound
from .build import is_few
from .problem import NONE, Allowances, Problem
from .search import Bounds
from .solution import Solution
from .tuning import EFFORT, TIME, TUNING
from .views import civil_view, coverage_view, demand_nodes, fixed_costs, pairs_of, total_view


def cost_bounds(problem: Problem, solution: Solution, tree_bounds: Bounds, stop: Stop) -> Bounds:
    """Bound any design that serves everyone, and whose protected routes share no other trenches than this one's do.

    `tree_bounds` is on giving fibre to every town that trenches reach, beyond what is in every design.
    """
    if not is_bounded_by_tree(problem, solution):
        return Bounds()
    option_count = np.bincount(problem.options["town"], minlength=len(problem.towns))
    needs_fibre = (problem.fibre_options != NONE) & (option_count == 1)
    has_choice = problem.has_choice
    least = Bounds(0.0, 0.0) if has_choice else tree_bounds
    is_late = stop.seconds_left() < stop.overhead / 4 and tree_bounds.total is not None and not is_few(problem)
    share = stop.portion(0.6 if has_choice else 1)
    further = np.zeros(2) if is_late else _further_bounds(problem, solution, needs_fibre, share)
    least = np.maximum([least.civil or 0.0, least.total or 0.0], further)
    civil, total = (least + fixed_costs(problem, needs_fibre)).tolist()
    total += _least_wireless(problem)
    if not has_choice:
        return Bounds(civil, total)
    everyone = coverage_view(problem)
    everyone = replace(everyone, value=0 * everyone.value, is_required=option_count > 0)
    return Bounds(None, max(total, CoverageSearch(everyone, 0).least_cost(stop) + _of_hubs(problem)))


def is_bounded_by_tree(problem: Problem, solution: Solution) -> bool:
    """Tell whether the bounds for everyone say anything of a solution."""
    if problem.rules.has_pairs and problem.rules.has_tiers:  # a design need not join all pairs, as their tree does
        return False
    return problem.is_served_by(solution.service)


def has_ring_bound(problem: Problem) -> bool:
    """Tell whether a large problem's bound on rings covers every town, so that it needs none on its tree."""
    nodes = problem.towns["node"][problem.demands["origin"][problem.demands["is_protected"]]]
    is_away = problem.sites["to_hub_m"][nodes[nodes != NONE]] > 0
    return bool(is_away.any()) and not (problem.rules.has_pairs or is_few(problem))


def value_bound(problem: Problem, limit: float, stop: Stop) -> float | None:
    """Bound the value of any design within a limit: where value is money, less what it must pay for."""
    if problem.rules.has_pairs:
        return None
    if problem.value_price:
        return _profit_bound(problem, limit, stop) / problem.value_price
    problem = _at_least(problem, problem.budgeted)
    view = coverage_view(problem)
    required = problem.towns["value"][view.is_required].sum()
    return float(required + CoverageSearch(view, 0).upper_bound(limit - _of_hubs(problem) + 0.01, stop))


def _profit_bound(problem: Problem, limit: float, stop: Stop) -> float:
    """Lift the limit, and charge a toll on what it counts instead. Any toll gives a bound, which is convex in it."""
    best = np.inf
    for toll in (0.0, *TUNING.limit_tolls * (limit < np.inf)):
        price = problem.value_price / (1 + toll)
        mixed = np.average([problem.lifetime, problem.budgeted], axis=0, weights=(1, toll))
        priced = _at_least(problem, Allowances(*mixed))
        view = coverage_view(priced)
        least = CoverageSearch(replace(view, value=price * view.value), 0).least_cost(stop.portion(0.5))
        profit = price * problem.towns["value"][np.unique(problem.options["town"])].sum() - least - _of_hubs(priced)
        bound = (1 + toll) * profit + (toll and toll * limit)
        if bound >= best:
            break
        best = bound
    return float(best)


def _at_least(problem: Problem, allowances: Allowances) -> Problem:
    """Price with some allowances, but not with crossings: two edges that are dug may count the same one."""
    return problem.with_allowances(allowances._replace(crossing=0.0))


def _of_hubs(problem: Problem) -> float:
    return fixed_costs(problem, problem.towns["is_hub"])[1]


def _least_wireless(problem: Problem) -> float:
    """Add up the cheapest option of each town that no trench reaches."""
    least = np.full(len(problem.towns), np.inf)
    np.minimum.at(least, problem.options["town"], problem.least_option_costs)
    return float(least[np.isfinite(least)].sum())


def _further_bounds(problem: Problem, solution: Solution, has_fibre: Flags, stop: Stop) -> Floats:
    """Bound the trenches and shelters of some towns at civil prices and at the total's, if that can beat the tree's.

    It can where some are protected, and where the search has left much of a time limit.
    """
    demands, ends = demand_nodes(problem, has_fibre)
    protected = ends[problem.demands["is_protected"][demands]]
    is_patient = stop.time_limit is not None and stop.seconds_left() > stop.overhead and not problem.has_choice
    if not (len(protected) or is_patient):
        return np.zeros(2)
    # A shelter that comes with a town's fibre may be there at no cost to these, whoever else gets fibre.
    civil, total = (
        replace(view(problem, problem.fibre_options != NONE), pairs=pairs_of(problem, has_fibre))
        for view in (civil_view, total_view)
    )
    if not len(civil.pairs):
        return np.zeros(2)

    def prove(view: CivilProblem, stop: Stop) -> float:
        if len(protected):
            return ring_bound(view, protected, _shared_edges(problem, solution), stop, 0)
        return trench_bound(view, stop, 0, is_patient=True)

    known = total.layout(solution.used_edges, solution.relays)
    effort = EFFORT.patient_bands if is_patient else 1.0
    stop = stop if len(protected) else stop.portion(TIME.patient_bound)
    trenches = partial(trench_bounds, civil, total, known, stop, prove)
    return np.sum(both(trenches, partial(shelter_bounds, civil, total, known, stop, effort)), axis=0)


def _shared_edges(problem: Problem, solution: Solution) -> Flags:
    """Mark the edges that are in both routes of some protected demand."""
    solution = solution.without_demands(np.flatnonzero(~problem.demands["is_protected"]))
    route = solution.hops["route"].repeat(solution.hops["size"])
    passes = (route // 2) * len(problem.edges) + solution.edges
    common = np.intersect1d(union_of(passes[route % 2 == 0]), union_of(passes[route % 2 == 1]), assume_unique=True)
    return flags_at(len(problem.edges), common % len(problem.edges))
