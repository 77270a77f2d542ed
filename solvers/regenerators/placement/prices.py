"""A proof that a limit is too low: at any prices, full sites must take in what the signals' cheapest ways cost."""

import numpy as np

from ...common.kernel import Flags, Floats, Ints
from ...common.stop import Stop
from .hops import Hops
from .ways import cheapest_ways, unit_prices

_MARGIN = 1 + 1e-9
_ROUNDS = 150


def unservable(hops: Hops, candidates: Flags, limit: int, stop: Stop) -> Ints | None:
    """Find signals that cannot all be served, if prices that rise at overfull sites can prove it."""
    price = unit_prices(candidates)
    for _ in range(_ROUNDS):
        paid, ways = cheapest_ways(hops, price)
        if paid.sum() > limit * price[candidates].sum() * _MARGIN:
            return _culprits(hops, candidates, limit, price)
        usage = ways.usage(len(price))
        if usage.max() <= limit or stop.seconds_left() == 0:
            break
        price *= np.exp(0.5 * (usage - limit) / usage.max())
    return None


def _culprits(hops: Hops, candidates: Flags, limit: int, price: Floats) -> Ints:
    """List the signals that pay, the dearest first, when about as few sites keep their price as the proof allows."""
    ranked = np.argsort(-np.where(candidates, price, 0.0), kind="stable")[: candidates.sum()]
    count = 1
    while True:
        fewer = np.where(candidates, 0.0, np.inf)
        fewer[ranked[:count]] = price[ranked[:count]]
        paid, _ = cheapest_ways(hops, fewer)
        if count >= len(ranked) or paid.sum() > limit * fewer[candidates].sum() * _MARGIN:
            return np.argsort(-paid, kind="stable")[: np.count_nonzero(paid)]
        count += 1 + count // 4
