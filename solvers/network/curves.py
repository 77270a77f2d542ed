"""What less money would gain: a solution is shed step by step, and each step is a whole design at its true cost."""

import numpy as np

from ..common.kernel import Floats
from ..common.stop import Stop
from .part import trenches_of
from .problem import Aim, Problem
from .solution import Solution
from .tuning import TUNING
from .workspace import Figures, Workspace

Curve = list[tuple[float, float]]
_STEPS = np.linspace(1, 0, 25)
_MANY_DEMANDS = 500  # for which each step takes a notable time
_HURRIED_STRIDE = 6


def value_curve(problem: Problem, solution: Solution, stop: Stop) -> Curve:
    """List what is spent and gained, down to those who are required, the closer together where the curve is steeper."""
    is_hurried = stop.seconds_left() < stop.overhead and len(problem.demands) > _MANY_DEMANDS
    shares = _STEPS[:: _HURRIED_STRIDE if is_hurried else 1] ** 1.5
    return [(point.spent, point.value) for point in _shed(problem, solution, Aim(), 0.0, shares)]


def frontier(curve: Curve, *, gains: bool) -> Curve:
    """Keep, cheapest first, the costs and figures of the designs that do better than any cheaper one."""
    sign = 1 if gains else -1
    kept: Curve = []
    for cost, figure in sorted(curve, key=lambda point: (point[0], -sign * point[1])):
        if not kept or sign * (figure - kept[-1][1]) > 0.005:  # less would not show in two decimals
            kept.append((cost, figure))
    return kept


def middle_of_leap(curve: Curve) -> float | None:
    """Give the cost halfway across the step that hides the largest part of a curve's chart, if that is notable."""
    cost, value = np.transpose(frontier(curve, gains=True))
    areas = np.diff(cost) * np.diff(value)
    if areas.max(initial=0) <= TUNING.notable_leap * cost[-1] * np.abs(value).max():
        return None
    return float(cost[areas.argmax() :][:2].mean())


def downtime_curve(problem: Problem, solution: Solution, least_cost: float) -> Curve:
    """List costs and downtimes, as the second routes that are not required go."""
    return [
        (point.cost, point.downtime) for point in _shed(problem, solution, Aim(seeks_uptime=True), least_cost, _STEPS)
    ]


def _shed(problem: Problem, solution: Solution, aim: Aim, least_cost: float, shares: Floats) -> list[Figures]:
    workspace = Workspace(trenches_of(problem.unsteadied(), solution), solution, aim, 0)
    points = [workspace.figures()]
    for limit in least_cost + (points[0].spent - least_cost) * shares[1:]:
        workspace.fit(limit, is_thorough=False)
        points.append(workspace.figures())
    return points
