"""Lays a graph on a grid, with lines that are level, upright or diagonal, and room for each label.

Lines, points and labels take cells of a lattice that is twice as fine, and pay for those that they share.
"""

import math
import random
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import combinations, pairwise

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.stats import rankdata

from ....solvers.common.kernel import Floats
from .drawing import SIDES

Cell = tuple[int, int]

# Two things in one cell cost the product of their weights.
_OF_A_LINE, _OF_A_LABEL, _OF_A_POINT = 8, 5, 12
_BESIDE_A_POINT = 1  # where another point's label could be taken for its own
_BEND = 3.0
_ASTRAY = 4.0  # for the square of the angle between a line and its direction on the ground
_MOVED = 0.04  # for the square of a point's distance from where it began
_UNEVEN = 0.12  # for the square of what a line is longer or shorter than it should be
_TURN = 0.7  # for each eighth of a circle by which a line turns in a station
_ACUTE = 1.0
_MOVES_A_POINT = 900
_HEATS = (10.0, 0.15)
_EVENNESS = 0.7  # how far the crowded parts of the ground are spread out


def elbow(start: Cell, end: Cell, is_diagonal_first: bool) -> list[Cell]:
    """List the corners of a line that has a diagonal part and a straight one."""
    across, down = end[0] - start[0], end[1] - start[1]
    diagonal = min(abs(across), abs(down))
    step = (diagonal * _sign(across), diagonal * _sign(down))
    corner = (start[0] + step[0], start[1] + step[1]) if is_diagonal_first else (end[0] - step[0], end[1] - step[1])
    return [start, end] if corner in (start, end) else [start, corner, end]


def _sign(number: int) -> int:
    return (number > 0) - (number < 0)


@cache
def _passed(across: int, down: int, is_diagonal_first: bool) -> tuple[Cell, ...]:
    """List the fine cells between the ends of a line from the origin."""
    cells = []
    for (x, y), (to_x, to_y) in pairwise(elbow((0, 0), (2 * across, 2 * down), is_diagonal_first)):
        steps = range(1, max(abs(to_x - x), abs(to_y - y)) + 1)
        cells += [(x + step * _sign(to_x - x), y + step * _sign(to_y - y)) for step in steps]
    return tuple(cells[:-1])


