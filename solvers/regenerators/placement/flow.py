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
    """A column for the flow from each source over each hop. They follow a model's column for each node."""

    def __init__(self, hops: Hops, signals: Ints, candidates: Flags, limit: int, most_columns: int) -> None:
        """List the columns for the `signals` that need regeneration, and give up once `size` passes `most_columns`."""
        self._hops = hops
        self._signals = signals
        self._candidates = candidates
        self._limit = limit
        self._sources, self._tails, self._heads = self._flows(most_columns)
        self._onward = np.flatnonzero(self._tails != self._sources)  # the flows that leave a site
        self.size = len(self._tails)

    def add_to(self, model: Model) -> None:
        model.add_columns(np.zeros(self.size), upper=self._limit, integer=True)
        self._conserve(model)
        self._cap(model)

    def _flows(self, most_columns: int) -> tuple[Ints, Ints, Ints]:
        """List the source, the tail and the head of each flow that could be of use."""
        hops = self._hops
        starts, targets = hops.ends[self._signals].T
        tail_of = np.repeat(np.arange(len(hops.node)), np.diff(hops.first))
        may_stop = self._candidates[hops.node]
        sources, examples = np.unique(starts, return_index=True)
        arcs_by_source = []
        column_count = 0
        for source, signal in zip(sources, self._signals[examples], strict=True):
            arcs = row_items(hops.first, np.arange(*hops.span[signal]))
            tails = tail_of[arcs]
            heads = hops.head[arcs]
            may_arrive = may_stop[heads] | np.isin(heads, targets[starts == source])
            # A signal gains nothing by stopping on its way to a vertex that its source reaches.
            is_direct = np.isin(heads, heads[tails == source]) | (heads == source)
            may_leave = (tails == source) | (may_stop[tails] & ~is_direct)
            useful = arcs[may_arrive & may_leave]
            arcs_by_source.append(useful)
            column_count += len(useful)
            if column_count > most_columns:
                break
        arcs = np.concatenate(arcs_by_source)
        sizes = [len(useful) for useful in arcs_by_source]
        return np.repeat(sources[: len(sizes)], sizes), tail_of[arcs], hops.head[arcs]

    def _conserve(self, model: Model) -> None:
        """Require that what enters a vertex and does not leave it is the signals that end there."""
        # Each row is that of a source and a vertex, which are made into one key.
        vertex_count = len(self._hops.node)
        entering = self._sources * vertex_count + self._heads
        leaving = (self._sources * vertex_count + self._tails)[self._onward]
        ending = self._hops.ends[self._signals] @ [vertex_count, 1]
        keys, rows = np.unique(np.concatenate((entering, leaving, ending)), return_inverse=True)
        flows = np.concatenate((np.arange(self.size), self._onward))
        signs = np.repeat([1.0, -1.0], [len(entering), len(leaving)])
        flow_rows, ending_rows = np.split(rows, [len(flows)])
        demand = np.bincount(ending_rows, minlength=len(keys))
        model.add_rows(self._matrix(signs, flow_rows, flows + len(self._candidates), len(keys)), demand, demand)

    def _cap(self, model: Model) -> None:
        """Let only a site send signals on: no more than the limit in all, and from one source no more than it has."""
        node_count = len(self._candidates)
        sources = self._sources[self._onward]
        nodes = self._hops.node[self._tails[self._onward]]
        self._add_caps(model, self._onward, nodes, np.arange(node_count), np.full(node_count, self._limit))
        supply = np.bincount(self._hops.ends[self._signals, 0])
        has_few = supply[sources] < self._limit
        keys, rows = np.unique((sources * node_count + nodes)[has_few], return_inverse=True)
        source_of_row, site_of_row = np.divmod(keys, node_count)
        self._add_caps(model, self._onward[has_few], rows, site_of_row, supply[source_of_row])

    def _add_caps(self, model: Model, flows: Ints, rows: Ints, sites: Ints, most: Ints) -> None:
        """Add a row for each of `sites`, whose flows may sum to `most` if it is open. `rows` gives each flow's."""
        values = np.concatenate((np.ones(len(flows)), -most.astype(float)))
        columns = np.concatenate((flows + len(self._candidates), sites))
        model.add_rows(self._matrix(values, np.append(rows, np.arange(len(sites))), columns, len(sites)), upper=0.0)

    def _matrix(self, values: Floats, rows: Ints, columns: Ints, row_count: int) -> Any:
        return coo_array((values, (rows, columns)), (row_count, len(self._candidates) + self.size))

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
