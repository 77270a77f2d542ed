"""Leads a region through the searches that its settings call for."""

from ...solvers.common.stop import Stop
from ..civil.search import choose_civil
from ..config import Config
from ..equip.network import equip_network
from ..model.attached import Attached
from ..model.outcome import Outcome
from ..support.report import Report
from .draft import Decision, total_of
from .protection import with_extra_protection
from .served import choose_served

_UNPROTECTED_SHARE = 0.3  # of a time limit


def decide(attached: Attached, config: Config, stop: Stop, report: Report) -> Decision:
    """Choose who is served, and the trenches, shelters and routes that serve them."""
    has_extra = config.protection.extra_cost is not None
    first_stop = stop.portion(_UNPROTECTED_SHARE) if has_extra else stop
    if config.chooses_who_is_served:
        decision = choose_served(attached, config, first_stop, report)
    else:
        decision = Decision(attached, choose_civil(attached, config, first_stop, is_bounded=not has_extra))
    return with_extra_protection(decision, config, stop, report) if has_extra else decision


def equipped_outcome(decision: Decision, config: Config, stop: Stop, report: Report) -> Outcome:
    """Equip what was decided, for no more than its draft cost."""
    attached = decision.attached
    draft = decision.draft
    equipped = equip_network(attached, decision.civil, config, stop, report)
    if draft and total_of(attached, equipped, config) > draft.total:
        equipped = draft.equipped
    return Outcome(attached, equipped, decision.civil.bounds, decision.coverage, decision.downtime_curve)
