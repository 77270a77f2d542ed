"""The hops that a demand may take along its way, and the links that they share."""

from typing import NamedTuple

import numpy as np

from ..common.way import Way
from .trenches import Demand, Trenches

OPTION = np.dtype(
    [("link", np.int64), ("start", np.int64), ("end", np.int64), ("is_plain", bool), ("is_backbone", bool)]
)
ROUNDING = 1 + 2e-10  # looser than that of whatever found the ways


class Choices(NamedTuple):
    """Where one demand may be regenerated, and the hops between those stops."""

    stops: list[int]
    options: np.ndarray  # of the type OPTION, whose start and end count the stops


class Links:
    """Numbers the links as demands come to need them. A link is a start and the trenches that it passes."""

    def __init__(self, trenches: Trenches) -> None:
        self._length: list[float] = trenches.length.tolist()
        self._reach = trenches.reach * ROUNDING
        self._is_site: list[bool] = np.isfinite(trenches.site_cost).tolist()
        self._stands: list[bool] = (trenches.site_cost == 0).tolist()
        self._numbers: dict[tuple[int, tuple[int, ...]], int] = {}
        # Ways merge as they near their end, so what lies ahead of a stop is worked out once for all.
        self._onward: dict[tuple[Way, frozenset[int]], np.ndarray] = {}
        self.ends: list[tuple[int, int]] = []
        self.trenches: list[list[int]] = []

    def choices(self, demand: Demand) -> Choices:
        """List a demand's stops and options, leg after leg."""
        stops = [demand.legs[0].way.nodes[0]]
        options = []
        for way, is_backbone in demand.legs:
            avoided = demand.avoided
            inner = [place for place in range(1, len(way.edges)) if self._is_stop(way.nodes[place], avoided)]
            onward = self._options_onward(way, inner, avoided)
            of_leg = _shifted(np.concatenate((self._options_leaving(way, True, avoided), onward)), len(stops) - 1)
            of_leg["is_backbone"] = is_backbone
            options.append(of_leg)
            stops += [*(way.nodes[place] for place in inner), way.nodes[-1]]
        return Choices(stops, np.concatenate(options))

    def _is_stop(self, node: int, avoided: frozenset[int]) -> bool:
        return self._is_site[node] and node not in avoided

    def _options_onward(self, way: Way, inner: list[int], avoided: frozenset[int]) -> np.ndarray:
        """List the options that start at these places on a way, which are all its stops but the ends."""
        onward = np.zeros(0, OPTION)
        unknown = []
        for place in inner:
            ahead = _from(way, place)
            if (known := self._onward.get((ahead, avoided))) is not None:
                onward = known
                break
            unknown.append((ahead, self._options_leaving(ahead, self._stands[ahead.nodes[0]], avoided)))
        for ahead, leaving in reversed(unknown):
            onward = self._onward[ahead, avoided] = _shifted(np.concatenate((leaving, onward)), 1)
        return onward

    def _options_leaving(self, way: Way, on_plain_route: bool, avoided: frozenset[int]) -> np.ndarray:
        """List the hops from a way's start. One that is not regenerated up a spur leaves the spur out."""
        start = way.nodes[0]
        if not way.edges:
            return np.array([(self._number(start, start, []), 0, 1, True, False)], OPTION)
        options = []
        passed: list[int] = []
        runs = [0.0]
        stop = 0
        for place, (edge, node) in enumerate(zip(way.edges, way.nodes[1:], strict=True), 1):
            if passed and passed[-1] == edge:
                passed.pop()
                runs.pop()
            else:
                passed.append(edge)
                runs.append(runs[-1] + self._length[edge])
            if runs[-1] > 2 * self._reach:  # no spur is long enough to lead back within the reach
                break
            is_last = place == len(way.edges)
            if is_last or self._is_stop(node, avoided):
                stop += 1
                is_plain = on_plain_route and (is_last or self._stands[node])
                on_plain_route = on_plain_route and not is_plain
                if runs[-1] <= self._reach:
                    link = self._number(start, node, passed)
                    if is_plain or node != start:
                        options.append((link, 0, stop, is_plain, False))
        return np.array(options, OPTION)

    def _number(self, start: int, end: int, trenches: list[int]) -> int:
        number = self._numbers.setdefault((start, tuple(trenches)), len(self.ends))
        if number == len(self.ends):
            self.ends.append((start, end))
            self.trenches.append(trenches.copy())
        return number


def _from(way: Way, place: int) -> Way:
    return Way(way.nodes[place:], way.edges[place:])


def _shifted(options: np.ndarray, stops: int) -> np.ndarray:
    shifted = options.copy()
    shifted["start"] += stops
    shifted["end"] += stops
    return shifted
