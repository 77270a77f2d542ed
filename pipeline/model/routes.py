"""Routes: as the civil stage lays them, and as they are equipped."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...solvers.civil import Layout
from ...solvers.common.kernel import Flags, Floats
from ...solvers.common.way import Way
from ...solvers.loading import Demand
from .graph import SiteGraph

Ends = tuple[int, int]  # the communities of a demand, as `Demands.pairs` has them


@dataclass(frozen=True)
class Scheme:
    """A layout in the graph that was searched, with the ways that were chosen for some of the demands.

    A demand has its way, and a second if it is protected. The others take the shortest that the shelters allow.
    """

    layout: Layout
    ways: Mapping[Ends, tuple[Way, ...]] = field(default_factory=dict)
    homes: Mapping[int, int] = field(default_factory=dict)  # by community: those that these ways pass


class Route(NamedTuple):
    """One way of one demand, from community to community."""

    origin: int
    destination: int
    demand: Demand  # its traffic, and its walk through the trenches
    is_backup: bool = False  # for the route before it


@dataclass(frozen=True)
class Routed:
    """A scheme on the ground, with the routes of each demand that uses fibre."""

    scheme: Scheme
    trenches: SiteGraph  # its edges, merged between branches, shelters and communities
    has_shelter: Flags  # by node of `trenches`
    is_offered: Flags  # likewise: a site that a route may need to meet the delay limit
    routes: list[Route]
    homes: dict[int, int]  # by community, where there are tiers

    @property
    def layout(self) -> Layout:
        return self.scheme.layout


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
    hops: list[Hop]  # over fibre, and so from the host of an origin that has radio
    is_backup: bool = False


@dataclass(frozen=True)
class Equipped:
    """The finished network. Of its trenches, only those that a route uses or the planner chose are built.

    `loading_cost` is of cables, equipment and added shelters, less the layout's shelters that no route uses.
    `loading_bound` holds for that cost on these trenches, with the same routes and the same sites on offer.
    """

    scheme: Scheme
    trenches: SiteGraph
    trench_delay: Floats
    routes: list[EquippedRoute]
    homes: dict[int, int]
    is_served: Flags  # by community
    loading_cost: float
    loading_bound: float | None


class Bounds(NamedTuple):
    """Proven for any design that serves the same communities; None where nothing is."""

    civil: float | None
    total: float | None