class Layout:
    """`widths` are those of the points' labels, in steps of the grid; 0 for a point that has none."""

    def __init__(self, ground: Floats, edges: list[tuple[int, int]], widths: list[float], size: Cell) -> None:
        self._edges = edges
        self._size = size
        self._widths = [math.ceil(2 * width + 0.8) if width else 0 for width in widths]
        self._home = _spread(ground, size)
        self._bearings = [math.atan2(*ground[other] - ground[one]) for one, other in edges]
        self._lengths = [min(max(math.dist(self._home[one], self._home[other]), 2), 5) for one, other in edges]
        self._edges_at: list[list[int]] = [[] for _ in widths]
        for number, ends in enumerate(edges):
            for end in ends:
                self._edges_at[end].append(number)
        self.at = _snapped(self._home, size)
        self.side = [0] * len(widths)
        self._is_diagonal_first = [number % 2 == 0 for number in range(len(edges))]
        self._load: dict[Cell, int] = defaultdict(int)
        for point in range(len(widths)):
            self._enter_point(point, 1)
        for edge in range(len(edges)):
            self._enter_edge(edge, 1)

    def course(self, edge: int) -> tuple[Cell, Cell, bool]:
        """Give the arguments of an edge's `elbow`."""
        one, other = self._edges[edge]
        return self.at[one], self.at[other], self._is_diagonal_first[edge]

    def anneal(self) -> None:
        """Move points, turn labels and flip bends, the same way each time."""
        chance = random.Random(0)
        count = _MOVES_A_POINT * len(self.at)
        for number in range(count):
            heat = _HEATS[0] * (_HEATS[1] / _HEATS[0]) ** (number / count)
            self._try(chance, -heat * math.log(1 - chance.random()))

    def _try(self, chance: random.Random, allowed: float) -> None:
        point = chance.randrange(len(self.at))
        edges = self._edges_at[point]
        is_moved = chance.random() < 0.7
        flipped = [edge for edge in edges if chance.random() < 0.3]
        before = self.at[point], self.side[point]
        reach = 1 + (chance.random() < 0.3) + 2 * (chance.random() < 0.1)
        x, y = (own + is_moved * chance.randint(-reach, reach) for own in before[0])
        if not (0 <= x < self._size[0] and 0 <= y < self._size[1]):
            return
        side = chance.randrange(len(SIDES)) if chance.random() < 0.4 else before[1]
        touched = edges if is_moved else flipped
        if self._change(point, ((x, y), side), touched, flipped) > allowed:
            self._change(point, before, touched, flipped)

    def _change(self, point: int, state: tuple[Cell, int], edges: list[int], flipped: list[int]) -> float:
        """Change a point and some of its edges, and return what that costs."""
        ends = {end for edge in edges for end in self._edges[edge]}
        cost = self._enter_point(point, -1) + sum(self._enter_edge(edge, -1) for edge in edges)
        cost -= sum(map(self._turning, ends))
        self.at[point], self.side[point] = state
        for edge in flipped:
            self._is_diagonal_first[edge] ^= True
        cost += self._enter_point(point, 1) + sum(self._enter_edge(edge, 1) for edge in edges)
        return cost + sum(map(self._turning, ends))

    def _occupy(self, cells: Iterable[Cell], weight: int) -> float:
        """Put a weight on some cells or, if it is negative, take it off. Returns the change in cost."""
        load = self._load
        others = 0
        for cell in cells:
            others += load[cell] + min(weight, 0)
            load[cell] += weight
        return weight * others

    def _enter_point(self, point: int, sign: int) -> float:
        x, y = (2 * own for own in self.at[point])
        cost = (
            self._occupy([(x, y)], sign * _OF_A_POINT)
            + sign * _MOVED * math.dist(self.at[point], self._home[point]) ** 2
        )
        if width := self._widths[point]:
            cost += self._occupy([(x + across, y + down) for across, down in SIDES], sign * _BESIDE_A_POINT)
            across, down = SIDES[self.side[point]]
            left = x + 1 if across > 0 else x - width if across < 0 else x - width // 2
            cost += self._occupy([(left + step, y + down) for step in range(width + (not across))], sign * _OF_A_LABEL)
            is_outside = left < -1 or left + width > 2 * self._size[0]
            cost += sign * (_OF_A_POINT**2 * is_outside + 0.5 * abs(down))
        return cost

    def _enter_edge(self, edge: int, sign: int) -> float:
        (x, y), end, is_diagonal_first = self.course(edge)
        across, down = end[0] - x, end[1] - y
        cells = [(2 * x + right, 2 * y + lower) for right, lower in _passed(across, down, is_diagonal_first)]
        astray = math.remainder(math.atan2(across, down) - self._bearings[edge], math.tau)
        has_bend = across and down and abs(across) != abs(down)
        cost = (
            _BEND * bool(has_bend)
            + _ASTRAY * astray**2
            + _UNEVEN * (math.hypot(across, down) - self._lengths[edge]) ** 2
        )
        return self._occupy(cells, sign * _OF_A_LINE) + sign * cost

    def _turning(self, point: int) -> float:
        """Price the angles between the lines at a point: one that only passes should run straight on."""
        eighths = []
        for edge in self._edges_at[point]:
            start, end, is_diagonal_first = self.course(edge)
            if self._edges[edge][0] != point:
                start, end, is_diagonal_first = end, start, not is_diagonal_first
            eighths.append(_leaving(end[0] - start[0], end[1] - start[1], is_diagonal_first))
        angles = [min((one - other) % 8, (other - one) % 8) for one, other in combinations(eighths, 2)]
        return _TURN * (4 - max(angles, default=4)) + _ACUTE * angles.count(1)


@cache
def _leaving(across: int, down: int, is_diagonal_first: bool) -> int:
    """Give the direction in which a line sets out, in eighths of a circle."""
    return round(4 * math.atan2(*elbow((0, 0), (across, down), is_diagonal_first)[1]) / math.pi)


def _spread(ground: Floats, size: Cell) -> list[list[float]]:
    """Place points between where they are on the ground, and where they would be if they were evenly spaced."""
    extent = np.ptp(ground, axis=0).clip(1e-9)
    ranks = (rankdata(ground, axis=0) - 1) / max(len(ground) - 1, 1)
    shares = _EVENNESS * ranks + (1 - _EVENNESS) * (ground - ground.min(axis=0)) / extent
    room = np.subtract(size, (5, 1))
    used = np.minimum(room, 2.5 * len(ground) * (extent / extent.max()) ** 0.5) * np.minimum(
        1, 1.6 * (extent / extent.max()) ** 0.5
    )
    return ((np.subtract(size, 1) - used) / 2 + shares * used).tolist()


def _snapped(points: list[list[float]], size: Cell) -> list[Cell]:
    """Give each point a place of its own on the grid."""
    places = np.argwhere(np.ones(size))
    chosen = linear_sum_assignment(((np.array(points)[:, None] - places) ** 2).sum(axis=2))[1]
    return [(x, y) for x, y in places[chosen].tolist()]
