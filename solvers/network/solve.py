"""Leads the one search through the aims that a problem has: the least cost, the most value, the least downtime."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..common.graph import flags_at
from ..common.helper import start_helper
from ..common.stop import Stop
from ..common.threads import both
from .bounds import cost_bounds
from .build import Proposal, is_few
from .curves import downtime_curve, value_curve
from .evaluate import Evaluation, evaluate, knowing
from .mend import Earlier, mend
from .moves import fit, realise
from .problem import Aim, Problem, changed
from .result import Result
from .schedule import keeps_layout, lower_cost, lower_downtime, lower_outage_cost, raise_value
from .search import Methods, Search
from .solution import Solution, first_service
from .trees import plant_quickly
from .tuning import TIME, TUNING
from .views import skeleton_of
from .weighing import costs_to_add, weigh_budget


class Spending(NamedTuple):
    budget: float = np.inf
    extra_cost: float | None = None  # the share above the unprotected total that may be spent on uptime
    outage_price: float = 0.0  # as in an aim

    @property
    def price_in_force(self) -> float:
        """An extra cost, which says how much to spend on uptime, comes before a price for it."""
        return self.outage_price if self.extra_cost is None else 0.0


class _Weighing(NamedTuple):
    """What it takes to weigh downtime against money."""

    outage_price: float
    start: Solution | None  # with all its second routes


def solve_network(
    problem: Problem, spending: Spending, methods: Methods, stop: Stop, start: Solution | None = None
) -> Result:
    """Find the best design. `start` is what still fits of an earlier one."""
    is_choosing = problem.aim_within(spending.budget) != Aim()
    if is_choosing or spending != Spending() or problem.rules.has_tiers or is_few(problem) or not problem.is_plain:
        start_helper("moves")
    problem = replace(problem, skeleton=skeleton_of(problem))
    has_extra = spending.extra_cost is not None
    has_kept = problem.edges["is_kept"].any() or (problem.sites["is_kept"] & ~problem.sites["stands"]).any()
    share = 1 / (1 + TIME.uptime * has_extra + TIME.keeping * has_kept)
    limit = spending.budget / (1 + (spending.extra_cost or 0))  # the share for uptime is set aside first
    if start is not None:
        start = start.without_demands(evaluate(problem, start).faulty)
    required = start and start.without(2 * np.flatnonzero(~problem.demands["is_protected"]) + 1)
    weighing = _Weighing(spending.outage_price, start) if spending.price_in_force else None
    result = _serve(problem, limit, methods, stop.portion(share), required, weighing, is_bounded=not has_extra)
    true_problem = knowing(problem.unsteadied(), result.of_everyone)
    if limit < np.inf and problem.is_steadied:
        result.take_best(_spend_rest(true_problem, result.solution, limit, methods, stop.portion(share)))
    if result.evaluation.spent > limit:  # those who are required come before that share
        result.evaluation = evaluate(true_problem, result.solution, Aim(spending.budget))
    if not result.evaluation.is_valid:
        return result
    chosen = knowing(problem, result.of_everyone).only_serving(result.solution.service)
    if has_kept:
        share = TIME.keeping / (TIME.keeping + TIME.uptime) if has_extra else TIME.last
        result.cost_of_keeping = _cost_of_keeping(
            chosen, result.solution, weighing, methods.aside(), stop.portion(share)
        )
    if has_extra:
        plain = _yardstick(problem, result, methods.aside(), stop.portion(TIME.unprotected))
        result.uptime_limit = min(spending.budget, (1 + (spending.extra_cost or 0)) * plain.spent)
        result.downtime_curve = [(own.cost, own.downtime) for own in (plain, result.evaluation)]
        _buy_uptime(chosen, result, result.uptime_limit, methods, stop.portion(TIME.last), start)
    if has_extra and spending.budget < np.inf and result.is_left_out.any():
        result.take_best(_spend_rest(true_problem, result.solution, spending.budget, methods, stop))
    if is_choosing:
        weigh_budget(true_problem, result, spending.budget, methods.aside(), stop)
    return result


def mend_network(problem: Problem, spending: Spending, methods: Methods, stop: Stop, earlier: Earlier) -> Result:
    """Change an earlier design only where it must change. That proves no bound."""
    start_helper("moves")
    problem = replace(problem, skeleton=skeleton_of(problem))
    aim = problem.aim_within(spending.budget)
    search = mend(problem, earlier, aim, spending.price_in_force, methods, stop)
    is_servable = flags_at(len(problem.towns), problem.options["town"])
    result = Result(search.best, search.evaluation, is_servable, search.evaluation, is_mended=True)
    if aim != Aim() and search.evaluation.is_valid:
        if search.evaluation.premium > TUNING.idle_share * spending.budget and result.is_left_out.any():
            search = _spend_rest(search.problem.unsteadied(), search.best, spending.budget, methods, stop)
            result.take_best(search)
        result.value_curve = value_curve(search.problem, search.best, stop)
        result.cost_to_add = costs_to_add(search.problem.unsteadied(), result)
        result.is_servable = search.best.service["is_served"] | np.isfinite(result.cost_to_add)
    return result


def _serve(
    problem: Problem,
    limit: float,
    methods: Methods,
    whole_stop: Stop,
    start: Solution | None,
    weighing: _Weighing | None = None,
    *,
    is_bounded: bool,
) -> Result:
    """Serve everyone for the least or, if that is beyond the limit, gain the most within it. Then weigh downtime."""
    stop = whole_stop.portion(1 - TIME.priced_uptime) if weighing else whole_stop
    everyone = _search_from(problem, methods, start)
    is_choosing = problem.aim_within(limit) != Aim()
    first_cost = 0.0
    if limit < np.inf or problem.has_choice:
        everyone, first_cost = _size_up(everyone, limit, stop)
    is_hopeless = limit < TUNING.hopeless_share * first_cost
    # Only a search can say that a town cannot be served, or choose among media.
    is_settled = is_hopeless and everyone.evaluation.is_valid and problem.is_served_by(everyone.best.service)
    if not is_settled or everyone.problem.has_choice:
        if_fitting, if_close, if_hopeless = TIME.everyone
        share = if_hopeless if is_hopeless else if_close if limit < first_cost or problem.value_price else if_fitting
        lower_cost(everyone, stop.portion(share), is_bounded and not (is_hopeless or problem.value_price))
    found = everyone.evaluation
    result = Result(everyone.best, found, everyone.best.service["is_served"], found, keeps_layout(everyone))
    serves_all = found.is_valid and found.spent <= limit and not problem.value_price

    def trace_curve() -> None:
        if is_choosing and found.is_valid:
            result.value_curve = value_curve(everyone.problem, everyone.best, stop)

    if serves_all or not is_choosing or len(found.unserved):
        trace_curve()
    else:
        within, _ = both(partial(_gain_most, everyone, limit, start, stop), trace_curve)
        result.take_best(within)
    if weighing and result.evaluation.is_valid:
        _weigh_downtime(everyone.problem, result, limit, weighing, methods, whole_stop.portion(TIME.last))
    if serves_all and is_bounded:
        result.bounds = cost_bounds(everyone.problem, result.solution, everyone.tree_bounds, whole_stop)
    return result


def _gain_most(everyone: Search, limit: float, start: Solution | None, stop: Stop) -> Search:
    """Choose among those whom the search for everyone could serve."""
    problem = knowing(everyone.problem, everyone.evaluation)
    is_servable = everyone.best.service["is_served"][problem.options["town"]]
    problem = replace(problem, options=problem.options[is_servable])
    within = Search(problem, problem.aim_within(limit), everyone.methods)
    is_fit = everyone.evaluation.is_valid
    within.offer(fit(within, everyone.best, within.seed()) if is_fit else _carry_over(within, everyone.best))
    if start is not None:
        within.offer(_carry_over(within, start))
        within.offer(start)
    raise_value(within, stop.portion(TIME.within_budget))
    return within


def _weigh_downtime(
    problem: Problem, result: Result, limit: float, weighing: _Weighing, methods: Methods, stop: Stop
) -> None:
    """Spend, within the limit and for the same towns, whatever saves more in downtime than it costs."""
    if not result.evaluation.downtime:
        return
    solution = result.solution
    shared_m = np.maximum(result.of_everyone.shared_m, result.evaluation.shared_m)
    chosen = problem.sharing(shared_m).only_serving(solution.service)
    # The limit is on the true cost, so the premiums of the design as it is come on top.
    search = Search(chosen, Aim(limit + result.evaluation.premium, True, weighing.outage_price), methods, [solution])
    _offer_start(search, weighing.start)
    lower_outage_cost(search, stop)
    if search.evaluation.spent <= limit:
        result.take_best(search)


def _offer_start(search: Search, start: Solution | None) -> None:
    """Offer a search for uptime an earlier design, with the second routes that it had."""
    if start is None:
        return
    if (start.service[["is_served", "host"]] == search.best.service[["is_served", "host"]]).all():
        search.offer(start)
    of_the_served = start.without_demands(evaluate(search.problem, start).faulty)
    search.offer(fit(search, of_the_served, search.seed()))


def _search_from(problem: Problem, methods: Methods, start: Solution | None) -> Search:
    """Set up the search for everyone, with an earlier design if there is one."""
    search = Search(problem, Aim(), methods)
    if start is not None:
        search.offer(_carry_over(search, start.also_serving(first_service(problem))))
        search.offer(start)
    return search


def _carry_over(search: Search, solution: Solution) -> Solution:
    """Make a solution of another problem fit a search's rules and limit."""
    return realise(search, Proposal(solution, solution.used_edges, solution.relays), Stop(0.0), search.seed())


