"""The whole problem: a graph with the communities in it, and what they ask for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from ...solvers.common.graph import components, flags_at
from ...solvers.common.kernel import Flags, Ints
from .areas import Areas
from .communities import Communities, Pair
from .decisions import Paid
from .edits import Edit
from .finished import no_features
from .graph import SiteGraph
from .inputs import Gains
from .kinds import Kinds
from .overlays import Overlays
from .start import Start


class RadioLink(NamedTuple):
    """A path by radio from a community to one that could have fibre."""

    town: int
    host: int
    length_m: float
    clearance_m: float | None = None  # above what the signal needs, at its tightest
    profile: tuple[float, ...] = ()  # the ground's height at even steps from end to end


@dataclass(frozen=True)
class Demands:
    pairs: list[Pair]  # unless they are given, the first hub stands for whichever serves the origin
    are_given: bool  # by a table, in place of everyone to the hub
    backbone: Flags  # by community; none where there are no tiers
    homes: dict[int, int]  # those that the list names
    protected: Flags  # by community
    between_hubs: list[Pair]  # from each further hub to the first
    radio: Mapping[int, RadioLink] = field(default_factory=dict)  # by the community that it serves

    @property
    def has_tiers(self) -> bool:
        return bool(self.backbone.any())

    def on_fibre(self, community: int) -> int:
        """Name the community at which this one's traffic enters the fibre."""
        return self.radio[community].host if community in self.radio else community


@dataclass(frozen=True)
class Choices:
    """What decides who is served, and how."""

    gains: Gains
    may_leave_out: bool  # those that are not required: for a budget, or because they do not pay
    radio: list[RadioLink]
    radio_group: Ints  # by community: those of one group share a link
    may_use_satellite: Flags

    @cached_property
    def is_wireless(self) -> Flags:
        """By community, whether it could do without fibre."""
        return self.may_use_satellite | np.isin(np.arange(len(self.radio_group)), [link.town for link in self.radio])


@dataclass(frozen=True)
class Attached:
    """Says who can be served. Who is served follows from the routes of the finished network."""

    graph: SiteGraph
    kinds: Kinds
    communities: Communities
    hubs: Ints  # communities
    hub_guess: str  # why the hub was chosen, if the user named none
    listed: int  # how many of the communities are from their list; points of existing.hubs follow those
    node: Ints  # by community; -1 where it gets no fibre
    reasons: dict[int, str]  # for those that are not served at all
    road_features: pd.DataFrame  # as in Roads
    attribution: str
    areas: Areas
    demands: Demands
    choices: Choices
    existing_shelters: Ints  # nodes
    kept_shelters: Ints  # nodes that have a shelter because the planner says so
    paid: Mapping[int, Paid]  # by vertex
    edits: list[Edit]
    overlays: Overlays
    start: Start | None = None  # whose routes are the first that are tried
    keeps_to_start: bool = False  # and from which the design departs only with good reason
    backdrop: gpd.GeoDataFrame = field(default_factory=no_features)  # the roads, for the map

    @property
    def is_attached(self) -> Flags:
        return self.node >= 0

    @property
    def is_hub(self) -> Flags:
        return flags_at(len(self.node), self.hubs)

    @property
    def vertex(self) -> Ints:
        """By community, its vertex in the graph's segments, or -1."""
        return np.where(self.is_attached, self.graph.vertex_of_node[self.node], -1)

    @property
    def required_shelters(self) -> Ints:
        """The nodes that have a shelter in any design."""
        is_sheltered = self.communities.wants_shelter | self.demands.backbone | self.is_hub
        return np.union1d(self.node[self.is_attached & is_sheltered], self.kept_shelters)

    @property
    def roots(self) -> Ints:
        """The nodes of the hubs at which a route may end."""
        return self.node[self.hubs[:1] if self.demands.are_given else self.hubs]

    @property
    def reaches_two_hubs(self) -> Flags:
        """By community, whether trenches could lead from it to two hubs."""
        piece = components(self.graph.node_count, self.graph.ends)
        hub_count = np.bincount(piece[np.unique(self.roots)], minlength=piece.max() + 1)
        return self.is_attached & (hub_count[piece[self.node]] > 1)
