"""Placement when a site regenerates only so many routes or requests."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...common.errors import NoSolutionError, TooLargeError
from ...common.graph import flags_at
from ...common.highs import Model
from ...common.kernel import Flags, Ints
from ...common.stop import Stop
from ..result import Placement
from .assignment import AssignmentModel
from .congestion import close_sites, spread
from .cover import Cut, incidence, whole_bound
from .flow import FlowModel
from .hops import Hops
from .prices import unservable
from .ways import placement_of, stops_needed

MOST_COLUMNS = 500_000
_QUICK_COLUMNS = 20_000  # beyond this a MIP gets nowhere within seconds


@dataclass(frozen=True)
class LimitedProblem:
    hops: Hops
    candidates: Flags
    limit: int
    kind: Literal["routes", "requests"]


def place_within_limit(
    problem: LimitedProblem, unlimited: Placement, cuts: list[Cut], method: str, stop: Stop, seed: int
) -> Placement:
    """Place sites that keep the limit. The `unlimited` placement gives the first to try, and its bound still holds."""
    needed = stops_needed(problem.hops, problem.candidates)
    bound = max(unlimited.lower_bound, math.ceil(needed.sum() / problem.limit))
    detail = _detail(problem, np.flatnonzero(needed))
    most_columns = _QUICK_COLUMNS if method == "auto" and stop.seconds_left() < 60 else MOST_COLUMNS
    fits = detail.size <= most_columns
    best = _by_prices(problem, unlimited, bound, stop.portion(0.5) if fits else stop, seed)
    if best is not None and (len(best.sites) <= bound or (method == "auto" and not fits)):
        return best
    if detail.size > MOST_COLUMNS and (method == "exact" or stop.seconds_left() > 0):
        raise TooLargeError(
            f"The model for the limit at a site would have more than {MOST_COLUMNS:,} variables. "
            + (f"Raise the limit, or give fewer {problem.kind} or candidate sites." if best is None else "Use auto.")
        )
    return _by_model(problem, detail, cuts, best, bound, stop)


def _detail(problem: LimitedProblem, signals: Ints) -> AssignmentModel | FlowModel:
    if problem.kind == "routes":
        return AssignmentModel(problem.hops, problem.candidates, problem.limit)
    return FlowModel(problem.hops, signals, problem.candidates, problem.limit, MOST_COLUMNS)


def _by_prices(problem: LimitedProblem, unlimited: Placement, bound: int, stop: Stop, seed: int) -> Placement | None:
    """Look for a placement by tolls, unless prices prove that there is none."""
    hops = problem.hops
    candidates = problem.candidates
    limit = problem.limit
    stops = unlimited.stops or []
    if max(Counter(node for nodes in stops for node in nodes).values()) <= limit:
        return placement_of(stops, bound)
    culprits = unservable(hops, candidates, limit, stop.portion(0.4))
    if culprits is not None:
        raise NoSolutionError(_refusal(problem, f"this and {len(culprits) - 1} more of the"), int(culprits[0]))
    ways = spread(hops, candidates, flags_at(len(candidates), unlimited.sites), limit, stop)
    if ways is None:
        return None
    return placement_of(close_sites(hops, candidates, limit, ways, bound, stop, seed).stop_lists(), bound)


def _by_model(
    problem: LimitedProblem,
    detail: AssignmentModel | FlowModel,
    cuts: list[Cut],
    best: Placement | None,
    bound: int,
    stop: Stop,
) -> Placement:
    """Look for fewer sites than `best` has. If there is no such placement, `best` is optimal."""
    node_count = len(problem.candidates)
    below = int(problem.candidates.sum()) + 1 if best is None else len(best.sites)
    stops = None if best is None else best.stops
    proven = bound
    if bound < below and stop.seconds_left() > 0:
        model = Model(mip_abs_gap=0.99)
        model.add_columns(np.ones(node_count), upper=problem.candidates, integer=True)
        model.add_rows(np.ones((1, node_count)), bound, below - 1)
        model.add_rows(incidence(cuts, node_count), lower=1.0)
        detail.add_to(model)
        solution = model.solve(stop)
        is_infeasible = solution.bound == math.inf
        proven = below if is_infeasible else max(bound, whole_bound(solution.bound))
        if solution.values is not None:
            stops = detail.stops(solution.values[node_count:])
    if stops is not None:
        return placement_of(stops, proven)
    if proven >= below:
        raise NoSolutionError(f"{_refusal(problem, 'the')}, and none of them can be singled out")
    raise TimeoutError(
        "Time ran out with neither a placement within the limit at a site nor a proof that there is none. "
        "Allow more time, or raise the limit."
    )


def _refusal(problem: LimitedProblem, which: str) -> str:
    return f"{which} {problem.kind} cannot all be served when a site regenerates at most {problem.limit}"
