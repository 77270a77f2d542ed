"""Chooses who is served, and by what, when a community may be left off the fibre."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ...solvers.common.graph import flags_at
from ...solvers.common.kernel import Ints
from ...solvers.common.stop import Stop
from ...solvers.coverage.problem import Service
from ..civil.resilient import needs_more_than_a_tree
from ..config import Config
from ..model.attached import Attached
from ..model.outcome import Coverage
from ..model.routes import Bounds
from ..support.errors import InfeasibleError, counted
from ..support.money import money
from ..support.report import Report
from .chooser import Chooser, Offer
from .draft import Decision

_ROUNDS = 8
_MOST_FITS = 6
_MOST_ADDED = 12
# Shares of the budget.
_CLOSE_ENOUGH = 2e-4
_WORTH_FILLING = 0.005
_CURVE_SHARES = (0.03, 0.07, 0.13, 0.2, 0.3, 0.42, 0.56, 0.72, 0.87)  # of what it costs to serve everyone


def choose_served(attached: Attached, config: Config, stop: Stop, report: Report) -> Decision:
    """Serve everyone for the least or, with a budget, gain the most for it."""
    chooser = Chooser(attached, config, stop)
    everyone = _for_everyone(chooser, 0, stop.portion(0.1))
    chooser.calibrate(everyone)
    limit = config.budget.limit
    return _cheapest(chooser, everyone, stop) if limit is None else _within(chooser, everyone, limit, stop, report)


def _for_everyone(chooser: Chooser, rounds: int, stop: Stop) -> Offer:
    offer = chooser.offer(lambda: chooser.guide.best(None, rounds, stop, chooser.is_possible))
    assert offer
    return offer


def _cheapest(chooser: Chooser, first: Offer, stop: Stop) -> Decision:
    best = min(first, _for_everyone(chooser, _ROUNDS, stop.portion(0.3)), key=_total)
    best = chooser.enumerated(best, None)
    bound = chooser.floor.least_cost(stop.portion(0.2)) + chooser.menu.fixed_cost
    draft = chooser.searched(best, stop).draft
    return Decision(draft.attached, replace(draft.civil, bounds=Bounds(None, bound)), draft)


def _within(chooser: Chooser, everyone: Offer, limit: float, stop: Stop, report: Report) -> Decision:
    least = _for_the_required(chooser, limit, stop)
    allowance = limit - chooser.menu.fixed_cost
    bound, tree = chooser.floor.upper_bound(allowance + 0.01, stop.portion(0.15))
    chooser.guide.offer(everyone.service.edges)
    chooser.guide.offer(tree)
    if 0 < _total(everyone) - limit < 0.1 * limit:
        everyone = chooser.searched(everyone, stop.portion(0.4))
    if _total(everyone) <= limit:
        best = chooser.searched(
            min(everyone, _for_everyone(chooser, 2, stop.portion(0.2)), key=_total), stop.portion(0.7)
        )
    else:
        best = _most_for(chooser, least, limit, stop.portion(0.75))
    draft = best.draft
    to_add = chooser.menu.costs_to_add(chooser.problem, best.service.options, draft.equipped.scheme.layout.edges)
    if to_add:
        report.note(f"The budget leaves out {counted(len(to_add), 'community', 'communities')}")
    curve = _curve(chooser, [least, everyone], stop)
    return Decision(draft.attached, draft.civil, draft, Coverage(bound, curve, to_add))


def _for_the_required(chooser: Chooser, limit: float, stop: Stop) -> Offer:
    """Serve only those who must be. Raises InfeasibleError if even that costs too much."""
    least = chooser.offer(lambda: chooser.guide.only_required(stop.portion(0.05)))
    assert least
    if _total(least) > limit:
        least = chooser.searched(least, stop.portion(0.8))
    if _total(least) <= limit:
        return least
    config = chooser.config
    count = int((chooser.menu.is_required & ~least.draft.attached.is_hub).sum())
    what = f"the {counted(count, 'required community', 'required communities')}" if count else "the hub alone"
    needed = money(np.ceil(_total(least)), config.costs.currency)
    raise InfeasibleError(
        f"The budget of {money(limit, config.costs.currency)} is too small: the cheapest design found for {what} "
        f"needs {needed}. Raise the budget to that{', or require fewer' if count else ''}."
    )


def _most_for(chooser: Chooser, least: Offer, limit: float, stop: Stop) -> Offer:
    """Choose, search the trenches of that choice at full length, and spend what that search saves."""
    allowance = limit - chooser.menu.fixed_cost
    guide = chooser.guide
    best = _fitted(chooser, least, limit, allowance, lambda budget: guide.best(budget, 0, stop))
    allowance = _corrected(chooser, best, limit, allowance)
    guide.best(allowance, _ROUNDS, stop.portion(0.4))
    best = _fitted(chooser, best, limit, allowance, lambda budget: guide.best(budget, 0, stop))
    best = chooser.searched(chooser.enumerated(best, limit), stop.portion(0.7))
    edges = best.draft.equipped.scheme.layout.edges
    beside = edges if needs_more_than_a_tree(best.draft.attached, chooser.config) else None
    allowance = _corrected(chooser, best, limit, allowance)
    best = _fitted(chooser, best, limit, allowance, partial(guide.along, edges), beside)
    return _filled(chooser, best, limit, stop)


def _filled(chooser: Chooser, best: Offer, limit: float, stop: Stop) -> Offer:
    """Add single communities, best value for money first, while much is left and they truly fit."""
    problem = chooser.problem
    tried = set()
    while len(tried) < _MOST_ADDED and limit - _total(best) > _WORTH_FILLING * limit and stop.seconds_left():
        edges = best.draft.equipped.scheme.layout.edges
        costs = chooser.menu.costs_to_add(problem, best.service.options, edges)
        left = limit - _total(best)
        hopeful = [town for town, cost in costs.items() if cost <= 1.2 * left and town not in tried]
        if not hopeful:
            break
        town = max(hopeful, key=lambda town: problem.value[town] / (costs[town] + 1))
        tried.add(town)
        towns = flags_at(len(problem.value), np.append(problem.options.town[best.service.options], town))
        beside = edges if needs_more_than_a_tree(best.draft.attached, chooser.config) else None
        offer = chooser.offer(partial(chooser.guide.serving, edges, towns), beside)
        best = offer if offer and _total(offer) <= limit else best
    return best


def _fitted(
    chooser: Chooser,
    best: Offer,
    limit: float,
    allowance: float,
    propose: Callable[[float], Service | None],
    beside: Ints | None = None,
) -> Offer:
    """Find the allowance, at the search's prices, whose design truly costs nearest to the limit but no more."""
    fitting = 0.0
    too_much = np.inf
    for _ in range(_MOST_FITS):
        offer = chooser.offer(partial(propose, allowance), beside)
        if offer is None:
            break
        if _total(offer) > limit:
            too_much = offer.service.cost
        else:
            fitting = allowance
            best = max(best, offer, key=lambda offer: (offer.draft.value, len(offer.service.options), -_total(offer)))
        allowance = _corrected(chooser, offer, limit, allowance)
        if min(too_much, allowance if _total(offer) <= limit else np.inf) - fitting <= _CLOSE_ENOUGH * limit:
            break
        if not fitting < allowance < too_much * (1 - 1e-6):
            allowance = (fitting + too_much) / 2
    return best


def _corrected(chooser: Chooser, offer: Offer, limit: float, otherwise: float) -> float:
    """Scale an offer's cost, at the search's prices, by how much more or less the limit allows."""
    fixed = chooser.menu.fixed_cost
    if _total(offer) <= fixed or not offer.service.cost:
        return otherwise
    return offer.service.cost * (limit - fixed) / (_total(offer) - fixed)


def _curve(chooser: Chooser, ends: list[Offer], stop: Stop) -> list[tuple[float, float]]:
    """List the true cost and value of designs from the least to everyone, as many as the time allows."""
    least, everyone = (_total(offer) - chooser.menu.fixed_cost for offer in ends)
    offers: list[Offer | None] = [*ends]
    for share in _CURVE_SHARES[1::2] + _CURVE_SHARES[::2]:
        if stop.seconds_left():
            offers.append(chooser.offer(partial(chooser.guide.best, least + share * (everyone - least), 0, stop)))
    return [(offer.draft.total, offer.draft.value) for offer in offers if offer]


def _total(offer: Offer) -> float:
    return offer.draft.total
