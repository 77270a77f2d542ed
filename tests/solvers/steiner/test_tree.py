import itertools

import networkx as nx
import numpy as np
import pytest

from fibreplan.solvers.common.stop import Stop
from fibreplan.solvers.steiner.ascent import dual_ascent
from fibreplan.solvers.steiner.search import improve_tree
from fibreplan.solvers.steiner.trees import grow_tree
from support.networks import random_problem


def optimum_by_spanning_trees(problem):
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from((u, v, cost) for (u, v), cost in zip(problem.ends, problem.edge_cost, strict=True))
    others = set(graph) - set(problem.terminals)
    extras = (extra for size in range(len(others) + 1) for extra in itertools.combinations(others, size))
    parts = (graph.subgraph([*problem.terminals, *extra]) for extra in extras)
    return min(nx.minimum_spanning_tree(part).size("weight") for part in parts if nx.is_connected(part))


@pytest.mark.parametrize("seed", range(25))
def test_the_reduced_graph_keeps_the_optimum_between_the_bound_and_the_tree(seed):
    problem = random_problem(seed, nodes=13, extra_edges=4 + seed % 12, pairs=5, hub=True)
    reduced = problem.reduced
    optimum = optimum_by_spanning_trees(problem)
    steiner = reduced.graph, reduced.cost, reduced.is_terminal, 0
    assert 0.8 * optimum < dual_ascent(*steiner, 0.2).bound <= optimum + 1e-9
    tree = reduced.expand(improve_tree(reduced, grow_tree(*steiner), Stop(), 2e4, seed))
    graph = nx.Graph(problem.ends[tree].tolist())
    assert nx.is_tree(graph) and np.isin(problem.terminals, graph.nodes).all()
    assert problem.edge_cost[tree].sum() == pytest.approx(optimum)
