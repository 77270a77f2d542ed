"""Takes the civil stage's candidates to one finished network."""

import numpy as np

from ...solvers.common.stop import Stop
from ...solvers.loading import Loading
from ..civil.search import Civil
from ..config import Config
from ..model.attached import Attached
from ..model.routes import Equipped
from ..support.report import Quiet, Report
from .candidate import candidate_of
from .choose import improved_trial, leading_trials, proven_trial
from .leases import LeaseMender


def equip_network(attached: Attached, civil: Civil, config: Config, stop: Stop, report: Report) -> Equipped:
    """Choose the layout and the loading with the lowest total cost that keep every limit."""
    if not civil.candidates[0].routes:
        return _without_fibre(attached, civil, config)
    best = improved_trial(leading_trials(attached, civil, config, stop), config, stop)
    best = LeaseMender(attached, civil, config, stop, report).within_capacity(best)
    best = proven_trial(best, config, stop)
    return best.candidate.equipped(best.loading)


def equip_quickly(attached: Attached, civil: Civil, config: Config, stop: Stop) -> Equipped:
    """Find a loading that keeps every limit, with no long search and no bound."""
    if not civil.candidates[0].routes:
        return _without_fibre(attached, civil, config)
    best = leading_trials(attached, civil, config, stop)[0]
    if len(best.overloaded):
        best = LeaseMender(attached, civil, config, stop, Quiet()).within_capacity(best)
    return best.candidate.equipped(best.loading)


def _without_fibre(attached: Attached, civil: Civil, config: Config) -> Equipped:
    return candidate_of(attached, civil.candidates[0], config).equipped(Loading(np.zeros(0, np.int64), 0.0, 0.0))
