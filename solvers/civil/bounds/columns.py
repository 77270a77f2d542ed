"""The column generation bound of thesis 5.3.4.

What is reported is never the master's value but a sum of cheapest routes, which is a bound whenever the search stops.
"""

import math

import numpy as np

from ...common.kernel import Floats
from ...common.proof import checked_bound
from ...common.stop import Stop
from ..problem import CivilProblem, Layout
from .master import Master
from .pricing import Pricing, cheapest_routes, new_pricing, share_out
from .subgradient import Ascent, ascend

_CLOSE = 1e-7
_WARM_UP = np.geomspace(0.3, 0.0005, 2500)
_SAMPLING = np.full(200, 0.002)  # steps whose routes are the first columns
_SMOOTHING = (0.99, 0.95, 0.8, 0.0)  # weights of the best prices so far against the master's duals


def column_bound(problem: CivilProblem, stop: Stop, gap: float = 0.0, start: Layout | None = None) -> float:
    """Find a bound within the share `gap` of the LP's optimum, unless stopped; infinite if no layout exists.

    A layout to `start` from gives columns, and ends the search once it is proven to be within `gap`.
    Raises TooLargeError on a problem of regional size.
    """
    pricing = new_pricing(problem)
    close = 1 - max(gap, _CLOSE)
    if not len(pricing.pairs):
        return 0.0
    known = math.inf if start is None else start.cost
    ascent = ascend(pricing, pricing.item_cost, pricing.no_prices(), _WARM_UP, known * close, stop)
    if ascent.bound >= known * close:
        return checked_bound(ascent.bound, known)
    master = _first_master(pricing, ascent, stop)
    if start is not None:
        inside = np.isin(pricing.item_of, np.append(start.edges, len(problem.ends) + start.shelters))
        master.offer(cheapest_routes(pricing, pricing.no_prices() + np.where(inside, 1, np.inf))[1])
    while solved := master.solve(stop):
        optimum, pair_duals, duals = solved
        if not _add_columns(pricing, master, ascent, pair_duals, duals) or ascent.bound >= optimum * close:
            break
    return checked_bound(ascent.bound, known)


def _first_master(pricing: Pricing, ascent: Ascent, stop: Stop) -> Master:
    """Start with the routes that are cheapest around good prices, which are most of those that the LP needs."""
    master = Master(pricing)
    prices = ascent.prices
    for step in _SAMPLING:
        uses = ascent.try_prices(pricing, prices)
        master.offer(uses)
        if stop.seconds_left() == 0:
            break
        prices = prices + np.where(uses > 0, step * pricing.item_cost[pricing.item_of], 0)
        share_out(pricing, pricing.item_cost, prices)
    return master


def _add_columns(pricing: Pricing, master: Master, ascent: Ascent, pair_duals: Floats, duals: Floats) -> int:
    """Price at points between the best prices and the master's duals, which swing wildly."""
    added = 0
    target = duals.copy()
    share_out(pricing, pricing.item_cost, target)
    for weight in _SMOOTHING:
        uses = ascent.try_prices(pricing, weight * ascent.prices + (1 - weight) * target if weight else target)
        added += master.offer(uses * ((uses * duals).sum(axis=1) < pair_duals)[:, None])
    return added
