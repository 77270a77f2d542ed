"""Equips the best layouts and keeps the one with the lowest total cost (thesis chapter 7)."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ...solvers.common.errors import NoSolutionError
from ...solvers.common.kernel import Ints
from ...solvers.common.stop import Stop
from ...solvers.common.threads import THREADS, side_by_side
from ...solvers.loading import Loading
from ...solvers.loading.solve import first_loading, improved_loading, overloaded_sections, proven_loading
from ...solvers.loading.starts import late_demands
from ..civil.delay import DelayMender
from ..civil.search import Civil
from ..config import Config
from ..model.attached import Attached
from ..model.routes import Routed
from ..support.errors import UnservableError
from .candidate import Candidate, candidate_of, late_routes


class Trial(NamedTuple):
    """A candidate with a loading, which may take more strands than a lease has."""

    total: float
    candidate: Candidate
    loading: Loading

    @classmethod
    def of(cls, candidate: Candidate, loading: Loading) -> "Trial":
        return cls(candidate.total(loading), candidate, loading)

    @property
    def overloaded(self) -> Ints:
        """The trenches that have too few strands."""
        return overloaded_sections(self.candidate.links.problem, self.loading.technology)


def leading_trials(attached: Attached, civil: Civil, config: Config, stop: Stop) -> list[Trial]:
    """Give a first loading to each layout that might win, and keep the best two, lowest total first."""
    trials: list[Trial] = []
    for first in range(0, len(civil.candidates), THREADS):
        if trials and not stop.seconds_left():
            break
        least = trials[0].total if trials else np.inf
        hopeful = [routed for routed in civil.candidates[first : first + THREADS] if routed.layout.cost < least]
        trials += side_by_side(partial(_first_trial, attached, civil, config, stop), hopeful)
        trials = sorted(trials, key=lambda trial: trial.total)[:THREADS]
    return trials


def improved_trial(trials: list[Trial], config: Config, stop: Stop) -> Trial:
    """Search at full length on the leading trials, or twice on the only one, and keep the best."""

    def improved(trial: Trial, seed: int) -> Trial:
        problem = trial.candidate.links.problem
        return Trial.of(trial.candidate, improved_loading(problem, trial.loading, config.loading.method, stop, seed))

    seeds = range(config.design.seed + 1, config.design.seed + 1 + THREADS)
    return min(*trials, *side_by_side(improved, trials * THREADS, seeds), key=lambda trial: trial.total)


def proven_trial(trial: Trial, config: Config, stop: Stop) -> Trial:
    """Add the lower bound, or with the exact method the proof."""
    problem = trial.candidate.links.problem
    return Trial.of(trial.candidate, proven_loading(problem, trial.loading, config.loading.method, stop))


def _first_trial(attached: Attached, civil: Civil, config: Config, stop: Stop, routed: Routed) -> Trial:
    candidate = candidate_of(attached, routed, config)
    if late_demands(candidate.links.problem):
        candidate = candidate_of(attached, _on_time(attached, civil, routed, config), config)
    return Trial.of(candidate, first_loading(candidate.links.problem, config.loading.method, stop, config.design.seed))


def _on_time(attached: Attached, civil: Civil, routed: Routed, config: Config) -> Routed:
    try:
        return DelayMender(attached, civil.problem, config, partial(late_routes, attached, config)).on_time(routed)
    except NoSolutionError as error:
        origin = routed.routes[error.item].origin
        raise UnservableError(
            f"The route of {attached.communities.label(origin)} needs equipment, and no "
            f"choice of it, of shelters and of trenches meets loading.max_delay = {config.loading.max_delay:g}. "
            "Raise that limit or design.reach_km.",
            origin,
        ) from None
