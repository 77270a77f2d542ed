"""A loaded network."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ...solvers.common.chains import Chains
from ...solvers.common.kernel import Ints
from ..model.segments import Segments


class Hop(NamedTuple):
    start: int  # a vertex
    end: int
    technology: int
    stretches: list[int]


class Route(NamedTuple):
    origin: int  # a community
    destination: int
    gbps: float
    hops: list[Hop]


@dataclass(frozen=True)
class Loaded:
    """`stretches` divides the dug `segments` at every branch, shelter and community.

    `cost` is of cables, equipment and added shelters, less the civil design's shelters that no route uses.
    `lower_bound` holds for that cost on these trenches, with the same ways and the same sites on offer.
    """

    segments: Segments
    stretches: Chains
    required_shelters: Ints  # vertices
    routes: list[Route]
    cost: float = 0.0
    lower_bound: float | None = None
    total: float = 0.0  # of all but the required shelters
    equipment_and_shelters: float = 0.0  # of the shelters, only those beyond the civil design's number
    homes: dict[int, int] = field(default_factory=dict)  # by community, where there are tiers
