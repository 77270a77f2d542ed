"""The restricted master LP of thesis 5.3.4.

The thesis routes each pair both ways over arcs of half the cost. A solution averaged with its reverse is as
cheap, so one direction and one variable an edge give the same optimum.
"""

import numpy as np
from scipy.sparse import coo_array

from ...common.highs import Model
from ...common.kernel import Floats, Ints
from ...common.stop import Stop
from .pricing import Pricing

_PRIMAL = 4  # new columns leave the last basis feasible


class Master:
    """Columns are the items, then routes. A pair has a row for a use only once one of its routes makes it."""

    def __init__(self, pricing: Pricing) -> None:
        item_cost = pricing.item_cost
        self._item_of = pricing.item_of
        self._pair_count = len(pricing.pairs)
        self._model = Model(simplex_strategy=_PRIMAL)
        allowed = np.isfinite(item_cost)
        self._items = self._model.add_columns(np.where(allowed, item_cost, 0), upper=np.where(allowed, np.inf, 0))
        self._model.add_rows(coo_array((self._pair_count, len(item_cost))), 1, 1)
        self._row_of = np.full((self._pair_count, len(self._item_of)), -1)
        self._known: set[tuple[int, bytes]] = set()
        self._waiting: list[tuple[int, Ints]] = []

    def offer(self, uses: Floats) -> int:
        """Take a route a pair, as rows of flags that are blank for none. Returns how many are new."""
        before = len(self._known)
        for pair, route in enumerate(map(np.flatnonzero, uses)):
            if len(route) and (pair, route.tobytes()) not in self._known:
                self._known.add((pair, route.tobytes()))
                self._waiting.append((pair, route))
        return len(self._known) - before

    def solve(self, stop: Stop) -> tuple[float, Floats, Floats] | None:
        """Find the optimum, the duals by pair, and those by pair and use; None if stopped."""
        self._add_waiting()
        solution = self._model.solve(stop)
        if not solution.optimal:
            return None
        prices = np.where(self._row_of >= 0, -solution.duals[self._row_of], 0)
        return solution.objective, solution.duals[: self._pair_count], prices

    def _add_waiting(self) -> None:
        pairs = np.array([pair for pair, _ in self._waiting])
        route = np.repeat(np.arange(len(pairs)), [len(uses) for _, uses in self._waiting])
        use = np.concatenate([uses for _, uses in self._waiting])
        self._add_rows(pairs[route], use)
        rows = np.concatenate((pairs, self._row_of[pairs[route], use]))
        columns = np.concatenate((np.arange(len(pairs)), route))
        self._model.add_columns(np.zeros(len(pairs)), matrix=coo_array((np.ones(len(rows)), (rows, columns))))
        self._waiting = []

    def _add_rows(self, pair: Ints, use: Ints) -> None:
        cells = np.unique((pair * len(self._item_of) + use)[self._row_of[pair, use] < 0])
        entries = -np.ones(len(cells)), (np.arange(len(cells)), self._item_of[cells % len(self._item_of)])
        self._row_of.flat[cells] = self._model.add_rows(coo_array(entries, (len(cells), len(self._items))), upper=0)
