"""Everything that a design is judged by, as arrays: the graph, the towns, the demands, the prices and the rules."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..civil.auto.corridors import Skeleton
from ..common.chains import Chains
from ..common.graph import Graph, build_graph
from ..common.kernel import Flags, Floats, Ints, Table
from ..common.tables import stacked
from ..loading import Catalogue

NONE = -1
HOURS_A_YEAR = 8760
TOKEN_PRICE = 1.0  # at which a search counts a new shelter that costs nothing
NOTABLE_DETOUR = 3  # times the shortest way
DETOUR_ALLOWANCE_M = 10_000  # by which any route may be longer than its shortest way


def record(**fields: type) -> np.dtype:
    """Make the type of a table's rows."""
    return np.dtype(list(fields.items()), align=True)


EDGE = record(
    length=np.float64,
    cost=np.float64,  # of the trench or the lease; 0 if it is built
    premium=np.float64,  # what the search adds to that, for departing from an earlier design
    cable_m=np.float64,  # 0 where no cable is needed
    capacity=np.float64,  # in strands
    laid=np.int64,  # the strands that it holds already
    trait=np.int64,  # edges that differ in this are never one trench
    is_kept=np.bool_,  # dug, cabled and paid for in any design
    is_built=np.bool_,
    is_lease=np.bool_,
    crossings=np.int32,  # that digging it pays for. They are counted only where allowances need them
)
SITE = record(
    cost=np.float64,  # of a shelter; 0 if one stands there
    premium=np.float64,
    x=np.float64,
    y=np.float64,
    to_hub_m=np.float64,  # by the shortest way; 0 where demands do not lead to hubs
    is_hub=np.bool_,  # a demand with no destination may end here
    is_barred=np.bool_,  # no shelter may be added
    stands=np.bool_,  # a shelter is there already
    is_kept=np.bool_,  # has a shelter in any design
    is_break=np.bool_,  # no trench runs on through it
)
TOWN = record(
    node=np.int64,  # NONE where no trench can reach it
    value=np.float64,
    people=np.float64,  # by which its downtime counts
    home=np.int64,  # itself for a backbone town, the one that it names, or NONE for the nearest; pairs name theirs
    radio_group=np.int64,  # towns of one group share a link to a host
    is_hub=np.bool_,
    is_required=np.bool_,
    has_shelter=np.bool_,  # whenever it has fibre
)
OPTION = record(
    town=np.int64,
    host=np.int64,  # where its traffic enters the fibre: itself, another town by radio, or NONE by satellite
    cost=np.float64,  # paid once for all that share a radio link
)
DEMAND = record(
    origin=np.int64,  # a town
    destination=np.int64,  # NONE for any hub; without pairs, only a further hub names one, which is the first
    kbps=np.int64,
    shortest_m=np.float64,  # to a destination that is named
    least_shared_m=np.float64,  # what its two routes share at best, as far as is known
    max_ring_m=np.float64,  # of its two routes if it is protected, and else of what they do not share
    least_ring_m=np.float64,  # what they measure at best, as far as is known, where that is beyond the limit
    is_protected=np.bool_,
    is_dual_homed=np.bool_,  # its two routes end at different hubs
)


class Ground(NamedTuple):
    """Where the edges run, on a plane in metres."""

    lines: Chains  # by edge, its segments
    xy: Floats  # by vertex
    length: Floats  # by segment


class Rules(NamedTuple):
    max_delay: float
    radio_delay: float
    max_detour: float  # infinite where there is no limit
    separation_m: float  # trenches that are closer are one risk
    parting_m: float  # around a place where two routes meet, they may be close
    hours_per_m: float  # a year, for which a route is down
    has_pairs: bool  # demands name their destinations
    has_tiers: bool
    cables_by_link: bool  # as in the thesis, and not one load for each trench
    links_per_mast: float = np.inf


class Allowances(NamedTuple):
    """What an estimate adds to the cost of a design, and what it takes off for being paid for in another way."""

    cable: float = 0.0  # a share of the cables' cost
    joint: float = 0.0
    joints_per_m: float = 0.0  # of cable
    crossing: float = 0.0
    lease: float = 0.0  # a share of the leases' cost, from -1
    satellite: float = 0.0  # likewise


