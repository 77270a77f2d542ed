"""The MIP for requests under a limit at each site: those that start at one node are one integer flow over the hops."""

from collections import defaultdict
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from ...common.graph import row_items
from ...common.highs import Model
from ...common.kernel import Flags, Floats, Ints
from .hops import Hops


class FlowModel:
    """After a flag for each node, its columns are a flow for each source and hop."""

    def __init__(self, hops: Hops, signals: Ints, candidates: Flags, limit: int, most_columns: int) -> None:
        """`signals` are those that need regeneration. A model whose `size` passes `most_columns` is left unfinished."""
        self._hops, self._signals, self._candidates, self._limit = hops, signals, candidates, limit
        self._sources, self._tails, self._heads = self._flows(most_columns)
        self.size = len(self._tails)

    def add_to(self, model: Model) -> None:
        model.add_columns(np.zeros(self.size), upper=self._limit, integer=True)
        self._conserve(model)
        self._cap(model)

    def _flows(self, most_columns: int) -> tuple[Ints, Ints, Ints]:
        hops, ends = self._hops, self._hops.ends[self._signals]
        tail_of, may_stop = np.repeat(np.arange(len(hops.node)), np.diff(hops.first)), self._candidates[hops.node]
        sources, examples = np.unique(ends[:, 0], return_index=True)
        parts, count = [], 0
        for source, signal in zip(sources, self._signals[examples], strict=True):
            arcs = row_items(hops.first, np.arange(*hops.span[signal]))
            tails, heads = tail_of[arcs], hops.head[arcs]
            usable = may_stop[heads] | np.isin(heads, ends[ends[:, 0] == source, 1])
            # A signal gains nothing by stopping on its way to a vertex that its source reaches.
            direct = np.isin(heads, heads[tails == source]) | (heads == source)
            parts.append(arcs[usable & ((tails == source) | may_stop[tails] & ~direct)])
            count += len(parts[-1])
            if count > most_columns:
                break
        arcs = np.concatenate(parts)
        return np.repeat(sources[: len(parts)], [len(part) for part in parts]), tail_of[arcs], hops.head[arcs]

    def _conserve(self, model: Model) -> None:
        """What enters a vertex and does not leave it is the signals that end there."""
        size, ends = len(self._hops.node), self._hops.ends[self._signals]
        onward = np.flatnonzero(self._tails != self._sources)
        keys = self._sources * size + self._heads, (self._sources * size + self._tails)[onward], ends @ [size, 1]
        names, rows = np.unique(np.concatenate(keys), return_inverse=True)
        flows = np.concatenate((np.arange(len(self._heads)), onward))
        signs = np.repeat([1.0, -1.0], [len(self._heads), len(onward)])
        ending = np.bincount(rows[len(flows) :], minlength=len(names))
        model.add_rows(
            self._matrix(signs, rows[: len(flows)], flows + len(self._candidates), len(names)), ending, ending
        )

    def _cap(self, model: Model) -> None:
        """Only a site sends signals on: no more than the limit in all, and from one source no more than it has."""
        node_count, onward = len(self._candidates), np.flatnonzero(self._tails != self._sources)
        nodes = self._hops.node[self._tails[onward]]
        self._add_caps(model, onward, nodes, np.arange(node_count), np.full(node_count, self._limit))
        supply = np.bincount(self._hops.ends[self._signals, 0])
        few = supply[self._sources[onward]] < self._limit
        names, rows = np.unique((self._sources[onward] * node_count + nodes)[few], return_inverse=True)
        self._add_caps(model, onward[few], rows, names % node_count, supply[names // node_count])

    def _add_caps(self, model: Model, flows: Ints, rows: Ints, sites: Ints, most: Ints) -> None:
        values = np.concatenate((np.ones(len(flows)), -most.astype(float)))
        columns = np.concatenate((flows + len(self._candidates), sites))
        model.add_rows(self._matrix(values, np.append(rows, np.arange(len(sites))), columns, len(sites)), upper=0.0)

    def _matrix(self, values: Floats, rows: Ints, columns: Ints, row_count: int) -> Any:
        return coo_array((values, (rows, columns)), (row_count, len(self._candidates) + len(self._tails)))

    def stops(self, flow: Floats) -> list[list[int]]:
        """Follow each signal back from its end, using up the flow and dropping any cycle."""
        entering: dict[tuple[int, int], list[int]] = defaultdict(list)
        for arc in np.flatnonzero(flow > 0.5):
            entering[self._sources[arc], self._heads[arc]] += [int(self._tails[arc])] * round(flow[arc])
        stops: list[list[int]] = [[] for _ in self._hops.ends]
        for signal in self._signals:
            source, target = self._hops.ends[signal].tolist()
            way = [target]
            while way[-1] != source:
                vertex = entering[source, way[-1]].pop()
                way = way[: way.index(vertex) + 1] if vertex in way else [*way, vertex]
            stops[signal] = self._hops.node[way[-2:0:-1]].tolist()
        return stops
