"""Searches for layouts, and hands the best on with their routes."""

from dataclasses import dataclass

import numpy as np

from ...solvers.civil import CivilProblem, CivilResult, Layout, solve_civil
from ...solvers.civil.auto.sites import place_shelters
from ...solvers.civil.bounds.combined import least_ratio
from ...solvers.civil.bounds.covering import shelter_bound
from ...solvers.civil.repair import repair_layout, without_edges
from ...solvers.common.errors import NoSolutionError, TooLargeError
from ...solvers.common.kernel import Flags, Ints
from ...solvers.common.stop import Stop
from ...solvers.common.threads import THREADS, side_by_side
from ...solvers.rings.bound import ring_bound
from ..config import Config
from ..model.attached import Attached
from ..model.routes import Bounds, Routed, Scheme
from ..support.errors import InputError, UnservableError
from .problem import civil_problem, fixed_costs, guiding_problem, total_problem
from .resilient import Resilient, needs_more_than_a_tree
from .routes import route_scheme
from .tiers import with_named_homes
from .wayfinder import Wayfinder, shared_edges

_MOST_LAYOUTS = 4
_MANY_DEMANDS = 1000  # beyond this, layouts differ too little for their loading to be worth comparing
_MOST_OFFERED = {"tabu": 0, "auto": 60, "exact": 100}
# Shares of the time that is left.
_REPAIR_SHARE = 0.1
_TREE_SHARE = 0.25
_BOUND_SHARE = 0.1


@dataclass(frozen=True)
class Civil:
    """The best layouts with their routes, cheapest first, and what is proven of any design."""

    problem: CivilProblem  # at the prices that guided the search
    candidates: list[Routed]
    bounds: Bounds


def choose_civil(attached: Attached, config: Config, stop: Stop, *, is_bounded: bool = True) -> Civil:
    """Choose the trenches, the shelters and the routes through them."""
    problem = civil_problem(attached, config)
    total = total_problem(problem, attached, config)
    guide = guiding_problem(problem, total, attached, config)
    is_tree = not needs_more_than_a_tree(attached, config)
    result = _solved(attached, problem, guide, config, stop if is_tree else stop.portion(_TREE_SHARE), is_bounded)
    bounds = Bounds(result.lower_bound, _least_total(result, problem, guide, total))
    if is_tree:
        layouts = [
            guide.repriced(layout)
            for layout in result.layouts[: _MOST_LAYOUTS if len(problem.pairs) <= _MANY_DEMANDS else THREADS]
        ]
        schemes = [Scheme(with_named_homes(attached, guide, layout)) for layout in layouts]
    else:
        resilient = Resilient(attached, guide, config)
        schemes = [resilient.cheapest(result.best.edges, stop.portion(1 - _BOUND_SHARE))]
        if is_bounded:
            bounds = _with_protection(bounds, (problem, total), attached, resilient.wayfinder, schemes[0], stop)
    candidates = [
        route_scheme(attached, scheme, config, offered=_on_offer(attached, scheme, config)) for scheme in schemes
    ]
    return Civil(guide, candidates, _whole_bounds(*bounds, attached, config) if is_bounded else Bounds(None, None))


def _on_offer(attached: Attached, scheme: Scheme, config: Config) -> Ints:
    """Offer the loading every site along a small layout. In a large one it picks the few that promise most."""
    nodes = np.unique(attached.graph.ends[scheme.layout.edges])
    return nodes if len(nodes) <= _MOST_OFFERED[config.loading.method] else nodes[:0]


def civil_along(attached: Attached, edges: Ints, config: Config) -> Civil:
    """Place shelters and routes along given trenches, with no search but for what those lack."""
    problem = civil_problem(attached, config)
    guide = guiding_problem(problem, total_problem(problem, attached, config), attached, config)
    if needs_more_than_a_tree(attached, config):
        scheme = Resilient(attached, guide, config).mended(edges)
    else:
        scheme = Scheme(with_named_homes(attached, guide, _sheltered(attached, guide, edges, config)))
    return Civil(guide, [route_scheme(attached, scheme, config)], Bounds(None, None))


