"""The cables' side of the lower bound: a toll for each strand in each section, and the cables that it pays for."""

from typing import NamedTuple

import numpy as np

from ..common.kernel import Flags, Floats, kernel
from .problem import LoadingProblem
from .steps import PriceSteps, link_sections, price_steps

_STEP = 0.1  # of the steepest rise in price


class _Corner(NamedTuple):
    strands: int
    price: float


class Tolls:
    """Each section lays the cable whose price, less the tolls of its strands, is least."""

    def __init__(self, problem: LoadingProblem) -> None:
        self._passes = link_sections(problem)
        self._length = problem.cable_length
        self._corners = _corners(price_steps(problem.price))
        self._is_always_used = _always_used(problem)
        # The least cable of a section that may stay empty is charged to its link if it has only one, else to none.
        has_owner = ~self._is_always_used & (self._passes.sum(axis=0) == 1)
        self._charged = has_owner * self._corners.price[0]
        self._steepest = np.append(np.diff(self._corners.price) / np.diff(self._corners.strands), 0.0).max()
        self._toll = np.zeros(len(self._length))
        self.least_cable_of_link: Floats = self._passes @ (self._length * self._charged)

    def by_link(self) -> Floats:
        """Add up the tolls of one strand along each link."""
        return self._passes @ (self._toll * self._length)

    def cost_of_cables(self) -> float:
        """Add up the prices of the cables that are laid, less their tolls."""
        return float(self._length @ self._least_cost(self._net_prices()))

    def learn(self, link_strands: Floats, rate: float) -> None:
        """Raise the toll where the routes want more strands than are laid, and lower it where they want fewer."""
        net = self._net_prices()
        is_laid = self._is_always_used | (self._least_cost(net) < 0)
        laid = self._corners.strands[net.argmin(axis=1)] * is_laid
        wanted = link_strands @ self._passes
        shortage = (wanted - laid) / np.maximum(1, np.maximum(wanted, laid))
        self._toll = np.maximum(0, self._toll + _STEP * rate**2 * self._steepest * shortage)

    def _net_prices(self) -> Floats:
        return self._corners.price - self._toll[:, None] * self._corners.strands

    def _least_cost(self, net: Floats) -> Floats:
        least = net.min(axis=1)
        return np.where(self._is_always_used, least, np.minimum(0, least - self._charged))


def _corners(steps: PriceSteps) -> PriceSteps:
    """Find the lower convex hull of the steps above none, where a price less a toll is least."""
    hull: list[_Corner] = []
    for corner in map(_Corner, steps.strands[1:].tolist(), steps.price[1:].tolist()):
        while len(hull) > 1 and _slope(hull[-2], hull[-1]) >= _slope(hull[-2], corner):
            hull.pop()
        hull.append(corner)
    return PriceSteps(np.array([corner.strands for corner in hull]), np.array([corner.price for corner in hull]))


def _slope(low: _Corner, high: _Corner) -> float:
    return (high.price - low.price) / (high.strands - low.strands)


@kernel
def _always_used(problem: LoadingProblem) -> Flags:
    """Mark the sections that are in every option by which some demand can get past one of its stops."""
    always = np.zeros(len(problem.capacity), np.bool_)
    count = np.zeros(len(problem.capacity), np.int64)
    for demand in range(len(problem.kbps)):
        crossing = 0
        for stop in range(problem.first_stop[demand + 1] - problem.first_stop[demand]):
            newest = -1
            for option in range(problem.first_option[demand], problem.first_option[demand + 1]):
                sign = int(problem.option_stops[option, 0] == stop) - int(problem.option_stops[option, 1] == stop)
                if sign:
                    crossing += sign
                    if sign > 0:
                        newest = problem.option_link[option]
                    for section in _sections_of(problem, problem.option_link[option]):
                        count[section] += sign
            if newest >= 0:
                for section in _sections_of(problem, newest):
                    always[section] |= count[section] == crossing
    return always


@kernel
def _sections_of(problem: LoadingProblem, link: int) -> np.ndarray:
    return problem.sections[problem.first_section[link] : problem.first_section[link + 1]]
