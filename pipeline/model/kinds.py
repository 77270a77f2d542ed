"""The kinds of link that a network is made of, and the terms of each."""

from dataclasses import dataclass
from enum import IntEnum
from math import inf

import numpy as np

from ...solvers.common.kernel import Flags, Floats, Ints
from ..config import Config


class Kind(IntEnum):
    ROAD = 0
    DROP = 1
    GAP = 2
    LEASE = 3
    WATER = 4
    RADIO = 5
    JOIN = 6  # of a lease to the trenches at one place. It has a price but no length, and is never written

    @property
    def label(self) -> str:
        """The name under which it is written."""
        return self.name.lower()


TRENCH_KINDS = {kind.label: kind for kind in Kind if kind not in (Kind.RADIO, Kind.JOIN)}


class Status(IntEnum):
    """What the planner has decided about a trench."""

    OPEN = 0
    KEPT = 1  # must be built, and paid for
    BUILT = 2


# What may differ between two segments of one kind is kept with each segment.
TRAITS = np.dtype(
    [
        ("kind", np.int8),
        ("cost_per_m", np.float64),
        ("capacity", np.float64),
        ("status", np.int8),
        ("laid", np.int32),  # the strands that a built trench holds already
        ("road", np.int32),  # the feature of the roads' file that it follows, counted from 1; else 0
    ]
)


def traits_of(kind: Kind, cost_per_m: Floats, capacity: Floats | float = inf) -> np.ndarray:
    """Make a row of traits for each price."""
    traits = np.zeros(len(cost_per_m), TRAITS)
    traits["kind"] = kind
    traits["cost_per_m"] = cost_per_m
    traits["capacity"] = capacity
    return traits


@dataclass(frozen=True)
class Terms:
    """What a kind of link is. The price and the capacity apply where the input gives a link none of its own."""

    cost_per_m: float
    needs_cable: bool = True
    capacity: float = inf  # in strands
    reach_m: float = inf  # the longest that one straight link may be
    delay: float = 0.0  # what each link adds to a route


class Kinds:
    """The terms of every kind of link under one config."""

    def __init__(self, config: Config) -> None:
        trench_per_m = config.costs.trench_per_m
        off_road_per_m = trench_per_m * config.costs.off_road_factor
        # No shelter stands along a straight trench, so a signal must run its whole length.
        longest_m = min(1000 * config.communities.max_drop_km, config.design.reach_m)
        self._terms = {
            Kind.ROAD: Terms(trench_per_m),
            Kind.DROP: Terms(off_road_per_m, reach_m=longest_m),
            Kind.GAP: Terms(off_road_per_m, reach_m=config.roads.join_gaps_m),
            Kind.LEASE: Terms(config.lease_price_per_m, needs_cable=False, capacity=config.existing.strands),
            Kind.WATER: Terms(config.costs.water_per_m, reach_m=longest_m),
            Kind.JOIN: Terms(0, needs_cable=False),
            Kind.RADIO: Terms(0, needs_cable=False, reach_m=1000 * config.radio.max_km, delay=config.radio.delay),
        }

    def __getitem__(self, kind: Kind) -> Terms:
        return self._terms[kind]

    def traits(self, kind: Kind, count: int) -> np.ndarray:
        """Make the traits of `count` links on their kind's own terms."""
        return traits_of(kind, np.full(count, self[kind].cost_per_m), self[kind].capacity)

    def needs_cable(self, kinds: Ints) -> Flags:
        """Tell, for links of these kinds, whether a cable must be laid."""
        return np.array([self[kind].needs_cable for kind in Kind])[kinds]
