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

    @property
    def label(self) -> str:
        """The name under which it is written."""
        return self.name.lower()


# What may differ between two segments of one kind is kept with each segment.
TRAITS = np.dtype([("kind", np.int8), ("cost_per_m", np.float64), ("capacity", np.float64)])


def traits_of(kind: Kind, cost_per_m: Floats, capacity: Floats | float = inf) -> np.ndarray:
    """Make a row of traits for each price."""
    traits = np.empty(len(cost_per_m), TRAITS)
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
        self._terms = {
            Kind.ROAD: Terms(trench_per_m),
            Kind.DROP: Terms(trench_per_m, reach_m=1000 * config.communities.max_drop_km),
            Kind.GAP: Terms(trench_per_m, reach_m=config.roads.join_gaps_m),
            Kind.LEASE: Terms(config.existing.lease_per_m, needs_cable=False, capacity=config.existing.strands),
        }

    def __getitem__(self, kind: Kind) -> Terms:
        return self._terms[kind]

    def traits(self, kind: Kind, count: int) -> np.ndarray:
        """Make the traits of `count` links on their kind's own terms."""
        return traits_of(kind, np.full(count, self[kind].cost_per_m), self[kind].capacity)

    def needs_cable(self, kinds: Ints) -> Flags:
        """Tell, for links of these kinds, whether a cable must be laid."""
        return np.array([self[kind].needs_cable for kind in Kind])[kinds]

    def delay(self, kinds: Ints) -> Floats:
        """Give the delay of links of these kinds."""
        return np.array([self[kind].delay for kind in Kind])[kinds]
