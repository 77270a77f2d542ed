"""Gives a demand two ways that keep apart on the ground."""

import numpy as np

from ...solvers.common.kernel import Floats, Ints
from ...solvers.common.way import Way
from ...solvers.rings.router import Router
from .nearness import Nearness

_EXPOSURE_PRICE = 500  # the metres of trench that are worth digging to take one metre out of a shared risk
_BESIDE = 1.05  # a trench beside the first is no safer than the first itself, and so must not be preferred
_MOST_TURNS = 3

Two = tuple[Way, Way]


class Diverse:
    """Without a separation, two ways are apart wherever they are in different edges."""

    def __init__(self, router: Router, ends: Ints, nearness: Nearness | None) -> None:
        self._router = router
        self._ends = ends
        self._nearness = nearness
        self._excused = np.zeros(0, np.int64)  # samples that no way could be kept from, and so are not tried again
        self.has_rerouted = False  # for the separation's sake

    def two_ways(self, origin: int, targets: Ints, longest: tuple[float, float], first: Way | None) -> Two:
        """Find a way and a second, each within its limit. A `first` that is given is kept."""
        router = self._router
        is_fixed = first is not None
        if first is None:
            first, second = router.two_ways(origin, targets, self._nearness is None)
            if router.length_of(first) > longest[0]:
                first = router.way(origin, targets, longest[0]) or first
                second = self._apart_from(first, second, targets, longest[1])
            elif router.length_of(second) > longest[1]:
                second = self._apart_from(first, second, targets, longest[1])
        else:
            second = self._apart_from(first, first, targets, longest[1])
        return self._separated((first, second), targets, longest, is_fixed) if self._nearness else (first, second)

    def _separated(self, ways: Two, targets: Ints, longest: tuple[float, float], is_fixed: bool) -> Two:
        """Reroute the one way and then the other, for as long as that takes them further apart."""
        assert self._nearness
        for turn in range(_MOST_TURNS):
            close = self._nearness.too_close(*ways)
            if np.isin(close.sample, self._excused).all():
                return ways
            first, second = ways
            if turn % 2 and not is_fixed:
                first = self._apart_from(second, first, targets, longest[0], first)
            else:
                second = self._apart_from(first, second, targets, longest[1])
            if self.exposure_m((first, second)) <= self.exposure_m(ways) + 1:
                self.has_rerouted |= (first, second) != ways
                ways = (first, second)
        self._excused = np.union1d(self._excused, self._nearness.too_close(*ways).sample)
        return ways

    def exposure_m(self, ways: tuple[Way, ...]) -> float:
        """Measure how much of the first way one cut could break together with the second."""
        common = np.intersect1d(ways[0].edges, ways[1].edges).astype(np.int64)
        close_m = self._nearness.too_close(*ways).metres.sum() if self._nearness else 0
        return float(self._router.length[common].sum() + close_m)

    def _apart_from(self, fixed: Way, other: Way, targets: Ints, longest: float, otherwise: Way | None = None) -> Way:
        """Find the way that keeps best from a fixed one. Where none is short enough, that is the fixed one itself."""
        edges = np.array(fixed.edges, np.int64)
        self._router.build(edges)
        tolls = self._tolls(fixed, other)
        return self._router.way(fixed.nodes[0], targets, longest, tolls) or otherwise or fixed

    def _tolls(self, fixed: Way, other: Way) -> Floats:
        edges = np.array(fixed.edges, np.int64)
        exposure_m = np.zeros(len(self._router.length))
        if self._nearness:
            bridges = edges[self._router.has_no_way_round[edges]]
            meetings = np.append(self._ends[bridges], (fixed.nodes[0], fixed.nodes[-1], other.nodes[-1]))
            near = self._nearness.beside(edges, meetings)
            exposure_m = np.bincount(near.other, near.metres, len(exposure_m)) * _BESIDE
        exposure_m[edges] = self._router.length[edges] + 1
        exposure_m[self._router.has_no_way_round] = 0
        return _EXPOSURE_PRICE * self._router.cost_per_length * exposure_m.astype(np.float64)
