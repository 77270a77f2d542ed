"""Loads the best civil designs and keeps the one with the lowest total cost (thesis chapter 7)."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...solvers.civil import Layout
from ...solvers.common.errors import NoSolutionError
from ...solvers.common.stop import Stop
from ...solvers.loading import Loading
from ...solvers.loading.bound import loading_bound
from ...solvers.loading.exact import exact_loading
from ...solvers.loading.rebuild import rebuild_search
from ...solvers.loading.solve import quick_loading, thesis_loading
from ..attach.communities import Attached
from ..civil.search import Civil
from ..config import Config
from ..support.errors import InfeasibleError
from ..support.interrupt import interruptible
from ..support.report import Report
from .candidate import Candidate, candidate_of
from .plant import plant_of
from .result import Loaded
from .traffic import homes_of

_THREADS = 2  # fixed, so that the answer does not depend on the machine
_MOST_DESIGNS = 6


class _Entry(NamedTuple):
    total: float
    candidate: Candidate
    loading: Loading


def load_network(marked: Attached, civil: Civil, config: Config, report: Report | None = None) -> Loaded:
    """The result may take more strands than a lease has, where no loading of these designs can avoid it."""
    pairs, required = marked.demands.pairs, marked.network.vertex_of_node[civil.required_shelters]
    if not pairs:
        plant = plant_of(marked.network.segments.only(required[:0]), required, required, [], config.design.reach_m)
        return Loaded(plant.segments, plant.stretches, required, [], 0.0, 0.0, homes=homes_of(marked, civil.designs[0]))
    time_limit = config.design.time_limit_s if config.loading.method == "exact" else None
    with interruptible(time_limit, report or Report()) as stop, ThreadPoolExecutor(_THREADS) as pool:
        try:
            best = _final(_trials(marked, civil, config, stop, pool), config, stop, pool)
        except NoSolutionError as error:
            raise InfeasibleError(
                f"The route of {marked.communities.label(pairs[error.item].origin)} needs equipment, and no choice "
                f"of it and of shelters meets loading.max_delay = {config.loading.max_delay:g}. "
                "Raise that limit or design.reach_km."
            ) from None
    return best.candidate.loaded(best.loading)


def _trials(marked: Attached, civil: Civil, config: Config, stop: Stop, pool: ThreadPoolExecutor) -> list[_Entry]:
    """A quick loading of each design that might win, lowest total first."""
    required = marked.network.vertex_of_node[civil.required_shelters]

    def trial(design: Layout) -> _Entry | NoSolutionError:
        try:
            candidate = candidate_of(marked, design, required, config)
        except NoSolutionError as error:
            return error
        problem, seed = candidate.graph.problem, config.design.seed
        is_thesis = config.loading.method == "tabu"
        loading = thesis_loading(problem, seed) if is_thesis else quick_loading(problem, stop, seed)
        return _Entry(candidate.total(loading), candidate, loading)

    entries, errors = [], []
    for first in range(0, len(civil.designs), _THREADS):
        if entries and (first >= _MOST_DESIGNS or not stop.seconds_left()):
            break
        least = entries[0].total if entries else np.inf
        for outcome in pool.map(trial, [it for it in civil.designs[first : first + _THREADS] if it.cost < least]):
            (errors if isinstance(outcome, NoSolutionError) else entries).append(outcome)
        entries = sorted(entries, key=lambda it: it.total)[:_THREADS]
    if not entries:
        raise errors[0]
    return entries


def _final(entries: list[_Entry], config: Config, stop: Stop, pool: ThreadPoolExecutor) -> _Entry:
    """The full search on the leading designs, or twice on the only one; then the winner's bound or proof."""
    method, seed = config.loading.method, config.design.seed

    def search(entry: _Entry, seed: int) -> _Entry:
        loading = rebuild_search(entry.candidate.graph.problem, entry.loading, stop, seed)
        return _Entry(entry.candidate.total(loading), entry.candidate, loading)

    if method != "tabu":
        entries = entries + list(pool.map(search, entries * _THREADS, range(seed + 1, seed + 1 + _THREADS)))
    best = min(entries, key=lambda it: it.total)
    problem = best.candidate.graph.problem
    loading = replace(best.loading, lower_bound=min(loading_bound(problem, stop), best.loading.cost))
    if method == "exact":
        loading = exact_loading(problem, loading, stop)
    return _Entry(best.candidate.total(loading), best.candidate, loading)
