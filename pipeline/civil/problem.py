"""The civil problem of a region: at its true prices, and at those that guide the search."""

from dataclasses import replace

import numpy as np

from ...solvers.civil import CivilProblem
from ...solvers.common.kernel import Ints
from ..config import Config
from ..model.attached import Attached

_TOKEN_PRICE = 1.0  # of a shelter that costs nothing


def civil_problem(attached: Attached, config: Config) -> CivilProblem:
    """State the problem. Shelters that are required or stand already cost nothing in it."""
    graph = attached.graph
    shelter_cost = np.full(graph.node_count, float(config.costs.shelter))
    shelter_cost[free_sites(attached)] = 0
    return CivilProblem(graph.ends, graph.length_m, graph.cost, shelter_cost, config.design.reach_m, _pairs(attached))


def guiding_problem(problem: CivilProblem, attached: Attached, config: Config) -> CivilProblem:
    """Change the prices that would mislead the search. Returns the same problem if there are none."""
    guide = problem
    needs_cable = attached.kinds.needs_cable(attached.graph.kind)
    cable = min(cable.cost_per_m for cable in config.cables)
    if cable and not needs_cable.all():
        # A link that needs no cable saves that share of what a trench really costs.
        share = config.costs.trench_per_m / (config.costs.trench_per_m + cable)
        guide = replace(guide, edge_cost=problem.edge_cost * np.where(needs_cable, 1, share))
    if not config.costs.shelter:
        # Without a price, nothing would keep the search from a shelter at every site.
        shelter_cost = np.full(problem.node_count, _TOKEN_PRICE)
        shelter_cost[free_sites(attached)] = 0
        guide = replace(guide, shelter_cost=shelter_cost)
    return guide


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
    hub = attached.node[attached.hub]
    origins = np.setdiff1d(attached.node[attached.is_attached], [hub])
    return np.column_stack((origins, np.full(len(origins), hub)))
