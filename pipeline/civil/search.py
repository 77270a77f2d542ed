"""Searches for layouts, and hands the best on with their routes."""

from dataclasses import dataclass

import numpy as np

from ...solvers.civil import CivilProblem, CivilResult, Layout, solve_civil
from ...solvers.civil.repair import repair_layout, without_edges
from ...solvers.common.errors import NoSolutionError, TooLargeError
from ...solvers.common.kernel import Flags
from ...solvers.common.stop import Stop
from ..config import Config
from ..model.attached import Attached
from ..model.routes import Bounds, Routed, Scheme
from ..support.errors import InfeasibleError, InputError
from .problem import civil_problem, fixed_costs, guiding_problem, total_problem
from .routes import route_scheme
from .tiers import with_named_homes

_MOST_LAYOUTS = 6
_REPAIR_SHARE = 0.1  # of the time that is left


@dataclass(frozen=True)
class Civil:
    """The best layouts with their routes, cheapest first, and what is proven of any design."""

    problem: CivilProblem  # at the prices that guided the search
    candidates: list[Routed]
    bounds: Bounds


def choose_civil(attached: Attached, config: Config, stop: Stop) -> Civil:
    """Choose the trenches, the shelters and the routes through them."""
    problem = civil_problem(attached, config)
    total = total_problem(problem, attached, config)
    guide = guiding_problem(problem, total, attached, config)
    result = _solved(attached, problem, guide, config, stop)
    total_bound = result.guide_bound if guide is total else result.lower_bound * _least_ratio(total, problem)
    layouts = [with_named_homes(attached, guide, guide.repriced(layout)) for layout in result.layouts[:_MOST_LAYOUTS]]
    candidates = [route_scheme(attached, Scheme(layout), config) for layout in layouts]
    return Civil(guide, candidates, _whole_bounds(result.lower_bound, total_bound, attached, config))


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
    return Civil(problem, [route_scheme(attached, scheme, config)], civil.bounds)


def _solved(attached: Attached, problem: CivilProblem, guide: CivilProblem, config: Config, stop: Stop) -> CivilResult:
    design = config.design
    try:
        return solve_civil(
            problem, design.method, stop=stop, seed=design.seed, guide=None if guide is problem else guide
        )
    except NoSolutionError as error:
        stranded = int(np.flatnonzero(attached.node == problem.pairs[error.item, 0])[0])
        raise InfeasibleError(
            f"{attached.communities.label(stranded)} has no route within design.reach_km, with no shelter in water. "
            "Raise it, or make a community on its side a hub."
        ) from None
    except TooLargeError as error:
        raise InputError(f'design.method = "exact": {error} Use "auto", which also gives a bound.') from None


def _least_ratio(dearer: CivilProblem, problem: CivilProblem) -> float:
    """Find the factor by which every price is at least higher, and so the cost of any layout."""
    own = np.append(problem.edge_cost, problem.shelter_cost)
    is_priced = (own > 0) & np.isfinite(own)
    ratios = np.append(dearer.edge_cost, dearer.shelter_cost)[is_priced] / own[is_priced]
    return float(ratios.min()) if len(ratios) else 1.0


def _whole_bounds(civil: float, total: float, attached: Attached, config: Config) -> Bounds:
    """Add what is in every design to the solver's bounds, where those hold."""
    # Pairs that pass through tiers are all joined to the hub, which a cheaper design might not need to do.
    if attached.demands.are_given and attached.demands.has_tiers:
        return Bounds(None, None)
    fixed_civil, fixed_total = fixed_costs(attached, config)
    return Bounds(civil + fixed_civil, total + fixed_total)
