"""The mixed integer model of thesis section 6.3, extended to choose points of regeneration and sites."""

from collections import defaultdict

import numpy as np

from ..common.kernel import Ints
from .problem import UNUSED, LoadingProblem
from .states import SINK, SOURCE, Arc, route_arcs
from .steps import price_steps, strands_alone

Terms = list[tuple[int, float]]  # columns and their coefficients


class Model:
    """Whole columns from 0 to `upper`, and rows between a lower and an upper limit.

    Besides the thesis's rows on totals, each demand by itself forces the strands and the cable that it needs,
    which is what makes the relaxation tight.
    """

    def __init__(self, problem: LoadingProblem) -> None:
        self.cost: list[float] = []
        self.upper: list[float] = []
        self.rows: list[tuple[float, Terms, float]] = []
        self._problem, self._alone = problem, strands_alone(problem).tolist()
        self._bought: dict[tuple[int, ...], int] = {}  # the columns of sites and equipment
        self._hops: dict[tuple[int, int], list[int]] = defaultdict(list)  # columns by option and technology
        self._demand = np.repeat(np.arange(len(problem.kbps)), np.diff(problem.first_option)).tolist()
        self._step_strands, self._step_price = price_steps(problem)

    def add_route(self, demand: int) -> None:
        arcs, on_time = route_arcs(self._problem, demand)
        columns, balance = [self._column(0, 1) for _ in arcs], defaultdict(list, {SOURCE: []})
        for arc, column in zip(arcs, columns, strict=True):
            balance[arc.tail].append((column, 1))
            balance[arc.head].append((column, -1))
            if arc.option >= 0:
                self._hops[arc.option, arc.head[2]].append(column)
        self.rows += [(it == SOURCE, terms, it == SOURCE) for it, terms in balance.items() if it != SINK]
        passes = [(arc, column) for arc, column in zip(arcs, columns, strict=True) if arc.equipment]
        self._add_equipment(demand, passes)
        if not on_time:
            delays = [(column, float(self._problem.equipment_delay[arc.equipment])) for arc, column in passes]
            self.rows.append((-np.inf, delays, float(self._problem.max_delay[demand])))

    def add_cables(self) -> None:
        """Once every route is in."""
        problem, bundles = self._problem, defaultdict(list)
        for option, kind in self._hops:
            bundles[int(problem.option_link[option]), kind].append(option)
        strands, hops = defaultdict(list), defaultdict(list)
        for (link, kind), options in bundles.items():
            column = self._add_strands(kind, options)
            for section in problem.sections[problem.first_section[link] : problem.first_section[link + 1]].tolist():
                strands[section].append((column, 1))
                hops[section] += [(option, kind) for option in options]
        for section, terms in strands.items():
            if problem.capacity[section] < np.inf:
                self.rows.append((-np.inf, terms, float(problem.capacity[section])))
            if problem.cable_length[section]:
                self._add_cable(section, terms, self._rivals(hops[section]))

    def technology(self, values: list[float]) -> Ints:
        technology = np.full(len(self._problem.option_link), UNUSED)
        for (option, kind), columns in self._hops.items():
            if sum(values[column] for column in columns) > 0.5:
                technology[option] = kind
        return technology

    def off_route(self, technology: Ints) -> list[int]:
        """The columns of the hops that a loading does not take."""
        return [it for (option, kind), columns in self._hops.items() if technology[option] != kind for it in columns]

    def _column(self, cost: float, upper: float) -> int:
        self.cost.append(cost)
        self.upper.append(upper)
        return len(self.cost) - 1

    def _add_equipment(self, demand: int, passes: list[tuple[Arc, int]]) -> None:
        problem, needs = self._problem, defaultdict(list)
        for arc, column in passes:
            site = int(problem.stop_site[problem.first_stop[demand] + arc.tail[0]])
            for item in ((site,), (site, *(arc.equipment or ()))):
                needs[arc.tail[0], item].append((column, 1))
        for (_, item), terms in needs.items():
            if price := problem.equipment_cost[item[1:]] if item[1:] else problem.site_cost[item]:
                if item not in self._bought:
                    self._bought[item] = self._column(float(price), 1)
                self.rows.append((-np.inf, [*terms, (self._bought[item], -1)], 0))

    def _add_strands(self, kind: int, options: list[int]) -> int:
        kbps, capacity = self._problem.kbps[[self._demand[it] for it in options]], self._problem.kbps_per_strand[kind]
        strands, traffic = self._column(0, -(-kbps.sum() // capacity)), []
        for option, share in zip(options, (kbps / capacity).tolist(), strict=True):
            columns, alone = self._hops[option, kind], self._alone[self._demand[option]][kind]
            traffic += [(column, share) for column in columns]
            self.rows.append((-np.inf, [*((column, alone) for column in columns), (strands, -1)], 0))
        self.rows.append((-np.inf, [*traffic, (strands, -1)], 0))
        return strands

    def _rivals(self, hops: list[tuple[int, int]]) -> list[list[tuple[int, int]]]:
        """Groups of which a loading takes at most one hop: one demand's, all passing the same stop."""
        groups, stops, demand, end = [], self._problem.option_stops, -1, 0
        for hop in sorted(hops, key=lambda it: (self._demand[it[0]], stops[it[0], 1])):
            if self._demand[hop[0]] != demand or stops[hop[0], 0] >= end:
                demand, end = self._demand[hop[0]], stops[hop[0], 1]
                groups.append([])
            groups[-1].append(hop)
        return groups

    def _add_cable(self, section: int, strands: Terms, rivals: list[list[tuple[int, int]]]) -> None:
        """A column for each step up in price, which needs the step below it."""
        alone = [[(self._alone[self._demand[it[0]]][it[1]], self._hops[it]) for it in group] for group in rivals]
        most = min(sum(self.upper[it] for it, _ in strands), sum(max(it[0] for it in group) for group in alone))
        room: Terms = []
        for step in range(1, np.searchsorted(self._step_strands, most) + 1):
            rise, below = self._step_price[step] - self._step_price[step - 1], self._step_strands[step - 1]
            column = self._column(rise * self._problem.cable_length[section], 1)
            if room:
                self.rows.append((-np.inf, [(column, 1), (room[-1][0], -1)], 0))
            room.append((column, below - min(most, self._step_strands[step])))
            for group in alone:
                if too_wide := [(it, 1) for needed, columns in group if needed > below for it in columns]:
                    self.rows.append((-np.inf, [*too_wide, (column, -1)], 0))
        self.rows.append((-np.inf, strands + room, 0))
