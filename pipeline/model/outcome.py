"""What the searches hand to the export."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ...solvers.common.kernel import Floats
from ...solvers.network.search import Bounds
from .attached import Attached
from .routes import Equipped


class Coverage(NamedTuple):
    """What money can gain."""

    upper_bound: float | None  # proven for any design within the budget
    curve: list[tuple[float, float]]  # what designs take of a budget, and their value, from nothing to everyone
    cost_to_add: Floats  # by community; NaN unless it is left out


@dataclass(frozen=True)
class Outcome:
    attached: Attached  # with fibre for only those who get it
    equipped: Equipped
    bounds: Bounds
    coverage: Coverage | None = None
    downtime_curve: list[tuple[float, float]] = field(default_factory=list)  # total cost, and hours lost a year
    cost_of_keeping: float | None = None  # what design.keep adds to the total
