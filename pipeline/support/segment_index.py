"""Finds the straight segments near points, far sooner than a tree of geometries can be built."""

from itertools import chain

import numpy as np
from scipy.spatial import KDTree

from ...solvers.common.graph import union_of
from ...solvers.common.kernel import Flags, Floats, Ints

_SHORTEST_PART = 200.0
_WIDENING = 16


class SegmentIndex:
    """Holds the middles of the segments' parts, which are so short that a segment is near where one of those is."""

    def __init__(self, xy: Floats, ends: Ints) -> None:
        start, end = (xy.take(vertices, axis=0) for vertices in ends.T)
        along = end - start
        length = np.hypot(*along.T)
        part_length = max(_SHORTEST_PART, 2 * float(length.mean())) if len(length) else _SHORTEST_PART
        counts = (length // part_length).astype(np.int64) + 1
        cut = np.flatnonzero(counts > 1)
        further = np.repeat(cut, counts[cut] - 1)  # the parts after each segment's first
        step = np.arange(len(further)) - np.searchsorted(further, further) + 1
        self._segment = np.append(np.arange(len(counts)), further)
        along /= counts[:, None]
        middles = np.vstack((start + 0.5 * along, start[further] + (step[:, None] + 0.5) * along[further]))
        self._tree = _tree_of(middles)
        self._margin = part_length / 2
        self.count = len(counts)

    def within(self, xy: Floats, radius: Floats) -> tuple[Ints, Ints]:
        """Pair each point with every segment within its radius, and with some that are a little farther."""
        found = self._tree.query_ball_point(xy, radius + self._margin, return_sorted=False)
        point = np.repeat(np.arange(len(xy)), np.fromiter(map(len, found), np.int64))
        return point, self._segment[np.fromiter(chain.from_iterable(found), np.int64)]

    def radius_to(self, xy: Floats, is_wanted: Flags) -> Floats:
        """Give each point a radius within which a wanted segment lies. It is infinite if none is wanted."""
        is_wanted_part = is_wanted[self._segment]
        if not is_wanted_part.any():
            return np.full(len(xy), np.inf)
        radius = np.full(len(xy), np.inf)
        far = np.arange(len(xy))
        neighbours = 1
        while len(far) and len(far) * neighbours <= self._tree.n:
            distances, parts = (np.reshape(own, (len(far), -1)) for own in self._tree.query(xy[far], neighbours))
            radius[far] = np.where(is_wanted_part[parts], distances, np.inf).min(axis=1)
            far = far[radius[far] == np.inf]
            neighbours *= _WIDENING
        if len(far):  # a tree of the wanted parts alone is now the quicker
            radius[far] = _tree_of(self._tree.data[is_wanted_part]).query(xy[far])[0]
        return radius


class AmendedIndex:
    """Searches segments through the index of some earlier ones, and a small one of those that it lacks.

    `numbers` gives each segment's number in the earlier index, or -1.
    """

    def __init__(self, earlier: SegmentIndex, numbers: Ints, xy: Floats, ends: Ints) -> None:
        known = np.flatnonzero(numbers >= 0)
        today = np.full(earlier.count, -1)
        today[numbers[known]] = known
        is_lacking = np.ones(len(ends), bool)
        is_lacking[today[today >= 0]] = False
        lacking = np.flatnonzero(is_lacking)
        self._indexes = (earlier, today), (SegmentIndex(xy, ends[lacking]), lacking)
        self._count = max(len(ends), 1)

    def within(self, xy: Floats, radius: Floats) -> tuple[Ints, Ints]:
        """Pair each point, in order, with every segment within its radius, and with some that are a little farther."""
        pairs = []
        for index, today in self._indexes:
            point, segment = index.within(xy, radius)
            pairs.append((point * self._count + today[segment])[today[segment] >= 0])
        return np.divmod(union_of(*pairs), self._count)

    def nearest(self, xy: Floats) -> tuple[Ints, Ints]:
        """Pair each point with some segments, of which one is its nearest."""
        return self.within(xy, np.minimum(*(index.radius_to(xy, today >= 0) for index, today in self._indexes)))


def _tree_of(xy: Floats) -> KDTree:
    return KDTree(xy, leafsize=32, balanced_tree=False, compact_nodes=False)
