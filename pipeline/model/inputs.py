"""The inputs as they were read, in longitude and latitude."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...solvers.common.kernel import Floats
from .communities import Communities, Pair, Sites
from .decisions import Decisions
from .edits import Edit
from .lines import Lines
from .overlays import Overlays
from .segments import Segments
from .terrain import Terrain
from .water import Sea


class PricedLines(NamedTuple):
    source: str
    lines: Lines
    traits: np.ndarray  # by feature


class RepairedRoads(NamedTuple):
    """Roads that are joined and cut into sites, as the cache keeps them."""

    source: str
    segments: Segments
    attribution: str
    features: pd.DataFrame


class Polygons(NamedTuple):
    source: str
    shapes: np.ndarray  # each a single valid polygon
    factor: Floats  # by shape: what it multiplies the price of digging by
    names: list[str]  # by shape


class Gains(NamedTuple):
    """What serving each community brings."""

    measure: str  # what the value counts
    value: Floats
    revenue: Floats | None  # a year, once take-up is full; None where there is none at all
    seeks_profit: bool = False  # the value is that revenue's present value, and only what pays is built

    def padded(self, count: int) -> "Gains":
        """Add communities that bring nothing, up to a count."""
        more = (0, count - len(self.value))
        revenue = None if self.revenue is None else np.pad(self.revenue, more)
        return self._replace(value=np.pad(self.value, more), revenue=revenue)


@dataclass(frozen=True)
class RoadInputs:
    """Everything beside the roads that says where fibre may run, and at what price."""

    leases: PricedLines | None
    access: Sites | None  # where those can be joined, besides their ends; None for anywhere
    boundary: Polygons | None
    avoided: Polygons | None
    surcharged: Polygons | None
    lakes: Polygons | None
    sea: Sea | None


@dataclass(frozen=True)
class CommunityInputs:
    """Everything that says what is to be connected."""

    communities: Communities
    pairs: list[Pair] | None  # None where everyone's traffic goes to the hub
    existing_shelters: Floats
    hubs: Sites | None  # the points that are connected already
    gains: Gains
    terrain: Terrain | None
    decisions: Decisions
    edits: list[Edit]  # the communities and the decisions have had theirs applied
    overlays: Overlays