def _sheltered(attached: Attached, problem: CivilProblem, edges: Ints, config: Config) -> Layout:
    if not len(problem.pairs):
        return problem.layout_of([])
    try:
        layout = place_shelters(problem, edges, int(attached.roots[0]))
        return layout or repair_layout(problem, problem.layout(edges, edges[:0]), Stop(), config.design.seed)
    except NoSolutionError as error:
        raise _stranded(attached, problem, error) from None


def _with_protection(
    bounds: Bounds,
    problems: tuple[CivilProblem, CivilProblem],
    attached: Attached,
    finder: Wayfinder,
    scheme: Scheme,
    stop: Stop,
) -> Bounds:
    """Raise the bounds to those of any design whose protected routes share no other trenches than the scheme's do."""
    protected = [ends for ends in finder.ends if finder.is_protected(ends)]
    if not protected:
        return bounds
    pairs = attached.joined_node[attached.node[protected]]
    may_share = shared_edges(scheme.ways, len(attached.graph.ends))

    def raised(problem: CivilProblem, known: float) -> float:
        return max(known, ring_bound(problem, pairs, may_share, stop.portion(0.6), 0) + shelter_bound(problem, stop))

    return Bounds(*side_by_side(raised, problems, bounds))


def without_links(
    attached: Attached, civil: Civil, layout: Layout, barred: Flags, config: Config, stop: Stop
) -> Civil | None:
    """Mend a layout so that it uses none of the barred edges. Returns None if nothing leads round them."""
    problem = without_edges(civil.problem, barred)
    try:
        mended = repair_layout(problem, layout, stop.portion(_REPAIR_SHARE), config.design.seed)
    except NoSolutionError:
        return None
    scheme = Scheme(with_named_homes(attached, problem, mended))
    if needs_more_than_a_tree(attached, config):
        scheme = Resilient(attached, problem, config).mended(
            np.union1d(mended.edges, layout.edges[~barred[layout.edges]])
        )
    return Civil(problem, [route_scheme(attached, scheme, config)], civil.bounds)


def _solved(
    attached: Attached, problem: CivilProblem, guide: CivilProblem, config: Config, stop: Stop, is_bounded: bool
) -> CivilResult:
    design = config.design
    method = "auto" if design.method == "joint" else design.method
    try:
        return solve_civil(
            problem,
            method,
            stop=stop,
            seed=design.seed,
            guide=None if guide is problem else guide,
            is_bounded=is_bounded,
        )
    except NoSolutionError as error:
        raise _stranded(attached, problem, error) from None
    except TooLargeError as error:
        raise InputError(f'design.method = "exact": {error} Use "auto", which also gives a bound.') from None


def _stranded(attached: Attached, problem: CivilProblem, error: NoSolutionError) -> UnservableError:
    community = int(np.flatnonzero(attached.node == problem.pairs[error.item, 0])[0])
    return UnservableError(
        f"{attached.communities.label(community)} has no route within design.reach_km, with no shelter in water. "
        "Raise it, or make a community on its side a hub.",
        community,
    )


def _least_total(result: CivilResult, problem: CivilProblem, guide: CivilProblem, total: CivilProblem) -> float:
    """Carry both of the solver's bounds over to the prices of the total."""

    def prices(of: CivilProblem) -> np.ndarray:
        return np.append(of.edge_cost, of.shelter_cost)

    known = ((result.lower_bound, problem), (result.guide_bound, guide))
    return max(bound if own is total else bound * least_ratio(prices(total), prices(own)) for bound, own in known)


def _whole_bounds(civil: float | None, total: float | None, attached: Attached, config: Config) -> Bounds:
    """Add what is in every design to the solver's bounds, where those hold."""
    # Pairs that pass through tiers are all joined to the hub, which a cheaper design might not need to do.
    if civil is None or total is None or (attached.demands.are_given and attached.demands.has_tiers):
        return Bounds(None, None)
    fixed_civil, fixed_total = fixed_costs(attached, config)
    return Bounds(civil + fixed_civil, total + fixed_total)
