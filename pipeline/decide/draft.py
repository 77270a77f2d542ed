"""A network that keeps every limit and has a true price, though its loading is not yet the best."""

from dataclasses import dataclass, field

from ...solvers.common.stop import Stop
from ...solvers.joint.problem import JointProblem
from ..civil.search import Civil
from ..config import Config
from ..equip.network import equip_quickly
from ..export.layers import build_layers
from ..model.attached import Attached
from ..model.outcome import Coverage
from ..model.routes import Equipped


@dataclass(frozen=True)
class Draft:
    attached: Attached
    civil: Civil
    equipped: Equipped
    total: float

    @property
    def value(self) -> float:
        return float(self.attached.choices.value[self.equipped.is_served].sum())


@dataclass(frozen=True)
class Decision:
    """What is to be equipped, and what was learnt on the way to it."""

    attached: Attached
    civil: Civil
    draft: Draft | None = None  # which the finished network must not cost more than
    coverage: Coverage | None = None
    downtime_curve: list[tuple[float, float]] = field(default_factory=list)
    joint: JointProblem | None = None  # where the exact model of everything is to follow


def draft_of(attached: Attached, civil: Civil, config: Config, stop: Stop) -> Draft:
    """Equip a layout quickly, and price it."""
    equipped = equip_quickly(attached, civil, config, stop)
    return Draft(attached, civil, equipped, total_of(attached, equipped, config))


def total_of(attached: Attached, equipped: Equipped, config: Config) -> float:
    """Price a network just as summary.json would."""
    return build_layers(attached, equipped, config).costs(config)["total"]
