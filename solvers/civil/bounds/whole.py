"""Strengthens the covering LP, which may buy parts of shelters, by a small MIP over the bands that it prices."""

import numpy as np
from numpy.typing import NDArray

from ...common.highs import Model
from ...common.kernel import Flags, Floats, Ints, kernel
from ...common.stop import Stop
from .bands import Bands, memberships

_MOST_CELLS = 5_000_000  # kinds of site times bands
_MOST_ENTRIES = 6_000  # of the MIP, whose root alone takes seconds beyond this
_MOST_BRANCHES = 200
_TOLERANCE = 1 - 1e-6  # that of HiGHS


def whole_cover_bound(bands: Bands, cost: Floats, stop: Stop) -> float:
    """Bound the cost of whole shelters with one in each band. Returns 0 if the model would be too large."""
    kind_of, examples = _kinds(bands, len(cost))
    if len(examples) * len(bands.start) > _MOST_CELLS:
        return 0.0
    inside = np.zeros((len(examples), len(bands.start)), bool)
    inside[memberships(bands, examples, len(cost))] = True
    cheapest = np.full(len(examples), np.inf)
    np.minimum.at(cheapest, kind_of, cost)
    kinds = _undominated(inside, cheapest)
    if inside[kinds].sum() > _MOST_ENTRIES:
        return 0.0
    model = Model(mip_heuristic_effort=0.0, mip_max_nodes=_MOST_BRANCHES, mip_pscost_minreliable=0)
    model.add_columns(cheapest[kinds], upper=1, integer=True)
    model.add_rows(inside[kinds].T, lower=1)
    return max(0.0, model.solve(stop).bound * _TOLERANCE)


def _undominated(inside: Flags, cost: Floats) -> list[int]:
    """Leave out a kind of site if another is in all of its bands and costs no more."""
    bits = np.packbits(inside, axis=1)
    kept = []
    waiting = np.lexsort((-inside.sum(axis=1), cost))
    waiting = waiting[np.isfinite(cost[waiting])]
    while len(waiting) and len(kept) <= _MOST_ENTRIES:
        kept.append(int(waiting[0]))
        waiting = waiting[(bits[waiting] & ~bits[waiting[0]]).any(axis=1)]
    return kept + waiting.tolist()


@kernel
def _kinds(bands: Bands, node_count: int) -> tuple[NDArray[np.int32], Ints]:
    """Number the nodes alike where they are in the same bands. Also returns one node of each number."""
    kind_of = np.zeros(node_count, np.int32)
    size = np.zeros(node_count + 1, np.int64)
    inside = np.zeros(node_count + 1, np.int64)
    split_into = np.zeros(node_count + 1, np.int64)
    size[0] = node_count
    count = 1
    for band in range(len(bands.start)):
        nodes = bands.nodes[bands.start[band] : bands.end[band]]
        for node in nodes:
            inside[kind_of[node]] += 1
        for node in nodes:
            kind = kind_of[node]
            if inside[kind] == size[kind]:
                split_into[kind] = kind
            elif inside[kind]:
                split_into[kind] = count
                size[count] = inside[kind]
                size[kind] -= inside[kind]
                count += 1
            inside[kind] = 0
            kind_of[node] = split_into[kind]
    examples = np.empty(count, np.int64)
    for node in range(node_count):
        examples[kind_of[node]] = node
    return kind_of, examples
