"""One civil design's loading problem, with the sites that are on offer."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...solvers.civil import Layout
from ...solvers.common.errors import NoSolutionError
from ...solvers.common.kernel import Ints
from ...solvers.loading import LinkGraph, Loading, link_graph
from ...solvers.loading.hops import hops_of
from ...solvers.loading.sites import fewest_regenerations, promising_sites
from ...solvers.loading.starts import late_demands
from ...solvers.loading.tally import tally_of
from ..attach.communities import Attached
from ..config import Config
from ..model.graph import Network
from .catalogue import catalogue_of
from .plant import Plant, plant_of
from .result import Hop, Loaded, Route
from .traffic import Traffic, homes_of, traffic_of

_NO_SITES = np.zeros(0, np.int64)


@dataclass(frozen=True)
class Candidate:
    """The problem charges for every shelter but required and existing ones, so that one may move or be added."""

    plant: Plant
    graph: LinkGraph
    traffic: list[Traffic]
    homes: dict[int, int]
    required_shelters: Ints  # vertices
    shelter_cost: float  # of the civil design's other shelters

    def total(self, loading: Loading) -> float:
        """The cost of all that the routes use, but for the required shelters."""
        links = np.unique(self.graph.problem.option_link[loading.technology >= 0]).tolist()
        used = sorted({trench for link in links for trench in self.graph.trenches[link]})
        segments = self.plant.segments
        return loading.cost + self.plant.stretches.total(segments.length_m * segments.traits["cost_per_m"])[used].sum()

    def loaded(self, loading: Loading) -> Loaded:
        routes = [Route(it.origin, it.destination, it.demand.gbps, []) for it in self.traffic]
        hops = hops_of(self.graph.problem, loading.technology >= 0)
        ends = self.plant.vertices[self.graph.problem.link_ends].tolist()
        for option, demand, link in zip(hops.option, hops.demand, hops.link, strict=True):
            start, end = ends[link]
            routes[demand].hops.append(Hop(start, end, int(loading.technology[option]), self.graph.trenches[link]))
        cost = loading.cost - self.shelter_cost
        bound = None if loading.lower_bound is None else loading.lower_bound - self.shelter_cost
        tally = tally_of(self.graph.problem, loading.technology)[0]
        equipment = np.where(tally.equipment_users > 0, self.graph.problem.equipment_cost, 0).sum()
        sites = float(equipment + max(0, self.graph.problem.site_cost[tally.site_users > 0].sum() - self.shelter_cost))
        plant, total = self.plant, self.total(loading)
        return Loaded(
            plant.segments, plant.stretches, self.required_shelters, routes, cost, bound, total, sites, self.homes
        )


def candidate_of(marked: Attached, design: Layout, required: Ints, config: Config) -> Candidate:
    """`required` has vertices. Raises NoSolutionError, with the index of a demand that cannot be on time."""
    network, homes = marked.network, homes_of(marked, design)
    traffic, passed = traffic_of(marked, homes), np.intersect1d(marked.existing_shelters, network.ends[design.edges])
    free = np.union1d(required, network.vertex_of_node[passed])
    shelters = np.union1d(network.vertex_of_node[design.shelters], free)
    plant, offered, fewest_hops, graph = _first_on_time(network, design, shelters, required, traffic, config)
    if config.loading.method != "tabu":
        offered = np.union1d(offered, promising_sites(plant.trenches, graph))
        graph = _graph(plant, offered, fewest_hops, config)
    price = np.where(np.isin(plant.vertices, free), 0.0, config.costs.shelter)
    problem = graph.problem._replace(site_cost=np.where(np.isfinite(graph.problem.site_cost), price, np.inf))
    shelter_cost = config.costs.shelter * (len(shelters) - len(free))
    return Candidate(plant, replace(graph, problem=problem), traffic, homes, required, shelter_cost)


def _first_on_time(
    network: Network, design: Layout, shelters: Ints, required: Ints, traffic: list[Traffic], config: Config
) -> tuple[Plant, Ints, bool, LinkGraph]:
    """Tries the design's shelters alone, then more on offer along the late routes, then ways over those too."""
    segments, reach_m = network.segments.only(network.chains.expand(design.edges)), config.design.reach_m
    late: list[int] = []

    def plants() -> Iterator[tuple[Plant, Ints]]:
        yield plant_of(segments, shelters, required, traffic, reach_m), _NO_SITES
        fine = plant_of(
            segments, shelters, network.vertex_of_node[network.ends[design.edges].ravel()], traffic, reach_m
        )
        added = fine.vertices[fewest_regenerations(fine.trenches, [fine.demands[it] for it in set(late)])]
        plant = plant_of(segments, shelters, added, traffic, reach_m)
        yield plant, np.searchsorted(plant.vertices, added)
        yield plant_of(segments, np.union1d(shelters, added), required, traffic, reach_m), _NO_SITES

    for plant, offered in plants():
        for fewest_hops in (False, True):  # a longer way with fewer regenerations may still be on time
            graph = _graph(plant, offered, fewest_hops, config)
            if not (still_late := late_demands(graph.problem)):
                return plant, offered, fewest_hops, graph
            late += still_late
    raise NoSolutionError("no choice of technologies meets the delay limit", late[-1])


def _graph(plant: Plant, offered: Ints, fewest_hops: bool, config: Config) -> LinkGraph:
    site_cost = plant.trenches.site_cost.copy()
    site_cost[offered] = np.minimum(site_cost[offered], 1.0)  # any price marks a site as optional
    return link_graph(
        replace(plant.trenches, site_cost=site_cost),
        plant.demands,
        catalogue_of(config),
        config.loading.max_delay,
        shared_cables=config.loading.cables == "shared",
        fewest_hops=fewest_hops,
    )
