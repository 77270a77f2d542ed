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
    measure: str  # what the value counts
    value: Floats  # by community: what serving it gains
    terrain: Terrain | None
    decisions: Decisions
    edits: list[Edit]  # the communities and the decisions have had theirs applied
