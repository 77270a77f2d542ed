"""Searches for layouts, and hands the best on with their routes."""

from dataclasses import dataclass

import numpy as np

from ...solvers.civil import CivilProblem, Layout, solve_civil
from ...solvers.civil.repair import repair_layout, without_edges
from ...solvers.common.errors import NoSolutionError, TooLargeError
from ...solvers.common.kernel import Flags
from ..config import Config
from ..model.attached import Attached
from ..model.routes import Routed
from ..support.errors import InfeasibleError, InputError
from ..support.interrupt import interruptible
from ..support.report import Report
from .problem import civil_problem, guiding_problem
from .routes import route_layout

_MOST_LAYOUTS = 6
_REPAIR_SHARE = 0.1  # of the time limit


@dataclass(frozen=True)
class Civil:
    """The best layouts, cheapest first, and a bound under the civil cost of any design."""

    problem: CivilProblem  # at the prices that guided the search
    candidates: list[Routed]
    lower_bound: float | None


def choose_civil(attached: Attached, config: Config, report: Report) -> Civil:
    """Choose the trenches, the shelters and the routes through them."""
    problem = civil_problem(attached, config)
    guide = guiding_problem(problem, attached, config)
    with interruptible(config.design.time_limit_s, report) as stop:
        try:
            result = solve_civil(
                problem,
                config.design.method,
                stop=stop,
                seed=config.design.seed,
                guide=None if guide is problem else guide,
            )
        except NoSolutionError as error:
            stranded = int(np.flatnonzero(attached.node == problem.pairs[error.item, 0])[0])
            raise InfeasibleError(
                f"{attached.communities.label(stranded)} has no route within design.reach_km. Raise it."
            ) from None
        except TooLargeError as error:
            raise InputError(f'design.method = "exact": {error} Use "auto", which also gives a bound.') from None
    candidates = [route_layout(attached, layout, config) for layout in result.layouts[:_MOST_LAYOUTS]]
    return Civil(guide, candidates, _whole_bound(result.lower_bound, attached, config))


def without_links(
    attached: Attached, civil: Civil, layout: Layout, barred: Flags, config: Config, report: Report
) -> Civil | None:
    """Mend a layout so that it uses none of the barred edges. Returns None if nothing leads round them."""
    problem = without_edges(civil.problem, barred)
    with interruptible(config.design.time_limit_s, report) as stop:
        try:
            mended = repair_layout(problem, layout, stop.portion(_REPAIR_SHARE), config.design.seed)
        except NoSolutionError:
            return None
    return Civil(problem, [route_layout(attached, mended, config)], civil.lower_bound)


def _whole_bound(bound: float, attached: Attached, config: Config) -> float | None:
    """Add the required shelters to the solver's bound, where that holds for every design."""
    # Pairs that pass through tiers are all joined to the hub, which a cheaper design might not need to do.
    if attached.demands.are_given and attached.demands.has_tiers:
        return None
    return bound + config.costs.shelter * len(np.setdiff1d(attached.required_shelters, attached.existing_shelters))
