"""Leads a region through the searches that its settings call for."""

from dataclasses import replace

from ...solvers.common.stop import Stop
from ..civil.search import choose_civil
from ..config import Config
from ..equip.network import equip_network
from ..model.attached import Attached
from ..model.outcome import Outcome
from ..model.routes import Equipped
from ..support.report import Quiet, Report
from .draft import Decision, total_of
from .joint import joint_problem, with_joint_design
from .keeping import without_keeping
from .protection import with_extra_protection
from .served import choose_served

# Shares of a time limit.
_UNPROTECTED_SHARE = 0.3
_KEPT_SHARE = 0.5
_BEFORE_JOINT_SHARE = 0.1


def decide(attached: Attached, config: Config, stop: Stop, report: Report) -> Decision:
    """Choose who is served, and the trenches, shelters and routes that serve them."""
    has_extra = config.protection.extra_cost is not None
    first_stop = (
        stop.portion(_UNPROTECTED_SHARE) if has_extra else stop.portion(_KEPT_SHARE if config.design.keep else 1)
    )
    if config.design.method == "joint":
        joint = joint_problem(attached, config)
        return Decision(attached, choose_civil(attached, config, stop.portion(_BEFORE_JOINT_SHARE)), joint=joint)
    if config.chooses_who_is_served:
        decision = choose_served(attached, config, first_stop, report)
    else:
        decision = Decision(attached, choose_civil(attached, config, first_stop, is_bounded=not has_extra))
    return with_extra_protection(decision, config, stop, report) if has_extra else decision


def equipped_outcome(decision: Decision, config: Config, stop: Stop, report: Report) -> Outcome:
    """Equip what was decided, for no more than its draft cost."""
    attached = decision.attached
    free = without_keeping(attached)
    equipped = _equipped(decision, config, stop.portion(0.4) if free else stop, report)
    outcome = Outcome(attached, equipped, decision.civil.bounds, decision.coverage, decision.downtime_curve)
    if decision.joint:
        return with_joint_design(outcome, decision.joint, config, stop)
    if free is None or config.protection.extra_cost is not None:
        return outcome
    # The same communities are served, in the same ways, so that only the planner's lines make the difference.
    rival = Decision(free, choose_civil(free, config, stop.portion(0.7), is_bounded=False))
    extra = total_of(attached, equipped, config) - total_of(free, _equipped(rival, config, stop, Quiet()), config)
    return replace(outcome, cost_of_keeping=max(extra, 0.0))


def _equipped(decision: Decision, config: Config, stop: Stop, report: Report) -> Equipped:
    draft = decision.draft
    equipped = equip_network(decision.attached, decision.civil, config, stop, report)
    return draft.equipped if draft and total_of(decision.attached, equipped, config) > draft.total else equipped
