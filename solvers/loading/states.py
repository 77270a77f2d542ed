"""One demand's routes as paths through states, so that the delay limit needs no row of its own in the model."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .problem import DELAY_ROUNDING, LoadingProblem
from .tally import needs_equipment

State = tuple[int, bool, int, float]  # stop, whether past its equipment, technology, delay so far
SOURCE: State = (0, False, 0, 0.0)
SINK: State = (-1, True, 0, 0.0)
_MOST_DELAYS = 12


class Arc(NamedTuple):
    tail: State
    head: State
    option: int  # -1 for passing a stop
    equipment: tuple[int, int] | None


def route_arcs(problem: LoadingProblem, demand: int) -> tuple[list[Arc], bool]:
    """The arcs on some path from SOURCE to SINK, and whether all such paths are on time.

    Where the delays take too many values, the states leave them out.
    """
    arcs = _reachable(problem, demand, problem.equipment_delay.tolist())
    on_time = arcs is not None
    if arcs is None:
        arcs = _reachable(problem, demand, np.zeros_like(problem.equipment_delay).tolist()) or []
    alive, kept = {SINK}, []
    for arc in reversed(arcs):
        if arc.head in alive:
            alive.add(arc.tail)
            kept.append(arc)
    return kept[::-1], on_time


def _reachable(problem: LoadingProblem, demand: int, delay: list[list[float]]) -> list[Arc] | None:
    last = int(problem.first_stop[demand + 1] - problem.first_stop[demand]) - 1
    leaving, arrived, arcs = defaultdict(list), defaultdict(set, {0: {SOURCE}}), []
    for option in range(problem.first_option[demand], problem.first_option[demand + 1]):
        leaving[int(problem.option_stops[option, 0])].append((option, int(problem.option_stops[option, 1])))
    for stop in range(last + 1):
        if len({state[3] for state in arrived[stop]}) > _MOST_DELAYS:
            return None
        passes = [arc for state in sorted(arrived[stop]) for arc in _passes(problem, demand, state, last, delay)]
        arcs += passes
        for tail in sorted({arc.head for arc in passes}):
            for option, end in leaving[stop]:
                if problem.option_allows[option, tail[2]]:
                    arcs.append(Arc(tail, (end, False, tail[2], tail[3]), option, None))
                    arrived[end].add(arcs[-1].head)
    return arcs


def _passes(problem: LoadingProblem, demand: int, state: State, last: int, delay: list[list[float]]) -> list[Arc]:
    stop, _, incoming, waited = state
    arcs = []
    for outgoing in range(1 if stop == last else len(delay)):
        pair = (incoming, outgoing) if needs_equipment(incoming, outgoing, stop in (0, last)) else None
        total = round(waited + delay[incoming][outgoing], 12) if pair else waited
        if total <= problem.max_delay[demand] + DELAY_ROUNDING and (not pair or problem.equipment_cost[pair] < np.inf):
            arcs.append(Arc(state, SINK if stop == last else (stop, True, outgoing, total), -1, pair))
    return arcs
