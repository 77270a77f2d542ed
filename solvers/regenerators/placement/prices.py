"""A proof that a limit is too low: at any prices, full sites must take in what the signals' cheapest ways cost."""

import numpy as np

from ...common.kernel import Flags, Floats, Ints
from ...common.stop import Stop
from .congestion import loads
from .hops import Hops, cheapest_ways, unit_prices

_MARGIN = 1 + 1e-9
_ROUNDS = 150


def overload(hops: Hops, candidates: Flags, limit: int, stop: Stop) -> Ints | None:
    """Signals that cannot all be served, if that is proven by prices which rise where the load exceeds the limit."""
    price = unit_prices(candidates)
    for _ in range(_ROUNDS):
        paid, table = cheapest_ways(hops, price)
        if paid.sum() > limit * price[candidates].sum() * _MARGIN:
            return _culprits(hops, candidates, limit, price)
        load = loads(table, len(price))
        if load.max() <= limit or stop.seconds_left() == 0:
            break
        price *= np.exp(0.5 * (load - limit) / load.max())
    return None


def _culprits(hops: Hops, candidates: Flags, limit: int, price: Floats) -> Ints:
    """The signals that pay, the dearest first, when about as few sites keep their price as the proof allows."""
    ranked, count = np.argsort(-np.where(candidates, price, 0.0), kind="stable")[: candidates.sum()], 1
    while True:
        fewer = np.where(candidates, 0.0, np.inf)
        fewer[ranked[:count]] = price[ranked[:count]]
        paid = cheapest_ways(hops, fewer)[0]
        if count >= len(ranked) or paid.sum() > limit * fewer[candidates].sum() * _MARGIN:
            return np.argsort(-paid, kind="stable")[: np.count_nonzero(paid)]
        count += 1 + count // 4
