"""A Lagrangian bound on the sites that hit a set of separators, by a few subgradient steps from the last prices."""

from typing import NamedTuple

import numpy as np

from ...common.kernel import Floats, Ints, inner_kernel
from .bits import drop, list_common, members

STEPS = 6
MARGIN = 1e-6


class Prices(NamedTuple):
    price: Floats  # by separator
    slope: Floats
    load: Floats  # by node: the prices of the separators that hold it
    rows: Ints
    nodes: Ints
    starts: Ints
    entries: Ints


def new_prices(rows: int, nodes: int) -> Prices:
    indices = (np.empty(length, np.int64) for length in (rows, nodes, rows + 1, rows * nodes))
    return Prices(np.zeros(rows), np.zeros(rows), np.zeros(nodes), *indices)


@inner_kernel
def price_out(prices: Prices, separators: Ints, missed: Ints, free: Ints, left: int, score: Ints) -> tuple[int, bool]:
    """Returns the work done, and whether `left` free nodes may yet hit the missed separators.

    Takes from `free` the nodes that cannot be among them, and gives the most promising the highest `score`.
    """
    rows, nodes = prices.rows[: members(missed, prices.rows)], prices.nodes[: members(free, prices.nodes)]
    starts, work = prices.starts, 0
    starts[0] = 0
    for at in range(len(rows)):
        starts[at + 1] = starts[at] + list_common(separators[rows[at]], free, prices.entries[starts[at] :])
        if starts[at + 1] == starts[at]:
            return starts[at], False
    for _ in range(STEPS):
        bound = _bound(prices, rows, nodes)
        work += 2 * starts[len(rows)] + 10 * len(rows) + 2 * len(nodes)
        if bound > left + MARGIN:
            return work, False
        for node in nodes:
            if bound + 1 - prices.load[node] > left + MARGIN:
                drop(free, node)
        _step(prices, rows, left + 0.2 - bound)
    for node in nodes:
        score[node] += int(1000 * prices.load[node])
    return work, True


@inner_kernel
def _bound(prices: Prices, rows: Ints, nodes: Ints) -> float:
    """The prices, less what each node is charged above its cost of one."""
    load, bound = prices.load, 0.0
    for node in nodes:
        load[node] = 0.0
    for at in range(len(rows)):
        price = prices.price[rows[at]]
        if price > 0:
            bound += price
            for node in prices.entries[prices.starts[at] : prices.starts[at + 1]]:
                load[node] += price
    for node in nodes:
        bound -= max(0.0, load[node] - 1)
    return float(bound)


@inner_kernel
def _step(prices: Prices, rows: Ints, shortfall: float) -> None:
    norm = 1e-9
    for at in range(len(rows)):
        slope = 1.0
        for node in prices.entries[prices.starts[at] : prices.starts[at + 1]]:
            slope -= prices.load[node] > 1
        prices.slope[at] = slope if slope > 0 or prices.price[rows[at]] > 0 else 0.0
        norm += prices.slope[at] ** 2
    for at in range(len(rows)):
        prices.price[rows[at]] = min(1.0, max(0.0, prices.price[rows[at]] + shortfall / norm * prices.slope[at]))
