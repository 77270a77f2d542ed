"""Improves prices by shifting the cost of each item towards the pairs whose routes use it."""

from dataclasses import dataclass

from ...common.kernel import Floats, kernel
from ...common.stop import Stop
from .pricing import Pricing, cheapest_routes, share_out

_FRESH = 0.3  # the weight of the latest routes in the direction of a step
_PRICES_A_BATCH = 200_000  # between looks at the clock


@dataclass
class Ascent:
    """The best bound so far and its prices; by pair and use, how often the recent routes made it."""

    bound: float
    prices: Floats
    usage: Floats

    def try_prices(self, pricing: Pricing, prices: Floats) -> Floats:
        bound, uses = cheapest_routes(pricing, prices)
        if bound > self.bound:
            self.bound = bound
            self.prices = prices
        return uses


def ascend(pricing: Pricing, item_cost: Floats, prices: Floats, steps: Floats, enough: float, stop: Stop) -> Ascent:
    """Take `steps`, each a share of an item's cost, from `prices`. Ends early once the bound is `enough`."""
    prices = prices.copy()
    share_out(pricing, item_cost, prices)
    bound, direction = cheapest_routes(pricing, prices)
    ascent = Ascent(bound, prices.copy(), direction.copy())
    batch = max(1, _PRICES_A_BATCH // prices.size)
    for first in range(0, len(steps), batch):
        if ascent.bound >= enough or stop.seconds_left() == 0:
            break
        ascent.bound = _climb(
            pricing, item_cost, prices, direction, steps[first : first + batch], min(1.0, 4 / len(steps)), enough,
            ascent.bound, ascent.prices, ascent.usage,
        )  # fmt: skip
    return ascent


@kernel
def _climb(
    pricing: Pricing,
    item_cost: Floats,
    prices: Floats,
    direction: Floats,
    steps: Floats,
    forgetting: float,
    enough: float,
    best: float,
    best_prices: Floats,
    usage: Floats,
) -> float:
    for step in steps:
        for pair in range(len(prices)):
            for use, item in enumerate(pricing.item_of):
                prices[pair, use] += step * item_cost[item] * direction[pair, use]
        share_out(pricing, item_cost, prices)
        bound, uses = cheapest_routes(pricing, prices)
        for pair in range(len(prices)):
            for use in range(prices.shape[1]):
                direction[pair, use] += _FRESH * (uses[pair, use] - direction[pair, use])
                usage[pair, use] += forgetting * (uses[pair, use] - usage[pair, use])
                if bound > best:
                    best_prices[pair, use] = prices[pair, use]
        best = max(best, bound)
        if best >= enough:
            break
    return best
