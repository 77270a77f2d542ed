"""Spends a share above the unprotected total on whatever removes the most downtime."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...solvers.common.kernel import Floats
from ...solvers.common.stop import Stop
from ..civil.resilient import Resilient
from ..civil.routes import route_scheme
from ..civil.search import Civil, choose_civil
from ..config import Config
from ..export.describe import downtime_h
from ..model.routes import Bounds
from ..support.errors import InfeasibleError
from ..support.money import money
from ..support.report import Report
from .draft import Decision, Draft, draft_of

_CURVE_SHARES = (0.25, 0.5)  # of the extra money
_EFFORT = 0.12
_MOST_FITS = 5
_CLOSE_ENOUGH = 0.07  # of the extra money


class _Point(NamedTuple):
    draft: Draft
    hours: float
    allowance: float  # for trenches, at the search's prices


def with_extra_protection(decision: Decision, config: Config, stop: Stop, report: Report) -> Decision:
    """Find the design with the least downtime within the limit, and the curve of downtime against money."""
    spender = _Spender(decision, config, stop)
    start = spender.points[0]
    unprotected = _unprotected(start.draft, config, stop)
    limit = (1 + (config.protection.extra_cost or 0)) * unprotected.total
    if start.draft.total > limit:
        report.warn(
            f"The protection that is required costs more than protection.extra_cost allows, "
            f"{money(limit, config.costs.currency)}, so none is added to it."
        )
    elif start.draft.total < limit and start.hours:
        spender.spend(limit)
    best = spender.best_within(max(limit, start.draft.total))
    curve = [(point.draft.total, point.hours) for point in spender.points]
    curve.append((unprotected.total, spender.hours_of(unprotected)))
    return Decision(decision.attached, best.draft.civil, best.draft, downtime_curve=curve)


def _unprotected(draft: Draft, config: Config, stop: Stop) -> Draft:
    demands = draft.attached.demands
    if not demands.protected.any():
        return draft
    attached = replace(draft.attached, demands=replace(demands, protected=np.zeros_like(demands.protected)))
    return draft_of(attached, choose_civil(attached, config, stop.portion(0.2), is_bounded=False), config, stop)


class _Spender:
    """The search knows only trenches, so it learns from each draft how much of the money the rest takes."""

    def __init__(self, decision: Decision, config: Config, stop: Stop) -> None:
        self._attached = decision.attached
        self._problem = decision.civil.problem
        self._config = config
        self._stop = stop
        self._weight = self._weights()
        self._resilient = Resilient(self._attached, self._problem, config)
        draft = decision.draft or draft_of(self._attached, decision.civil, config, stop)
        self.points = [_Point(draft, self.hours_of(draft), self._trench_cost(draft))]

    def hours_of(self, draft: Draft) -> float:
        return float(self._weight @ downtime_h(draft.attached, draft.equipped, self._config))

    def best_within(self, limit: float) -> _Point:
        return min((point for point in self.points if point.draft.total <= limit), key=lambda point: point.hours)

    def spend(self, limit: float) -> None:
        """Climb to the limit in steps, which make the curve, and then close in on it."""
        least = self.points[0].draft.total
        for share in _CURVE_SHARES:
            self._try(least + share * (limit - least), self._stop.portion(0.15))
        for _ in range(_MOST_FITS):
            self._try(limit - _CLOSE_ENOUGH / 3 * (limit - least), self._stop.portion(0.4))
            if 0 <= limit - self.points[-1].draft.total <= _CLOSE_ENOUGH * (limit - least):
                break

    def _try(self, total: float, stop: Stop) -> None:
        if not stop.seconds_left():
            return
        start = self.best_within(max(total, self.points[0].draft.total))
        allowance = self._allowance_for(total)
        edges = start.draft.equipped.scheme.layout.edges
        try:
            scheme = self._resilient.safest(edges, self._weight, allowance, stop, _EFFORT)
            civil = Civil(self._problem, [route_scheme(self._attached, scheme, self._config)], Bounds(None, None))
            draft = draft_of(self._attached, civil, self._config, self._stop)
        except InfeasibleError:
            return
        self.points.append(_Point(draft, self.hours_of(draft), allowance))

    def _allowance_for(self, total: float) -> float:
        """Interpolate between the nearest drafts on each side of a total, or go on from the dearest."""
        first = self.points[0]
        below = max(
            (point for point in self.points if point.draft.total <= total),
            key=lambda point: point.allowance,
            default=first,
        )
        above = [point for point in self.points if point.draft.total > total and point.allowance > below.allowance]
        if not above:
            return below.allowance + 0.6 * (total - below.draft.total)
        nearest = min(above, key=lambda point: point.allowance)
        share = (total - below.draft.total) / (nearest.draft.total - below.draft.total)
        return below.allowance + share * (nearest.allowance - below.allowance)

    def _trench_cost(self, draft: Draft) -> float:
        return float(self._problem.edge_cost[draft.equipped.scheme.layout.edges].sum())

    def _weights(self) -> Floats:
        """Weigh each community by its people or, where the list has none, all alike."""
        people = np.nan_to_num(self._attached.communities.population)
        return people if people.any() else np.ones(len(people))
