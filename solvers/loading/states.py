"""One demand's routes as paths through states, so that the delay limit needs no row of its own in the model."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .problem import DELAY_ROUNDING, LoadingProblem
from .tally import needs_equipment

_MOST_DELAYS = 12


class State(NamedTuple):
    stop: int
    is_leaving: bool  # past the stop's equipment
    technology: int
    delay: float


class Arc(NamedTuple):
    tail: State
    head: State
    option: int  # -1 for passing a stop
    equipment: tuple[int, int] | None  # its incoming and outgoing technology


SOURCE = State(0, False, 0, 0.0)
SINK = State(-1, True, 0, 0.0)


def route_arcs(problem: LoadingProblem, demand: int) -> tuple[list[Arc], bool]:
    """List the arcs on some path from SOURCE to SINK, and tell whether all such paths are on time.

    Where the delays take too many values, the states leave them out.
    """
    arcs = _reachable(problem, demand, problem.equipment_delay.tolist())
    is_on_time = arcs is not None
    if arcs is None:
        arcs = _reachable(problem, demand, np.zeros_like(problem.equipment_delay).tolist()) or []
    alive = {SINK}
    kept = []
    for arc in reversed(arcs):
        if arc.head in alive:
            alive.add(arc.tail)
            kept.append(arc)
    return kept[::-1], is_on_time


def _reachable(problem: LoadingProblem, demand: int, delay: list[list[float]]) -> list[Arc] | None:
    """List the arcs that SOURCE leads to, or return None if the delays take too many values."""
    last = int(problem.first_stop[demand + 1] - problem.first_stop[demand]) - 1
    leaving = defaultdict(list)
    for option in range(problem.first_option[demand], problem.first_option[demand + 1]):
        start, end = problem.option_stops[option].tolist()
        leaving[start].append((option, end))
    arrived = defaultdict(set, {0: {SOURCE}})
    arcs = []
    for stop in range(last + 1):
        if len({state.delay for state in arrived[stop]}) > _MOST_DELAYS:
            return None
        passes = [arc for state in sorted(arrived[stop]) for arc in _passes(problem, demand, state, last, delay)]
        arcs += passes
        for tail in sorted({arc.head for arc in passes}):
            for option, end in leaving[stop]:
                if problem.option_allows[option, tail.technology]:
                    head = State(end, False, tail.technology, tail.delay)
                    arcs.append(Arc(tail, head, option, None))
                    arrived[end].add(head)
    return arcs


def _passes(problem: LoadingProblem, demand: int, state: State, last: int, delay: list[list[float]]) -> list[Arc]:
    """List the ways through the equipment of the stop at which a signal has arrived."""
    incoming = state.technology
    arcs = []
    for outgoing in range(1 if state.stop == last else len(delay)):
        pair = (incoming, outgoing) if needs_equipment(incoming, outgoing, state.stop in (0, last)) else None
        total = round(state.delay + delay[incoming][outgoing], 12) if pair else state.delay
        if total <= problem.max_delay[demand] + DELAY_ROUNDING and (not pair or problem.equipment_cost[pair] < np.inf):
            head = SINK if state.stop == last else State(state.stop, True, outgoing, total)
            arcs.append(Arc(state, head, -1, pair))
    return arcs
