"""The pricing problem of the column generation: a relay path for each pair, at that pair's own prices.

An *item* is what a layout buys: the edges, then the sites. A *use* is what a route asks of one: an arc, of which
each edge has two, or a site. Prices are by pair and use. However they share out the cost of each item, the pairs'
cheapest routes sum to a lower bound.
"""

from typing import NamedTuple

import numpy as np

from ...common.errors import TooLargeError
from ...common.graph import Graph, row_starts
from ...common.kernel import Floats, Ints, inner_kernel, kernel
from ...relay.labels import Labels, new_labels
from ...relay.search import SHELTER, Terrain, cheapest_walk
from ..problem import CivilProblem

_MOST_PRICES = 1_000_000


class Pricing(NamedTuple):
    """The uses of item i are `first_use[i]` to `first_use[i + 1]`."""

    arcs: Graph  # its edges are uses, so that the two directions can differ in price
    length: Floats
    reach: float
    pairs: Ints
    item_cost: Floats
    item_of: Ints
    first_use: Ints
    labels: Labels

    def no_prices(self) -> Floats:
        return np.zeros((len(self.pairs), len(self.item_of)))


def new_pricing(problem: CivilProblem) -> Pricing:
    graph = problem.graph
    edge_count = len(problem.ends)
    node_count = problem.node_count
    pairs = np.unique(np.sort(problem.pairs[problem.pairs[:, 0] != problem.pairs[:, 1]]), axis=0)
    if len(pairs) * (node_count + 2 * edge_count) > _MOST_PRICES:
        raise TooLargeError(
            f"{len(pairs):,} pairs on {node_count:,} nodes and {edge_count:,} edges are too many "
            f"for an exact model: pairs x (nodes + 2 x edges) may be at most {_MOST_PRICES:,}."
        )
    use_counts = np.repeat([2, 1], [edge_count, node_count])
    return Pricing(
        graph._replace(edge=2 * graph.edge + (graph.head == graph.ends[graph.edge, 0])),
        np.repeat(problem.length, 2),
        problem.terrain().reach,
        np.ascontiguousarray(pairs),
        np.concatenate((problem.edge_cost, problem.shelter_cost)),
        np.repeat(np.arange(len(use_counts)), use_counts),
        row_starts(use_counts),
        new_labels(node_count),
    )


@kernel
def cheapest_routes(pricing: Pricing, prices: Floats) -> tuple[float, Floats]:
    """Find what the pairs' cheapest routes cost in all, and whether each makes each use."""
    arc_count = len(pricing.length)
    node_count = len(pricing.arcs.first) - 1
    cost = 0.0
    uses = np.zeros(prices.shape)
    is_target = np.zeros(node_count, np.bool_)
    to_go = np.zeros(node_count)
    for pair in range(len(prices)):
        terrain = Terrain(
            pricing.arcs, pricing.length, prices[pair][:arc_count], prices[pair][arc_count:], pricing.reach
        )
        is_target[pricing.pairs[pair, 1]] = True
        walk = cheapest_walk(terrain, pricing.pairs[pair][:1], is_target, to_go, np.inf, pricing.labels)
        is_target[pricing.pairs[pair, 1]] = False
        cost += walk.cost
        for index, step in enumerate(walk.steps):
            uses[pair, arc_count + walk.nodes[index] if step == SHELTER else step] = 1
    return cost, uses


@inner_kernel
def share_out(pricing: Pricing, item_cost: Floats, prices: Floats) -> None:
    """Move `prices` to the nearest that add up to the cost of each item."""
    for item, cost in enumerate(item_cost):
        block = prices[:, pricing.first_use[item] : pricing.first_use[item + 1]]
        level = _level(block, cost) if 0 < cost < np.inf else 0.0
        for pair in range(block.shape[0]):
            for use in range(block.shape[1]):
                block[pair, use] = max(0.0, block[pair, use] - level) if 0 < cost < np.inf else cost


@inner_kernel
def _level(block: Floats, cost: float) -> float:
    """Find the level above which the prices sum to `cost` (Michelot's projection onto a simplex)."""
    level = -np.inf
    while True:
        total = 0.0
        count = 0
        for pair in range(block.shape[0]):
            for use in range(block.shape[1]):
                if block[pair, use] > level:
                    total = total + block[pair, use]
                    count = count + 1
        if count == 0 or (total - cost) / count <= level:
            return level
        level = (total - cost) / count
