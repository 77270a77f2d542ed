"""A Lagrangian bound on the sites that hit a set of separators, by a few subgradient steps from the last prices."""

from typing import NamedTuple

import numpy as np

from ...common.kernel import Floats, Ints, inner_kernel
from ..bits import drop, list_common, members

STEPS = 6
MARGIN = 1e-6


class Prices(NamedTuple):
    price: Floats  # by separator
    slope: Floats
    charge: Floats  # by node: the prices of the separators that hold it
    rows: Ints  # the missed separators
    nodes: Ints  # the free nodes
    starts: Ints  # by missed separator: where its free nodes begin in `entries`
    entries: Ints


def new_prices(separator_count: int, node_count: int) -> Prices:
    return Prices(
        price=np.zeros(separator_count),
        slope=np.zeros(separator_count),
        charge=np.zeros(node_count),
        rows=np.empty(separator_count, np.int64),
        nodes=np.empty(node_count, np.int64),
        starts=np.empty(separator_count + 1, np.int64),
        entries=np.empty(separator_count * node_count, np.int64),
    )


@inner_kernel
def price_out(prices: Prices, separators: Ints, missed: Ints, free: Ints, left: int, score: Ints) -> tuple[int, bool]:
    """Take from `free` the nodes that cannot be among `left` that hit the missed separators.

    The most promising get the highest `score`. Returns the work done, and whether `left` nodes may yet do.
    """
    rows = prices.rows[: members(missed, prices.rows)]
    nodes = prices.nodes[: members(free, prices.nodes)]
    starts = prices.starts
    starts[0] = 0
    for index in range(len(rows)):
        starts[index + 1] = starts[index] + list_common(separators[rows[index]], free, prices.entries[starts[index] :])
        if starts[index + 1] == starts[index]:
            return starts[index], False
    work = 0
    for _ in range(STEPS):
        bound = _bound(prices, rows, nodes)
        work += 2 * starts[len(rows)] + 10 * len(rows) + 2 * len(nodes)
        if bound > left + MARGIN:
            return work, False
        for node in nodes:
            if bound + 1 - prices.charge[node] > left + MARGIN:
                drop(free, node)
        _step(prices, rows, left + 0.2 - bound)
    for node in nodes:
        score[node] += int(1000 * prices.charge[node])
    return work, True


@inner_kernel
def _bound(prices: Prices, rows: Ints, nodes: Ints) -> float:
    """Sum the prices, less what each node is charged above its cost of one."""
    charge = prices.charge
    bound = 0.0
    for node in nodes:
        charge[node] = 0.0
    for index in range(len(rows)):
        price = prices.price[rows[index]]
        if price > 0:
            bound += price
            for node in prices.entries[prices.starts[index] : prices.starts[index + 1]]:
                charge[node] += price
    for node in nodes:
        bound -= max(0.0, charge[node] - 1)
    return float(bound)


@inner_kernel
def _step(prices: Prices, rows: Ints, shortfall: float) -> None:
    """Move the prices along the subgradient, by as much as would make up the shortfall."""
    norm = 1e-9
    for index in range(len(rows)):
        slope = 1.0
        for node in prices.entries[prices.starts[index] : prices.starts[index + 1]]:
            slope -= prices.charge[node] > 1
        prices.slope[index] = slope if slope > 0 or prices.price[rows[index]] > 0 else 0.0
        norm += prices.slope[index] ** 2
    for index in range(len(rows)):
        moved = prices.price[rows[index]] + shortfall / norm * prices.slope[index]
        prices.price[rows[index]] = min(1.0, max(0.0, moved))
