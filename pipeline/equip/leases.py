"""Digs round the leases that prove too narrow for their traffic."""

from collections import defaultdict
from itertools import count
from typing import NamedTuple

import numpy as np

from ...solvers.common.kernel import Flags, Ints
from ...solvers.common.stop import Stop
from ...solvers.loading.solve import overloaded_sections
from ..civil.search import Civil, without_links
from ..config import Config
from ..model.attached import Attached
from ..support.errors import InfeasibleError
from ..support.report import Report
from .choose import Trial, improved_trial, leading_trials

_CAREFUL_ROUNDS = 6  # after these, all that is overloaded is barred at once


class _Mended(NamedTuple):
    trial: Trial
    barred: Flags  # by edge of the graph that was searched


class LeaseMender:
    """Bars only the stretches that are too narrow, and mends the layout instead of searching again."""

    def __init__(self, attached: Attached, civil: Civil, config: Config, stop: Stop, report: Report) -> None:
        self._attached = attached
        self._civil = civil
        self._config = config
        self._stop = stop
        self._report = report

    def within_capacity(self, trial: Trial) -> Trial:
        """Return a trial that overloads no lease, and digs where that is cheaper than a denser technology."""
        nothing_barred = np.zeros(len(self._attached.graph.ends), bool)
        fitting = self._without(_Mended(trial, nothing_barred), trial.overloaded)
        if len(narrow := fitting.trial.overloaded):
            trenches = fitting.trial.candidate.routed.trenches
            lon, lat = trenches.segments.lonlat[trenches.chains.ends[narrow[0], 0]]
            raise InfeasibleError(
                f"The leased fibre at latitude {lat:.4f}, longitude {lon:.4f} has too few strands for its traffic, and "
                "no design digs round it. Lease more strands there, or add a road."
            )
        digging = self._without(fitting, self._worth_digging(fitting.trial))
        return min(fitting.trial, digging.trial, key=lambda mended: mended.total)  # an overload costs more than any

    def _without(self, start: _Mended, narrow: Ints) -> _Mended:
        """Go round the narrow trenches, and round those that this overloads in turn, for as long as there is a way."""
        trial, barred = start
        if not len(narrow):
            return start
        self._report.note("Some leased fibre has few strands for its traffic; trying to dig round it")
        for round_number in count():
            if round_number < _CAREFUL_ROUNDS:
                narrow = _with_least_traffic(trial, narrow)
            if not len(narrow) or not (mended := self._round(_Mended(trial, barred), narrow)):
                break
            trial, barred = mended
            narrow = trial.overloaded
        return _Mended(improved_trial([trial], self._config, self._stop), barred)

    def _round(self, start: _Mended, narrow: Ints) -> _Mended | None:
        """Go round some narrow trenches once. Returns None if nothing leads round them."""
        barred = start.barred | self._edges_of(start.trial, narrow)
        layout = start.trial.candidate.routed.layout
        for avoided in (barred | self._no_wider(start.trial, narrow), barred):
            if civil := without_links(self._attached, self._civil, layout, avoided, self._config, self._stop):
                return _Mended(leading_trials(self._attached, civil, self._config, self._stop)[0], barred)
        return None

    def _edges_of(self, trial: Trial, trenches: Ints) -> Flags:
        """Mark the edges of the searched graph that make up some trenches."""
        built = trial.candidate.routed.trenches
        layout = trial.candidate.routed.layout
        graph = self._attached.graph
        # The trenches were merged from the layout's segments, edge after edge.
        edges = np.union1d(layout.edges, self._attached.decided_edges)
        edge_of_segment = np.repeat(edges, np.diff(graph.chains.first)[edges])
        return np.isin(np.arange(len(graph.ends)), edge_of_segment[built.chains.expand(trenches)])

    def _no_wider(self, trial: Trial, narrow: Ints) -> Flags:
        """Mark the unused leases that are no wider than the narrow ones, and so are no way round them."""
        is_no_wider = self._attached.graph.capacity <= trial.candidate.routed.trenches.capacity[narrow].min()
        is_no_wider[trial.candidate.routed.layout.edges] = False
        return is_no_wider

    def _worth_digging(self, trial: Trial) -> Ints:
        """Find the leases that force a denser technology, if digging beside them costs less than that might."""
        all_thinnest = np.minimum(trial.loading.technology, 0)
        narrow = overloaded_sections(trial.candidate.links.problem, all_thinnest)
        trenches = trial.candidate.routed.trenches
        extra = self._config.costs.trench_per_m * trenches.length_m[narrow].sum() - trenches.cost[narrow].sum()
        return narrow if extra < trial.candidate.cost_of_sites(trial.loading) else narrow[:0]


def _with_least_traffic(trial: Trial, narrow: Ints) -> Ints:
    """Keep the trenches that no smaller part of their traffic overloads elsewhere.

    The others may be wide enough once that part has gone another way.
    """
    passing = defaultdict(set)
    for number, route in enumerate(trial.candidate.routed.routes):
        for leg in route.demand.legs:
            for trench in leg.way.edges:
                passing[trench].add(number)
    users = [passing[trench] for trench in narrow.tolist()]
    return narrow[np.array([not any(other < own for other in users) for own in users], bool)]
