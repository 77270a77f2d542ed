"""Starts from the coverage search, which chooses who is served and by what."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..civil.auto.sites import place_shelters
from ..common.stop import Stop
from ..coverage.search import CoverageSearch
from .build import Proposal
from .moves import realise
from .problem import Aim, Problem
from .search import Found, Search, titled
from .solution import Solution, service_by
from .views import Overheads, coverage_view, fixed_costs, guiding, own_costs, total_view


@titled("choosing who is served")
def choose_service(search: Search, stop: Stop, rounds: int, *, fills_limit: bool = True) -> Iterator[Solution]:
    """Choose again, at prices at which the best solution would cost what it truly does.

    Unless it `fills_limit`, it chooses those who pay, and the limit is left to be met afterwards.
    """
    problem = search.problem
    best = search.best
    priced = problem.with_allowances(problem.allowances_for(Aim(search.aim.limit) if fills_limit else search.aim))
    budget = search.aim.limit - fixed_costs(priced, problem.towns["is_hub"])[1]
    view = coverage_view(priced, _overheads(problem, search.pool[0]))
    if not fills_limit:
        view = replace(view, value=search.aim.price * view.value)
        budget = None
    elif budget == np.inf:
        view = replace(view, value=0 * view.value, is_required=view.is_required | best.service["is_served"])
        budget = None
    chosen = CoverageSearch(view, search.seed()).best(best.first_routes().used_edges, budget, rounds, stop.portion(0.8))
    if chosen is None:
        return
    start = Solution.of(service_by(problem, chosen.options), {})
    view = guiding(total_view(problem, start.has_fibre), problem, start.has_fibre)
    layout = place_shelters(view, chosen.edges, problem.root) if len(view.pairs) else None
    proposal = Proposal(start, *((layout.edges, layout.shelters) if layout else (chosen.edges, chosen.edges[:0])))
    yield realise(search, proposal, stop, search.seed())


def _overheads(problem: Problem, found: Found) -> Overheads:
    """Spread what a solution costs beyond its least prices over its metres and its protected towns."""
    solution, evaluation = found
    edge_cost = total_view(problem, problem.towns["is_hub"]).edge_cost
    tree = solution.first_routes().used_edges
    protected = np.count_nonzero(problem.demands["is_protected"] & solution.has_fibre[problem.demands["origin"]])
    per_protected = edge_cost[np.setdiff1d(solution.used_edges, tree)].sum() / max(protected, 1)
    known = edge_cost[tree].sum() + own_costs(problem, per_protected)[solution.has_fibre].sum()
    known += (
        fixed_costs(problem, problem.towns["is_hub"])[1] + evaluation.costs["radio"] + evaluation.costs["satellite"]
    )
    return Overheads(
        max(0.0, evaluation.cost - known) / max(problem.length[tree].sum(), problem.reach / 1000), per_protected
    )