def _size_up(search: Search, limit: float, stop: Stop) -> tuple[Search, float]:
    """Price a quick design for everyone, and set the search up anew without the options that alone cost more.

    The search goes on from that design only if the limit or a choice still matters, so an idle one leaves no trace.
    """
    earlier = [found.solution for found in search.pool]
    search.offer(plant_quickly(search, stop))
    cost = search.evaluation.cost
    problem = search.problem
    options = problem.options
    is_served = search.best.service["is_served"][options["town"]]
    least_costs = (problem.with_allowances(own).least_option_costs for own in (problem.budgeted, problem.lifetime))
    is_dear = (np.minimum(*least_costs) > cost) & is_served & search.evaluation.is_valid
    problem = replace(problem, options=options[~is_dear])
    spent = search.evaluation.spent
    starts = [search.best] if limit < spent or problem.has_choice else earlier
    return Search(problem, Aim(), search.methods, starts), spent


def _spend_rest(problem: Problem, solution: Solution, limit: float, methods: Methods, stop: Stop) -> Search:
    """Serve whom the rest of a limit pays for. Neither a start's premiums nor a share for uptime may leave it idle."""
    search = Search(problem, problem.aim_within(limit), methods, [solution])
    search.offer(fit(search, solution, search.seed()))
    if not search.evaluation.is_valid:
        raise_value(search, stop)
    return search


