"""Routes: as the civil stage lays them, and as they are equipped."""

from dataclasses import dataclass
from typing import NamedTuple

from ...solvers.civil import Layout
from ...solvers.common.kernel import Flags, Floats, Ints
from ...solvers.loading import Demand
from .graph import SiteGraph


class Route(NamedTuple):
    """One demand's way from community to community."""

    origin: int
    destination: int
    demand: Demand  # its traffic, and its walk through the trenches


@dataclass(frozen=True)
class Routed:
    """A layout on the ground, with a route for each demand that it serves."""

    layout: Layout  # in the graph that was searched
    trenches: SiteGraph  # its edges, merged between branches, shelters and communities
    has_shelter: Flags  # by node of `trenches`
    is_offered: Flags  # likewise: a site that a route may need to meet the delay limit
    routes: list[Route]
    homes: dict[int, int]  # by community, where there are tiers


class Hop(NamedTuple):
    """The part of a route from one regeneration to the next."""

    start: int  # a vertex
    end: int
    technology: int
    trenches: list[int]


class EquippedRoute(NamedTuple):
    origin: int  # a community
    destination: int
    gbps: float
    hops: list[Hop]


@dataclass(frozen=True)
class Equipped:
    """The finished network. Of its trenches, only those that some route uses are built.

    `loading_cost` is of cables, equipment and added shelters, less the layout's shelters that no route uses.
    `loading_bound` holds for that cost on these trenches, with the same routes and the same sites on offer.
    """

    trenches: SiteGraph
    trench_delay: Floats
    required_shelters: Ints  # vertices
    routes: list[EquippedRoute]
    homes: dict[int, int]
    is_served: Flags  # by community
    reasons: dict[int, str]  # for the others
    loading_cost: float
    loading_bound: float | None
