"""One routed layout's loading problem, and the network that a loading makes of it."""

from dataclasses import dataclass, replace

import numpy as np

from ...solvers.common.kernel import Flags, Ints
from ...solvers.loading import LinkGraph, Loading, Trenches, link_graph
from ...solvers.loading.hops import hops_of
from ...solvers.loading.problem import LoadingProblem
from ...solvers.loading.sites import promising_sites
from ...solvers.loading.starts import late_demands
from ...solvers.loading.tally import tally_of
from ..civil.problem import free_sites, reach_of, shelter_prices
from ..config import Config
from ..model.attached import Attached
from ..model.kinds import Status
from ..model.routes import Equipped, EquippedRoute, Hop, Routed
from .catalogue import catalogue_of


@dataclass(frozen=True)
class Candidate:
    """The problem charges for every shelter but required and existing ones, so that one may move or be added."""

    attached: Attached
    routed: Routed
    links: LinkGraph
    shelter_cost: float  # of the layout's other shelters

    def total(self, loading: Loading) -> float:
        """Add up the cost of all that the routes use, but for what is in every design."""
        links = np.unique(self.links.problem.option_link[loading.technology >= 0]).tolist()
        used = sorted({trench for link in links for trench in self.links.trenches[link]})
        trenches = self.routed.trenches
        return loading.cost + np.where(trenches.status == Status.OPEN, trenches.cost, 0)[used].sum()

    def cost_of_sites(self, loading: Loading) -> float:
        """Add up the cost of the equipment, and of the shelters beyond the layout's number."""
        problem = self.links.problem
        tally = tally_of(problem, loading.technology)[0]
        equipment = np.where(tally.equipment_users > problem.paid_equipment, problem.equipment_cost, 0).sum()
        shelters = problem.site_cost[tally.site_users > 0].sum()
        return float(equipment + max(0, shelters - self.shelter_cost))

    def equipped(self, loading: Loading) -> Equipped:
        """Describe the network that a loading gives."""
        attached = self.attached
        routes = self._routes(loading)
        is_served = attached.demands.backbone | attached.is_hub
        is_served[list(attached.demands.satellite)] = True
        for route in routes:
            is_served[[route.origin, route.destination]] = True
        return Equipped(
            scheme=self.routed.scheme,
            trenches=self.routed.trenches,
            trench_delay=self.routed.trenches.delay(attached.kinds),
            routes=routes,
            homes=self.routed.homes,
            is_served=is_served,
            loading_cost=loading.cost - self.shelter_cost,
            loading_bound=None if loading.lower_bound is None else loading.lower_bound - self.shelter_cost,
        )

    def _routes(self, loading: Loading) -> list[EquippedRoute]:
        routes = [
            EquippedRoute(route.origin, route.destination, route.demand.gbps, [], route.is_backup)
            for route in self.routed.routes
        ]
        hops = hops_of(self.links.problem, loading.technology >= 0)
        link_ends = self.routed.trenches.vertex_of_node[self.links.problem.link_ends].tolist()
        for option, demand, link in zip(hops.option, hops.demand, hops.link, strict=True):
            start, end = link_ends[link]
            routes[demand].hops.append(Hop(start, end, int(loading.technology[option]), self.links.trenches[link]))
        gbps = self.attached.communities.demand_gbps
        at_hubs = [link for link in self.attached.demands.radio.values() if link.host in self.attached.hubs]
        return routes + [EquippedRoute(link.town, link.host, float(gbps[link.town]), []) for link in at_hubs]


def candidate_of(attached: Attached, routed: Routed, config: Config) -> Candidate:
    """State the loading problem, with more sites on offer unless the method is the thesis's."""
    links = _link_graph(attached, routed, routed.is_offered, config)
    if config.loading.method != "tabu" and routed.routes:
        is_offered = routed.is_offered.copy()
        is_offered[promising_sites(_trenches(attached, routed, is_offered, config), links)] = True
        links = _link_graph(attached, routed, is_offered, config)
    free: Ints = attached.graph.vertex_of_node[free_sites(attached)]
    price = shelter_prices(attached, routed.trenches.lonlat, config)
    price[np.isin(routed.trenches.vertex_of_node, free)] = 0
    problem = links.problem._replace(site_cost=np.where(np.isfinite(links.problem.site_cost), price, np.inf))
    problem = _less_what_is_paid(problem, attached, routed, config)
    return Candidate(attached, routed, replace(links, problem=problem), float(price[routed.has_shelter].sum()))


def _less_what_is_paid(problem: LoadingProblem, attached: Attached, routed: Routed, config: Config) -> LoadingProblem:
    """Tell the loading of the cables and equipment that an earlier design has installed."""
    trenches = routed.trenches
    names = [technology.name for technology in config.technologies]
    units = np.array([[f"{incoming}>{outgoing}" for outgoing in names] for incoming in names])
    paid = problem.paid_equipment.copy()
    for site, vertex in enumerate(trenches.vertex_of_node.tolist()):
        if vertex in attached.paid:
            paid[site] = np.isin(units, [*attached.paid[vertex].equipment]) & np.isfinite(problem.equipment_cost)
    laid = problem.laid.copy()
    laid[: len(trenches.ends)] = trenches.laid
    return problem._replace(paid_equipment=paid, laid=laid)


def late_routes(attached: Attached, config: Config, routed: Routed) -> list[int]:
    """List the routes that no choice of equipment brings within the delay limit."""
    return late_demands(_link_graph(attached, routed, routed.is_offered, config).problem)


def _link_graph(attached: Attached, routed: Routed, is_offered: Flags, config: Config) -> LinkGraph:
    return link_graph(
        _trenches(attached, routed, is_offered, config),
        [route.demand for route in routed.routes],
        catalogue_of(config),
        config.loading.max_delay,
        shared_cables=config.loading.cables == "shared",
    )


def _trenches(attached: Attached, routed: Routed, is_offered: Flags, config: Config) -> Trenches:
    trenches = routed.trenches
    is_offered = is_offered & ~attached.areas.is_wet(trenches.lonlat)
    return Trenches(
        ends=trenches.ends,
        length=trenches.length_m,
        needs_cable=attached.kinds.needs_cable(trenches.kind),
        capacity=trenches.capacity,
        delay=trenches.delay(attached.kinds),
        site_cost=np.select([routed.has_shelter, is_offered], [0.0, 1.0], np.inf),  # any price marks a site as optional
        reach=reach_of(attached, config),
    )
