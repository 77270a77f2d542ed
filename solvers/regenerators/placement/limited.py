"""Placement when a site regenerates only so many routes or requests."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...errors import NoSolutionError, TooLargeError
from ...graph import flags_at
from ...kernel import Flags
from ...stop import Stop
from ..result import Placement
from .congestion import close_sites, overload, spread
from .cover import Cut, whole_bound
from .flow import FlowModel
from .hops import Hops, cheapest_ways, placement_of, stop_lists, unit_prices

MOST_COLUMNS = 1_000_000
_QUICK_COLUMNS = 30_000  # beyond this a MIP does not improve a placement within seconds


@dataclass(frozen=True)
class LimitedProblem:
    hops: Hops
    candidates: Flags
    limit: int
    noun: str  # what the signals are called in messages


def place_within_limit(
    problem: LimitedProblem, unlimited: Placement, cuts: list[Cut], method: str, stop: Stop, seed: int
) -> Placement:
    """The placement without the limit gives the first sites to try, and its bound and cuts still hold."""
    needed = cheapest_ways(problem.hops, unit_prices(problem.candidates))[0]
    bound = max(unlimited.lower_bound, math.ceil(needed.sum() / problem.limit))
    best = _by_prices(problem, unlimited, bound, stop.portion(0.7), seed)
    if best is not None and len(best.sites) == bound:
        return best
    most_columns = MOST_COLUMNS if method == "exact" or best is None else _QUICK_COLUMNS
    try:
        model = FlowModel(problem.hops, np.flatnonzero(needed), problem.candidates, problem.limit, most_columns)
    except TooLargeError:
        if method == "exact" or best is None:
            raise
        return best
    below = int(problem.candidates.sum()) + 1 if best is None else len(best.sites)
    stops, proven = model.solve(cuts, bound, below, stop) if bound < below else (None, math.inf)
    if stops is None and best is not None:
        stops = best.stops
    if stops is not None:
        return placement_of(stops, max(bound, whole_bound(min(below, proven))))
    if proven == math.inf:
        raise NoSolutionError(f"{_refusal(problem, f'the {problem.noun}')}, and none of them can be singled out")
    raise TimeoutError(
        "Time ran out with neither a placement within the limit at a site nor a proof that there is none. "
        "Allow more time, or raise the limit."
    )


def _by_prices(problem: LimitedProblem, unlimited: Placement, bound: int, stop: Stop, seed: int) -> Placement | None:
    hops, candidates, limit = problem.hops, problem.candidates, problem.limit
    stops = unlimited.stops or []
    if max(Counter(node for nodes in stops for node in nodes).values()) <= limit:
        return placement_of(stops, bound)
    culprits = overload(hops, candidates, limit, stop.portion(0.4))
    if culprits is not None:
        subject = f"this and {len(culprits) - 1} more of the {problem.noun}"
        raise NoSolutionError(_refusal(problem, subject), int(culprits[0]))
    table = spread(hops, candidates, flags_at(len(candidates), unlimited.sites), limit, stop)
    if table is None:
        return None
    return placement_of(stop_lists(close_sites(hops, candidates, limit, table, bound, stop, seed)), bound)


def _refusal(problem: LimitedProblem, subject: str) -> str:
    return f"{subject} cannot all be served when a site regenerates at most {problem.limit}"
