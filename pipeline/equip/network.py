"""Takes the civil stage's candidates to one finished network."""

import numpy as np

from ...solvers.loading import Loading
from ..civil.search import Civil
from ..config import Config
from ..model.attached import Attached
from ..model.routes import Equipped
from ..support.interrupt import interruptible
from ..support.report import Report
from .candidate import candidate_of
from .choose import improved_trial, leading_trials, proven_trial
from .leases import LeaseMender


def equip_network(attached: Attached, civil: Civil, config: Config, report: Report) -> Equipped:
    """Choose the layout and the loading with the lowest total cost that keep every limit."""
    if not civil.candidates[0].routes:
        return candidate_of(attached, civil.candidates[0], config).equipped(Loading(np.zeros(0, np.int64), 0.0, 0.0))
    time_limit = config.design.time_limit_s if config.loading.method == "exact" else None
    with interruptible(time_limit, report) as stop:
        best = improved_trial(leading_trials(attached, civil, config, stop), config, stop)
        best = LeaseMender(attached, civil, config, stop, report).within_capacity(best)
        best = proven_trial(best, config, stop)
    return best.candidate.equipped(best.loading)
