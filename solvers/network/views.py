"""The problem as the searches for trees, rings and coverage see it, whose prices only stand in for the true ones."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..civil import CivilProblem
from ..civil.auto.corridors import Skeleton
from ..common.kernel import Flags, Floats, Ints
from ..coverage.problem import NO_OPTION, CoverageProblem, Options, never_worthless
from ..loading.catalogue import AMPLIFIER
from .problem import NONE, TOKEN_PRICE, Problem


class Overheads(NamedTuple):
    """What a design costs beyond its least prices, as far as a search for coverage can foresee it."""

    per_m: float  # for shelters, equipment and larger cables
    per_protected: float  # for a town's second route


def civil_view(problem: Problem, has_fibre: Flags) -> CivilProblem:
    """State the joining of some towns at the prices of trenches and shelters. What is in every design is free."""
    shelter_cost = np.where(problem.sites["is_barred"], np.inf, problem.sites["cost"])
    shelter_cost[free_sites(problem, has_fibre)] = 0
    edge_cost = np.where(problem.edges["is_kept"], 0, problem.edges["cost"])
    is_joined = len(problem.hub_nodes) > 1 and not problem.links_hubs
    ends = joined_nodes(problem)[problem.ends] if is_joined else problem.ends
    return CivilProblem(ends, problem.length, edge_cost, shelter_cost, problem.reach, pairs_of(problem, has_fibre))


def total_view(problem: Problem, has_fibre: Flags) -> CivilProblem:
    """Add the least that comes with each thing: a cable in every metre dug, and a unit in every paid shelter."""
    civil = civil_view(problem, has_fibre)
    catalogue = problem.catalogue
    housed = np.append(catalogue.equipment_cost, catalogue.fitting_cost[AMPLIFIER, catalogue.amplified_reach > 0])
    least = housed.min() if np.isfinite(housed).any() else 0
    return replace(
        civil,
        edge_cost=civil.edge_cost + _least_cables(problem) * ~problem.edges["is_kept"],
        shelter_cost=civil.shelter_cost + least * ~free_sites(problem, has_fibre),
    )


def skeleton_of(problem: Problem) -> Skeleton:
    """Give the graph in which a problem's corridors are drawn."""
    return problem.skeleton or Skeleton(lambda: total_view(problem, problem.fibre_options != NONE))


def guiding(view: CivilProblem, problem: Problem, has_fibre: Flags) -> CivilProblem:
    """Add to a view's prices what only a search pays: the premiums, and a token for a shelter that costs nothing."""
    edge_cost = view.edge_cost + problem.edges["premium"]
    shelter_cost = np.maximum(view.shelter_cost + problem.sites["premium"], TOKEN_PRICE)
    shelter_cost[free_sites(problem, has_fibre)] = 0
    is_same = np.array_equal(edge_cost, view.edge_cost) and np.array_equal(shelter_cost, view.shelter_cost)
    return view if is_same else replace(view, edge_cost=edge_cost, shelter_cost=shelter_cost)


def fixed_costs(problem: Problem, has_fibre: Flags) -> tuple[float, float]:
    """Add up what is in every design that gives these towns fibre: its civil cost, and the least of its total."""
    is_kept = problem.edges["is_kept"]
    civil = float(problem.sites["cost"][_is_held(problem, has_fibre)].sum() + problem.edges["cost"][is_kept].sum())
    return civil, civil + float(_least_cables(problem)[is_kept].sum())


def coverage_view(problem: Problem, overheads: Overheads | None = None) -> CoverageProblem:
    """State the choice of who is served and how: at the least prices or, to search by, with overheads."""
    towns = problem.towns
    options = problem.options
    total = total_view(problem, towns["is_hub"])
    root = problem.root
    edge_cost = np.where(total.length <= total.terrain_reach, total.edge_cost, np.inf)
    town = options["town"]
    node = np.where(options["host"] == NONE, root, joined_nodes(problem)[towns["node"][options["host"]]])
    is_fibre = options["host"] == town
    needed = np.where(is_fibre, towns["home"][town], options["host"])
    needs = np.where((needed == NONE) | (needed == town), NO_OPTION, problem.fibre_options[needed])
    cost = problem.least_option_costs
    value = never_worthless(towns["value"]) if overheads else towns["value"]
    if overheads:
        edge_cost += overheads.per_m * total.length + problem.edges["premium"]
        cost += is_fibre * own_costs(problem, overheads.per_protected)[town]
    is_servable = np.isin(np.arange(len(towns)), town)
    return CoverageProblem(
        total.node_count,
        total.ends,
        edge_cost,
        root,
        Options(town.copy(), node, cost, needs),
        value * is_servable * ~towns["is_required"],
        towns["is_required"] & is_servable,
    )


def own_costs(problem: Problem, per_protected: float) -> Floats:
    """Price, by town, the shelter and the second route that must come with its fibre."""
    towns = problem.towns
    costs = problem.sites["cost"][towns["node"]] * (towns["has_shelter"] & ~towns["is_hub"])
    costs[problem.demands["origin"][problem.demands["is_protected"]]] += per_protected
    return costs


def joined_nodes(problem: Problem) -> Ints:
    """By node, itself; but the hubs' are all the first, since any of them will do, unless they must be linked."""
    joined = np.arange(len(problem.sites))
    if not problem.links_hubs:
        joined[problem.hub_nodes] = problem.hub_nodes[:1]
    return joined


def demand_nodes(problem: Problem, has_fibre: Flags) -> tuple[Ints, Ints]:
    """List the demands between some towns, and the joined nodes at their two ends."""
    origin = problem.demands["origin"]
    destination = problem.demands["destination"]
    demands = np.flatnonzero(has_fibre[origin] & (has_fibre[destination] | (destination == NONE)))
    node = problem.towns["node"]
    far = node[destination[demands]] if problem.rules.has_pairs else np.full(len(demands), problem.root)
    return demands, joined_nodes(problem)[np.column_stack((node[origin[demands]], far))]


def pairs_of(problem: Problem, has_fibre: Flags) -> Ints:
    """List the nodes to join. Pairs with tiers are all joined to a hub, whose shelter then leads to every home."""
    pairs = demand_nodes(problem, has_fibre)[1]
    if problem.rules.has_pairs and problem.rules.has_tiers:
        nodes = problem.towns["node"]
        pairs = np.column_stack((nodes[has_fibre], np.full(has_fibre.sum(), nodes[problem.towns["is_hub"]][0])))
    elif problem.rules.has_pairs:
        pairs = np.sort(pairs)
    pairs = np.unique(pairs, axis=0)
    return pairs[pairs[:, 0] != pairs[:, 1]]


def _least_cables(problem: Problem) -> Floats:
    """Price, by edge, the cheapest cable, where a route cannot pass without a new one."""
    return problem.edges["cable_m"] * (problem.edges["laid"] == 0) * problem.catalogue.cable_cost.min()


def _is_held(problem: Problem, has_fibre: Flags) -> Flags:
    is_held = problem.sites["is_kept"].copy()
    is_held[problem.towns["node"][has_fibre & problem.towns["has_shelter"]]] = True
    return is_held


def free_sites(problem: Problem, has_fibre: Flags) -> Flags:
    """Mark the shelters that stand, or are in every design that gives these towns fibre."""
    return _is_held(problem, has_fibre) | problem.sites["stands"]
