"""The civil problem of a region: at its own prices, and at those that the total cost puts on the same things."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from ...solvers.civil import CivilProblem
from ...solvers.common.kernel import Floats, Ints
from ..config import Config
from ..config.reach import longest_reach_m
from ..model.attached import Attached
from ..model.kinds import Status
from ..support.geodesy import in_space

_TOKEN_PRICE = 1.0  # of a shelter that costs nothing


def civil_problem(attached: Attached, config: Config) -> CivilProblem:
    """State the problem, with the hubs as one node. What is in every design costs nothing in it."""
    graph = attached.graph
    edge_cost = np.where(graph.status == Status.OPEN, graph.cost, 0)
    shelter_cost = np.where(attached.areas.is_wet(graph.lonlat), np.inf, shelter_prices(attached, graph.lonlat, config))
    shelter_cost[free_sites(attached)] = 0
    ends = attached.joined_node[graph.ends]
    return CivilProblem(ends, graph.length_m, edge_cost, shelter_cost, reach_of(attached, config), _pairs(attached))


def total_problem(problem: CivilProblem, attached: Attached, config: Config) -> CivilProblem:
    """Add the least that comes with each thing: a cable in every metre dug, and equipment in every paid shelter."""
    cables = np.where(attached.graph.status == Status.KEPT, 0, least_cable_costs(attached, config))
    shelter_cost = problem.shelter_cost + min((unit.cost for unit in config.equipment), default=0)
    shelter_cost[free_sites(attached)] = 0
    return replace(problem, edge_cost=problem.edge_cost + cables, shelter_cost=shelter_cost)


def guiding_problem(problem: CivilProblem, total: CivilProblem, attached: Attached, config: Config) -> CivilProblem:
    """Choose the prices to search by. The thesis's methods keep the civil ones, unless some links need no cable."""
    is_even = attached.kinds.needs_cable(attached.graph.kind).all()
    guide = problem if is_even and config.design.method not in ("auto", "joint") else total
    is_unpriced = guide.shelter_cost == 0
    is_unpriced[free_sites(attached)] = False
    if not is_unpriced.any():
        return guide
    # Without a price, nothing would keep the search from a shelter at every site.
    return replace(guide, shelter_cost=np.where(is_unpriced, _TOKEN_PRICE, guide.shelter_cost))


def fixed_costs(attached: Attached, config: Config) -> tuple[float, float]:
    """Add up what is in every design: its civil cost, and the least that it adds to the total."""
    graph = attached.graph
    shelters = np.setdiff1d(attached.required_shelters, attached.existing_shelters)
    is_kept = graph.status == Status.KEPT
    civil = float(shelter_prices(attached, graph.lonlat[shelters], config).sum() + graph.cost[is_kept].sum())
    return civil, civil + float(least_cable_costs(attached, config)[is_kept].sum())


def least_cable_costs(attached: Attached, config: Config) -> Floats:
    """Price, by edge, the cheapest cable, where a route cannot pass without a new one."""
    graph = attached.graph
    needs_cable = attached.kinds.needs_cable(graph.kind) & (graph.laid == 0)
    return needs_cable * graph.length_m * min(cable.cost_per_m for cable in config.cables)


def shelter_prices(attached: Attached, lonlat: Floats, config: Config) -> Floats:
    """Price a new shelter at each of some points."""
    return config.costs.shelter + config.costs.remote_shelter * is_remote(attached, lonlat, config)


def is_remote(attached: Attached, lonlat: Floats, config: Config) -> np.ndarray:
    """Tell, by point, whether a shelter there pays extra because no community is near enough to supply power."""
    if not config.costs.remote_shelter:
        return np.zeros(len(lonlat), bool)
    towns = attached.communities.lonlat
    index = KDTree(in_space(towns[np.isfinite(towns[:, 0])]))
    return np.isinf(index.query(in_space(lonlat), distance_upper_bound=1000 * config.costs.powered_km + 2)[0])


def reach_of(attached: Attached, config: Config) -> float:
    """Give the longest run between shelters."""
    return longest_reach_m(config, has_tiers=attached.demands.has_tiers)


def free_sites(attached: Attached) -> Ints:
    """List the nodes at which a shelter adds no cost."""
    return np.union1d(attached.required_shelters, attached.existing_shelters)


def _pairs(attached: Attached) -> Ints:
    """List the nodes to join. With tiers that is everyone and the hub, whose shelter then leads to every home."""
    demands = attached.demands
    if demands.are_given and not demands.has_tiers:
        ends = attached.node[[(pair.origin, pair.destination) for pair in demands.pairs]]
        pairs = np.unique(np.sort(ends), axis=0)
        return pairs[pairs[:, 0] != pairs[:, 1]]
    origins = np.setdiff1d(attached.node[attached.is_attached], attached.roots)
    return np.column_stack((origins, np.full(len(origins), attached.roots[0])))
