"""Stage 5: routes, technologies, equipment and cables for the trenches and shelters."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..solvers.chains import Chains
from ..solvers.errors import NoSolutionError
from ..solvers.kernel import Ints
from ..solvers.loading import Catalogue, Demand, LinkGraph, Loading, Trenches, link_graph, solve_loading
from ..solvers.loading.hops import hops_of
from ..solvers.network import NetworkDesign
from .config import Config
from .design import Civil
from .errors import InfeasibleError
from .mark.attach import Marked
from .project.network import stretches
from .project.segments import Segments


class Hop(NamedTuple):
    start: int  # a vertex
    end: int
    technology: int
    stretches: list[int]


class Route(NamedTuple):
    origin: int  # a community
    destination: int
    gbps: float
    hops: list[Hop]


@dataclass(frozen=True)
class Loaded:
    """`stretches` divides the dug `segments` at every branch, shelter and community."""

    segments: Segments
    stretches: Chains
    required_shelters: Ints  # vertices
    routes: list[Route]


def catalogue_of(config: Config) -> Catalogue:
    names = [technology.name for technology in config.technologies]
    cost, delay = np.full((len(names), len(names)), np.inf), np.zeros((len(names), len(names)))
    for item in config.equipment:
        pair = names.index(item.incoming), names.index(item.outgoing)
        cost[pair], delay[pair] = item.cost, item.delay
    return Catalogue(
        gbps_per_strand=np.array([technology.gbps_per_strand for technology in config.technologies], float),
        backbone=np.ones(len(names), bool),
        equipment_cost=cost,
        equipment_delay=delay,
        cable_strands=np.array([cable.strands for cable in config.cables], np.int64),
        cable_cost=np.array([cable.cost_per_m for cable in config.cables], float),
    )


def load_network(marked: Marked, civil: Civil, config: Config) -> Loaded:
    return _load(marked, civil, civil.designs[0], config)


def _load(marked: Marked, civil: Civil, design: NetworkDesign, config: Config) -> Loaded:
    network = marked.network
    segments = network.segments.only(network.chains.expand(design.edges))
    shelters = network.vertex_of_node[np.union1d(design.shelters, civil.required_shelters)]
    vertex = network.vertex_of_node[marked.node]
    keep = np.union1d(shelters, vertex[marked.connected])
    chains = stretches(segments, keep)
    sites = np.union1d(keep, chains.ends)
    trenches = Trenches(
        ends=np.searchsorted(sites, chains.ends),
        length=chains.total(segments.length_m),
        strand_limit=segments.traits["strand_limit"][chains.edges[chains.first[:-1]]],
        site_cost=np.where(np.isin(sites, shelters), 0, np.inf),
        reach=config.design.reach_m,
    )
    origins = [index for index in np.flatnonzero(marked.connected).tolist() if index != marked.hub]
    site, gbps = np.searchsorted(sites, vertex).tolist(), marked.communities.demand_gbps
    demands = [Demand((site[origin], site[marked.hub]), gbps[origin]) for origin in origins]
    routes = [Route(origin, marked.hub, float(gbps[origin]), []) for origin in origins]
    if demands:
        graph, loading = _solve(trenches, demands, [marked.communities.label(it) for it in origins], config)
        hops = hops_of(graph.problem, loading.technology >= 0)
        for option, demand, link in zip(hops.option, hops.demand, hops.link, strict=True):
            start, end = sites[graph.problem.link_ends[link]].tolist()
            routes[demand].hops.append(Hop(start, end, int(loading.technology[option]), graph.trenches[link]))
    return Loaded(segments, chains, network.vertex_of_node[civil.required_shelters], routes)


def _solve(trenches: Trenches, demands: list[Demand], names: list[str], config: Config) -> tuple[LinkGraph, Loading]:
    catalogue, shared, late = catalogue_of(config), config.loading.cables == "shared", 0
    for fewest_hops in (False, True):  # a longer way with fewer regenerations may still be on time
        graph = link_graph(
            trenches, demands, catalogue, config.loading.max_delay, shared_cables=shared, fewest_hops=fewest_hops
        )
        try:
            return graph, solve_loading(graph.problem, seed=config.design.seed)
        except NoSolutionError as error:
            late = error.item
    raise InfeasibleError(
        f"The route of {names[late]} must be regenerated, and no choice of equipment does that within "
        f"loading.max_delay = {config.loading.max_delay:g}. Raise that limit or design.reach_km."
    )
