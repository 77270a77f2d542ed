"""Starts from the layouts of `civil`: the tree search, the thesis's heuristics, or the exact model."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..civil import CivilProblem, CivilResult, Layout, solve_civil
from ..civil.bounds.combined import least_ratio, lower_bounds
from ..common.errors import NoSolutionError
from ..common.graph import flags_at
from ..common.kernel import Flags
from ..common.paths import shortest_paths
from ..common.stop import Stop
from ..common.threads import THREADS, side_by_side
from ..steiner.trees import pruned
from .build import Proposal, is_few, is_vast
from .moves import realise
from .problem import Problem
from .search import Bounds, Search, titled
from .solution import Solution, first_service
from .tracing import trace_layout
from .tuning import EFFORT, TUNING
from .views import civil_view, demand_nodes, guiding, total_view

_MOST_LAYOUTS = 4  # of the thesis's, which are equipped to find the lowest total (its chapter 7)
_SEARCH_SHARE = 0.9  # of the time; the rest is for routing and equipping


@titled("laying out trenches")
def plant_trees(search: Search, stop: Stop, is_bounded: bool = False) -> Iterator[Solution]:
    """Search afresh for the trenches and shelters of those whom the best solution serves, or else of everyone."""
    problem = search.problem
    is_for_everyone = is_bounded or not search.pool
    start = Solution.of(first_service(problem), {}) if is_for_everyone else search.best.without_routes()
    has_fibre = start.has_fibre
    is_ringed = _is_ringed(problem, has_fibre)
    while True:
        try:
            result = _solve(search, has_fibre, stop, problem.reach, is_ringed=is_ringed, is_bounded=is_bounded)
            break
        except NoSolutionError as error:  # the search is for the others, and the rules then judge these
            stranded = civil_view(problem, has_fibre).pairs[error.item, 0]
            has_fibre = has_fibre & (problem.towns["node"] != stranded)
    count = THREADS if search.methods.design == "auto" else _MOST_LAYOUTS
    if not stop.seconds_left() or is_vast(problem) or is_ringed:
        count = 1
    search.layouts = result.layouts[:count]
    yield from _realise_layouts(search, start, search.layouts, problem.reach, stop)


@titled("trying closer shelters")
def plant_closer(search: Search, stop: Stop, reach: float) -> Iterator[Solution]:
    """Search afresh at a shorter reach, where the sites allow that."""
    start = search.best.without_routes()
    try:
        result = _solve(search, start.has_fibre, stop, reach, is_ringed=_is_ringed(search.problem, start.has_fibre))
    except NoSolutionError:
        return
    search.layouts += result.layouts[:THREADS]
    yield from _realise_layouts(search, start, result.layouts[:THREADS], reach, stop)


def _realise_layouts(
    search: Search, start: Solution, layouts: list[Layout], reach: float, stop: Stop
) -> Iterator[Solution]:
    def realise_layout(layout: Layout, seed: int) -> Solution:
        proposal = Proposal(trace_layout(search.problem, start, layout, reach), layout.edges, layout.shelters)
        return realise(search, proposal, stop, seed)

    at_once = THREADS if stop.time_limit is None else 1  # one may take all the time that is left
    for first in range(0, len(layouts), at_once):
        if not first or stop.seconds_left():
            some = layouts[first : first + at_once]
            yield from side_by_side(realise_layout, some, search.seeds(len(some)))


def plant_quickly(search: Search, stop: Stop) -> Solution:
    """Make a first solution for everyone, with no search."""
    quick = Search(search.problem, search.aim, search.methods._replace(design="auto"))
    return next(plant_trees(quick, stop.expired()))


def _solve(
    search: Search, has_fibre: Flags, stop: Stop, reach: float, *, is_ringed: bool, is_bounded: bool = False
) -> CivilResult:
    """Find layouts and, if asked, give the search their bounds."""
    problem = search.problem
    method = search.methods.design
    seed = search.methods.seed
    reach = min(reach, problem.reach)
    stop = stop.less_overhead().portion(_SEARCH_SHARE)
    civil = replace(civil_view(problem, has_fibre), reach=reach)
    total = replace(total_view(problem, has_fibre), reach=reach)
    # The thesis's methods keep the civil prices, unless some links need no cable.
    is_thesis = method != "auto" and (problem.edges["cable_m"] >= problem.length).all()
    guide = guiding(civil if is_thesis else total, problem, has_fibre)
    is_steadied = problem.is_steadied
    chosen_effort = EFFORT.chosen_tree if search.aim.limit < np.inf or search.aim.seeks_profit else 1.0
    result = solve_civil(
        civil,
        method,
        stop=stop.portion(0.7 if is_steadied and is_bounded else 1),
        seed=seed,
        guide=None if guide is civil else guide,
        is_bounded=is_bounded and not is_steadied,
        anneals_routes=not (is_few(problem) or is_ringed),
        effort=EFFORT.ringed_tree if is_ringed else chosen_effort,
    )
    if is_bounded and is_steadied and len(civil.pairs):  # a bound at prices with premiums would say little
        own, guided = lower_bounds(civil, total, result.best, stop, seed)
        result, guide = replace(result, lower_bound=max(own, result.lower_bound), guide_bound=guided), total
    if is_bounded:
        known = ((result.lower_bound, civil), (result.guide_bound, guide))
        search.tree_bounds = Bounds(result.lower_bound, max(_carried(*bound, total) for bound in known))
    return result


def _is_ringed(problem: Problem, has_fibre: Flags) -> bool:
    """Tell whether rings will replace much of a large tree, as the protected demands' ways are so much of all."""
    demands, ends = demand_nodes(problem, has_fibre)
    is_protected = problem.demands["is_protected"][demands]
    if is_few(problem) or not is_protected.any():
        return False
    via = shortest_paths(
        problem.graph, problem.length, ends[:1, 1] if problem.rules.has_pairs else problem.hub_nodes
    ).via
    ways = via[via >= 0]
    own, every = (pruned(problem.ends, ways, flags_at(len(via), nodes)) for nodes in (ends[is_protected], ends))
    return bool(problem.length[own].sum() > TUNING.ringed_share * problem.length[every].sum())


def _carried(bound: float, own: CivilProblem, other: CivilProblem) -> float:
    """Carry a bound over to other prices."""
    if own is other:
        return bound
    return bound * least_ratio(
        np.append(other.edge_cost, other.shelter_cost), np.append(own.edge_cost, own.shelter_cost)
    )
