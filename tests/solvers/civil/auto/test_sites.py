import math
from dataclasses import replace

import numpy as np
import pytest

from fibreplan.solvers.civil import CivilProblem
from fibreplan.solvers.civil.auto.condense import condense
from fibreplan.solvers.civil.auto.sites import place_shelters
from fibreplan.solvers.civil.auto.tree_moves import anneal_tree, plant_tree
from fibreplan.solvers.civil.auto.tree_state import corridors_of, new_state
from fibreplan.solvers.steiner.trees import pruned, rooted
from support.networks import assert_feasible, brute_force_cost, random_problem


def spanning_terminals(problem):
    order, up = rooted(problem.graph, np.arange(len(problem.ends)), 0)
    return pruned(problem.ends, up[order[1:]], np.isin(np.arange(problem.node_count), problem.terminals))


@pytest.mark.parametrize("seed", range(60))
def test_on_a_tree_the_shelters_and_their_spurs_are_optimal(seed):
    problem = random_problem(seed, nodes=9, extra_edges=0, hub=True)
    layout = place_shelters(problem, spanning_terminals(problem), 0)
    assert (layout.cost if layout else math.inf) == pytest.approx(brute_force_cost(problem))
    if layout:
        assert_feasible(problem, layout)


@pytest.mark.parametrize("seed", range(15))
def test_the_annealed_tree_keeps_its_true_cost_where_sites_are_alike(seed):
    problem = random_problem(seed, nodes=60, extra_edges=15, pairs=12, hub=True)
    problem = replace(problem, shelter_cost=np.where(np.arange(60) % 13 == 5, 0, 30.0))
    part = condense(problem, np.arange(len(problem.ends)), np.array([0]), np.inf)
    corridors = corridors_of(part, 0)
    state = new_state(part.problem.node_count)
    plant_tree(corridors, state, *rooted(corridors.graph, spanning_terminals(part.problem), 0))
    cost = state.now["spent"].sum() + anneal_tree(corridors, state, 20.0, 300)[0]
    tree = part.chains.expand(state.now["up"][state.now["up"] >= 0])
    only_tree = replace(
        problem, ends=problem.ends[tree], length=problem.length[tree], edge_cost=problem.edge_cost[tree]
    )
    assert place_shelters(only_tree, np.arange(len(tree)), 0).cost == pytest.approx(cost)


def test_a_fork_without_a_site_takes_its_shelter_from_further_down():
    ends = [(0, 1), (1, 2), (2, 3), (3, 4), (2, 5)]
    shelter_cost = [0, math.inf, math.inf, 9, 9, 9]
    problem = CivilProblem(ends, [3, 3, 3, 3, 1], np.ones(5), shelter_cost, 10, [(4, 0), (5, 0)])
    part = condense(problem, np.arange(5), np.array([0]), np.inf)
    corridors = corridors_of(part, 0)
    state = new_state(part.problem.node_count)
    plant_tree(corridors, state, *rooted(corridors.graph, np.arange(3), 0))
    assert state.now["spent"].sum() == place_shelters(problem, np.arange(5), 0).cost == 14