NO_ALLOWANCES = Allowances()


class Aim(NamedTuple):
    """How designs are ranked: by the rules that they break, their value, perhaps their downtime, and their cost."""

    limit: float = np.inf  # on the cost, with the allowances that are budgeted
    seeks_uptime: bool = False
    # Of what is sought: a unit of value or, for uptime, an hour a year for one person. If it has a price, it is ranked
    # with the cost.
    price: float = 0.0

    @property
    def seeks_profit(self) -> bool:
        return self.price > 0 and not self.seeks_uptime


class Upheaval(NamedTuple):
    """What it counts for to give up any of an earlier design's trenches."""

    premium: float
    share: float  # by which the value that is lost, and the downtime, count as more
    first_edges: Ints  # of its first routes
    edges: Ints  # of all, which are held on to where uptime is sought


@dataclass(frozen=True)
class Problem:
    """A town's options are adjacent, and that of fibre comes first."""

    ends: Ints
    edges: Table
    sites: Table
    paid_equipment: Flags  # by site, incoming and outgoing technology
    paid_fittings: Ints  # by site, fitting and technology
    towns: Table
    options: Table
    demands: Table
    catalogue: Catalogue
    rules: Rules
    ground: Ground | None = None  # None where only a common trench is a common risk
    upheaval: Upheaval | None = None
    detour_premium: float = 0.0  # on each metre by which a first route is beyond a notable detour
    skeleton: Skeleton | None = None  # which the problems that are made from this one share
    budgeted: Allowances = NO_ALLOWANCES  # which count towards a limit
    value_price: float = 0.0  # if value is money: what a unit of it pays for, and then only what pays is served
    lifetime: Allowances = NO_ALLOWANCES  # which it must pay for too

    @cached_property
    def graph(self) -> Graph:
        return build_graph(len(self.sites), self.ends)

    @cached_property
    def length(self) -> Floats:
        return np.ascontiguousarray(self.edges["length"])

    @cached_property
    def hub_nodes(self) -> Ints:
        return np.flatnonzero(self.sites["is_hub"])

    @cached_property
    def links_hubs(self) -> bool:
        """Whether the further hubs have demands to the first, so that all the hubs are in one network."""
        return not self.rules.has_pairs and bool((self.demands["destination"] != NONE).any())

    @cached_property
    def root(self) -> int:
        """The node of a hub: of the one that the others are linked to, if they are."""
        linked_to = self.demands["destination"].max(initial=NONE)
        return int(self.towns["node"][linked_to] if self.links_hubs else self.hub_nodes[0])

    @cached_property
    def dependants(self) -> Ints:
        """By demand, the two towns that lose something when it is down, or NONE. A hub does not need another."""
        ends = np.column_stack((self.demands["origin"], self.demands["destination"]))
        ends[self.links_hubs & (ends[:, 1] != NONE)] = NONE
        return ends

    @cached_property
    def option_links(self) -> Ints:
        """By option, a number that it has in common with those whose price it shares."""
        town = self.options["town"]
        host = self.options["host"]
        is_radio = (host != NONE) & (host != town)
        link = self.towns["radio_group"][town] * len(self.towns) + host
        return np.unique(np.where(is_radio, link, -1 - np.arange(len(town))), return_inverse=True)[1]

    @property
    def least_option_costs(self) -> Floats:
        """By option, its part of its price if all that can share it do."""
        return self.options["cost"] / np.bincount(self.option_links)[self.option_links]

    @cached_property
    def decided_edges(self) -> Ints:
        """The edges that are in any design."""
        return np.flatnonzero(np.logical_or(self.edges["is_kept"], self.edges["is_built"]))

    @cached_property
    def decided_sites(self) -> Ints:
        """The hubs' nodes, and those of the kept shelters."""
        return np.flatnonzero(np.logical_or(self.sites["is_kept"], self.sites["is_hub"]))

    @property
    def fibre_options(self) -> Ints:
        """By town, the option that gives it fibre, or NONE."""
        options = np.flatnonzero(self.options["host"] == self.options["town"])
        by_town = np.full(len(self.towns), NONE)
        by_town[self.options["town"][options]] = options
        return by_town

    @property
    def reach(self) -> float:
        return float(self.catalogue.reach.max())

    @cached_property
    def cost_per_m(self) -> float:
        """What a metre of new trench usually costs, with a cable."""
        is_new = (self.edges["cost"] > 0) & (self.edges["cable_m"] > 0)
        trench = self.edges["cost"][is_new].sum() / max(self.length[is_new].sum(), 1e-9)
        return float(trench + self.catalogue.cable_cost.min()) or 1.0

    @cached_property
    def has_leases(self) -> bool:
        """Whether some edge holds only so many strands."""
        return bool(np.isfinite(self.edges["capacity"]).any())

    @property
    def has_choice(self) -> bool:
        """Whether some town can be served in more than one way."""
        return bool((np.diff(self.options["town"]) == 0).any())

    @property
    def is_plain(self) -> bool:
        """Whether each town has one way to be served, and no demand needs a second route."""
        return not (self.has_choice or self.demands["is_protected"].any())

    def downtime_of(self, hours: Floats) -> float:
        """Weigh each town's hours down, which are those of its worst demand."""
        worst = np.zeros(len(self.towns) + 1)  # the last is for nobody
        np.maximum.at(worst, self.dependants, hours[:, None])
        return float(worst[:-1] @ self.towns["people"])

    def options_of(self, service: Table) -> Ints:
        """List the options that a service takes, of those that are on offer."""
        wanted = service[self.options["town"]]
        return np.flatnonzero(wanted["is_served"] & (wanted["host"] == self.options["host"]))

    def is_served_by(self, service: Table) -> bool:
        """Tell whether a service has every town that has an option."""
        return bool(service["is_served"][self.options["town"]].all())

    @cached_property
    def is_steadied(self) -> bool:
        return bool(self.edges["premium"].any() or self.sites["premium"].any())

    def unsteadied(self) -> "Problem":
        """Take off the premiums."""
        if not (self.is_steadied or self.upheaval):
            return self
        return replace(self, edges=changed(self.edges, premium=0), sites=changed(self.sites, premium=0), upheaval=None)

    def aim_within(self, limit: float) -> Aim:
        """Give the aim of gaining the most."""
        return Aim(limit, price=self.value_price)

    def allowances_for(self, aim: Aim) -> Allowances:
        """Name the allowances that matter most to an aim, and so to what is proposed for it."""
        return self.lifetime if aim.seeks_profit else self.budgeted if aim.limit < np.inf else NO_ALLOWANCES

    def with_allowances(self, allowances: Allowances) -> "Problem":
        """Put allowances into the prices, with each joint spread over its cable."""
        if allowances == NO_ALLOWANCES:
            return self
        edges = self.edges
        edge_cost = (
            edges["cost"] * (1 + allowances.lease * edges["is_lease"]) + allowances.crossing * edges["crossings"]
        )
        option_cost = self.options["cost"] * (1 + allowances.satellite * (self.options["host"] == NONE))
        cable_cost = self.catalogue.cable_cost * (1 + allowances.cable) + allowances.joint * allowances.joints_per_m
        return replace(
            self,
            edges=changed(edges, cost=edge_cost),
            options=changed(self.options, cost=option_cost),
            catalogue=replace(self.catalogue, cable_cost=cable_cost),
        )

    def has_overlong_ring(self, ring_m: Floats) -> Flags:
        """Mark the protected demands whose rings are beyond their limits, and longer than they are known to need."""
        demands = self.demands
        return demands["is_protected"] & (ring_m > np.maximum(demands["max_ring_m"], demands["least_ring_m"]))

    def sharing(self, least_shared_m: Floats) -> "Problem":
        """Take it that the two routes of each demand must share so much."""
        return replace(self, demands=changed(self.demands, least_shared_m=least_shared_m))

    def only_serving(self, service: Table) -> "Problem":
        """Require the towns that a service has, each by the same option, and offer nothing else."""
        towns = changed(self.towns, is_required=service["is_served"])
        return replace(self, towns=towns, options=self.options[self.options_of(service)])


def changed(table: Table, **columns: object) -> Table:
    """Copy a table, with other values in some columns."""
    table = stacked(table)
    for name, values in columns.items():
        table[name] = values
    return table
