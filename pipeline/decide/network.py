"""Has a region's network designed and proven, and tells the planner what the search could not do as asked."""

from functools import partial

import numpy as np

from ...solvers.common.errors import TooLargeError
from ...solvers.common.stop import Stop
from ...solvers.network.exact import LoadingProof, joint_problem, model_jointly, model_loading
from ...solvers.network.mend import lost_seconds
from ...solvers.network.problem import Problem
from ...solvers.network.result import Result
from ...solvers.network.search import Methods
from ...solvers.network.solution import Solution
from ...solvers.network.solve import Spending, mend_network, solve_network
from ..config import Config
from ..model.attached import Attached
from ..model.outcome import Coverage, Outcome
from ..support.errors import FibreplanError, InputError, counted, some_of
from ..support.money import money
from ..support.report import Report
from .allowances import budget_unit, search_budget
from .ground import lay_out, region_served
from .problem import problem_of
from .refusals import refusal
from .start import earlier_of, holding_on, solution_from, steadied


def design_network(attached: Attached, config: Config, stop: Stop, report: Report) -> tuple[Problem, Result]:
    """Choose who is served, and all that serves them. Raises InfeasibleError if no design keeps the rules."""
    problem = problem_of(attached, config)
    method = config.design.method
    if method == "joint":
        _require_joint(problem)
    on_progress = partial(_show_progress, config, report)
    methods = Methods("auto" if method == "joint" else method, config.loading.method, config.design.seed, on_progress)
    spending = Spending(search_budget(config), config.protection.extra_cost, _outage_price(attached, config, report))
    start = attached.start and solution_from(attached.start, problem, config)
    kept_to = attached.start if attached.keeps_to_start else None
    if kept_to:
        problem = steadied(problem, kept_to, config.design.steadiness)
        problem = holding_on(problem, kept_to, start, config.design.steadiness) if start else problem
        if len(kept_to.design.trenches) and not any(map(len, kept_to.trenches.values())):
            report.warn("No trench of design.start lies along these roads. Is it a design of another region?")
    try:
        result = _mend(attached, problem, start, spending, methods, config, stop, report)
        if result is None:
            result = solve_network(problem, spending, methods, stop, start)
    except TooLargeError as error:
        raise InputError(f'design.method = "exact": {error} Use "auto", which also gives a bound.') from None
    if not result.evaluation.is_valid and stop.interrupted:
        raise FibreplanError("The search was stopped before it had a design that keeps every rule.")
    if not result.evaluation.is_valid:
        raise refusal(attached, problem, result.evaluation, config)
    _tell(result, config, report)
    return problem, result


def prove_loading(attached: Attached, problem: Problem, result: Result, config: Config, stop: Stop) -> Outcome:
    """Bound the cost of the cables and equipment, and let an exact model improve them if one is asked for."""
    solution = result.solution
    bounds = result.bounds
    is_joint = config.design.method == "joint" and not result.is_mended
    if result.is_mended:
        loading = LoadingProof(result.evaluation.costs["cable"] + result.evaluation.costs["equipment"], None)
    else:
        solution, loading = model_loading(
            problem, solution, config.loading.method, stop.portion(0.5 if is_joint else 1)
        )
    if is_joint:
        solution, loading, total = model_jointly(problem, solution, loading, stop)
        bounds = bounds._replace(total=max(bounds.total or 0, total))
    coverage = None
    if result.cost_to_add is not None:
        unit = budget_unit(config)
        curve = [(unit * spent, value) for spent, value in result.value_curve]
        coverage = Coverage(result.value_bound, curve, unit * result.cost_to_add)
    return Outcome(
        region_served(attached, problem, solution, result, search_budget(config)),
        lay_out(attached, problem, solution, loading),
        bounds,
        coverage,
        result.downtime_curve,
        result.cost_of_keeping,
    )


def _mend(
    attached: Attached,
    problem: Problem,
    fitting: Solution | None,
    spending: Spending,
    methods: Methods,
    config: Config,
    stop: Stop,
    report: Report,
) -> Result | None:
    """Change a start only around what has changed, if that is asked for and can be done."""
    if config.design.scope != "changes":
        return None
    if not (attached.start and fitting and attached.keeps_to_start):
        report.warn('design.scope = "changes" needs a design.start, so the whole region was searched.')
        return None
    if _terms_of_rings(attached.start.design.config) != _terms_of_rings(config):
        report.note("The terms of protection have changed everywhere, so the whole region is searched")
        return None
    earlier = earlier_of(attached.start, fitting, problem, attached.choices.may_leave_out, config)
    result = mend_network(problem, spending, methods, stop, earlier)
    if not result.evaluation.is_valid:
        report.note("No change nearby keeps every rule, so the whole region is searched")
        return None
    if len(lost := np.unique(problem.demands["origin"][lost_seconds(problem, earlier, result.solution) // 2])):
        names = some_of(map(attached.communities.label, lost.tolist()), 3)
        report.warn(f'The change leaves no second route for {names}. Set design.scope = "whole" to weigh new ones.')
    return result


def _terms_of_rings(config: Config) -> tuple[object, ...]:
    return config.protection.model_dump(exclude={"min_population"}), config.risk.outage_cost


def _show_progress(config: Config, report: Report, doing: str, total: float | None) -> None:
    has_design = total is not None and total <= (config.budget.limit or np.inf)
    report.progress(doing, money(total or 0, config.costs.currency) if has_design else "")


def _outage_price(attached: Attached, config: Config, report: Report) -> float:
    """Price an hour a year, for one person, over the network's life."""
    if config.risk.outage_cost and not np.nan_to_num(attached.communities.population[~attached.is_hub]).any():
        report.warn("risk.outage_cost buys no second route, as no community but a hub has a population. Add them.")
        return 0.0
    return config.risk.outage_cost * config.estimate.years_worth


def _require_joint(problem: Problem) -> None:
    """Raise InputError for what the joint model does not cover, or cannot hold."""
    features = {
        "a backbone": problem.rules.has_tiers,
        'budget.value = "npv"': problem.value_price,
        "protection": problem.demands["is_protected"].any(),
        "duplex, multiplexed or amplified technologies": not problem.catalogue.is_plain,
    }
    for name, is_asked in features.items():
        if is_asked:
            raise InputError(f'design.method = "joint" cannot be combined with {name}. Use "auto" or "exact".')
    try:
        traffic = joint_problem(problem).traffic
    except TooLargeError as error:
        raise InputError(f'design.method = "joint": {error} Raise design.site_spacing_km, or use "auto".') from None
    if any(own.origin in own.destinations for own in traffic):
        raise InputError(
            'design.method = "joint" needs the two ends of each demand to be apart. Merge them, or use "auto".'
        )


def _tell(result: Result, config: Config, report: Report) -> None:
    if config.design.method not in ("auto", "joint") and not (result.keeps_layout or result.is_mended):
        report.warn(
            f'design.method = "{config.design.method}" only joins communities within the reach, so its trenches were '
            'the start, and the search of "auto" went on from them to meet the other settings.'
        )
    if result.uptime_limit is not None and result.evaluation.spent > result.uptime_limit:
        report.warn(
            "The protection that is required costs more than protection.extra_cost allows, "
            f"{money(budget_unit(config) * result.uptime_limit, config.costs.currency)}, so none is added to it."
        )
    if left_out := np.count_nonzero(result.is_left_out):
        cause = "Building only what pays" if config.budget.limit is None else "The budget"
        report.note(f"{cause} leaves out {counted(int(left_out), 'community', 'communities')}")
