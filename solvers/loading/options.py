"""The hops that a demand may take along its way, and the links that they share."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..common.errors import NoSolutionError
from ..common.kernel import Floats, Ints
from .ways import Ways


class Way(NamedTuple):
    stops: list[int]
    options: Ints  # rows of link, first stop, last stop, whether plain, whether backbone


class Links:
    """Numbers the links as routes come to need them."""

    def __init__(self, ways: Ways, site_cost: Floats) -> None:
        self._ways, self._stands = ways, (site_cost == 0).tolist()
        self._numbers: dict[tuple[int, int], int | None] = {}
        self._onward: dict[tuple[int, ...], Ints] = {}
        self.ends: list[tuple[int, int]] = []
        self.trenches: list[list[int]] = []

    def way(self, waypoints: tuple[int, ...], backbone_legs: frozenset[int], demand: int) -> Way:
        stops, options = [waypoints[0]], []
        for leg, (origin, destination) in enumerate(pairwise(waypoints)):
            along = self._ways.stops(origin, destination)
            if along is None:
                raise NoSolutionError("the trenches and shelters give this demand no route", demand)
            passed = len(stops) - 1
            options.append(self._options(tuple(along)) + np.array((0, passed, passed, 0, leg in backbone_legs)))
            stops += along[1:]
        return Way(stops, np.concatenate(options))

    def _options(self, stops: tuple[int, ...]) -> Ints:
        """Ways merge as they near their end, so what follows the first stop is worked out once for all."""
        rest = stops[1:]
        if rest not in self._onward:
            rows = [row for start in range(1, len(rest)) for row in self._leaving(stops, start)]
            self._onward[rest] = np.array(rows, np.int64).reshape(-1, 5)
        return np.concatenate((np.array(self._leaving(stops, 0), np.int64), self._onward[rest]))

    def _leaving(self, stops: tuple[int, ...], start: int) -> list[tuple[int, int, int, bool, bool]]:
        rows, on_plain_route = [], start == 0 or self._stands[stops[start]]
        for stop in range(start + 1, len(stops)):
            is_plain = on_plain_route and (stop == len(stops) - 1 or self._stands[stops[stop]])
            on_plain_route &= not is_plain
            link = self._number(stops[start], stops[stop])
            if link is not None and (is_plain or stops[start] != stops[stop]):
                rows.append((link, start, stop, is_plain, False))
        return rows

    def _number(self, start: int, end: int) -> int | None:
        if (start, end) not in self._numbers:
            hop = self._ways.hop(start, end)
            self._numbers[start, end] = None if hop is None else len(self.ends)
            if hop is not None:
                self.ends.append((start, end))
                self.trenches.append(hop[1])
        return self._numbers[start, end]