def _cost_of_keeping(
    problem: Problem, solution: Solution, weighing: _Weighing | None, methods: Methods, stop: Stop
) -> float:
    """Find what a design would save without the kept lines and sites, apart from what it pays to keep to a start."""
    aim = Aim(np.inf, True, weighing.outage_price) if weighing else Aim()
    improve = lower_outage_cost if weighing else lower_cost
    kept = Search(problem.unsteadied(), aim, methods, [solution])
    if problem.is_steadied:
        improve(kept, stop.portion(0.5))
    sites = changed(kept.problem.sites, is_kept=problem.sites["is_kept"] & problem.sites["stands"])
    edges = changed(kept.problem.edges, is_kept=False)
    free = Search(replace(kept.problem, edges=edges, sites=sites), aim, methods, [kept.best])
    improve(free, stop)
    return max(0.0, kept.evaluation.cost - free.evaluation.cost)


def _yardstick(problem: Problem, result: Result, methods: Methods, stop: Stop) -> Evaluation:
    """Price the design by which an extra cost is measured: what a run with no protection and no start would give.

    Where a budget leaves some out, the protection that the others require is part of what it has paid for.
    """
    if result.is_left_out.any() or not (problem.is_steadied or problem.demands["is_protected"].any()):
        return result.evaluation
    unprotected = replace(problem.unsteadied(), demands=changed(problem.demands, is_protected=False), value_price=0.0)
    return _serve(unprotected, np.inf, methods, stop, None, is_bounded=False).evaluation


def _buy_uptime(
    problem: Problem, result: Result, limit: float, methods: Methods, stop: Stop, start: Solution | None
) -> None:
    """Spend up to a limit on whatever removes the most downtime."""
    solution = result.solution
    if result.evaluation.spent >= limit or not result.evaluation.downtime:
        return
    aim = Aim(limit, seeks_uptime=True)
    search = Search(problem, aim._replace(limit=limit + evaluate(problem, solution).premium), methods, [solution])
    _offer_start(search, start)
    lower_downtime(search, stop)
    if problem.is_steadied:
        steadiest = search.best
        search = Search(problem.unsteadied(), aim, methods, [solution, steadiest])
        if search.best is not steadiest:
            search.offer(fit(search, steadiest, search.seed()))
    result.downtime_curve += downtime_curve(problem, search.best, result.evaluation.spent)
    result.take_best(search)
