"""Small random network problems, and oracles for them that use no code of the solvers."""

import itertools
import math

import networkx as nx
import numpy as np

from fibreplan.solvers.civil import CivilProblem


def random_problem(seed, nodes=7, extra_edges=3, pairs=3, hub=False, shelter_scale=None):
    """Connected, with real-valued lengths and some forbidden sites. It may be infeasible."""
    random = np.random.default_rng(seed)
    ends = [(random.integers(node), node) for node in range(1, nodes)]
    ends += [random.choice(nodes, 2, replace=False) for _ in range(extra_edges)]
    shelter_cost = random.uniform(0, shelter_scale or random.choice([10, 60, 400]), nodes)
    shelter_cost[random.random(nodes) < 0.15] = math.inf
    wanted = [random.choice(nodes, 2, replace=False) for _ in range(pairs)]
    if hub:
        wanted = [(origin, 0) for origin in random.choice(np.arange(1, nodes), pairs, replace=False)]
    length, cost = random.uniform(5, 50, len(ends)), random.uniform(1, 40, len(ends))
    return CivilProblem(ends, length, cost, shelter_cost, 70, wanted)


def _distances(problem, edges):
    distance = np.full((problem.node_count,) * 2, math.inf)
    np.fill_diagonal(distance, 0)
    for edge in edges:
        u, v = problem.ends[edge]
        distance[u, v] = distance[v, u] = min(distance[u, v], problem.length[edge])
    for via in range(problem.node_count):
        distance = np.minimum(distance, distance[:, [via]] + distance[[via]])
    return distance


def _joins_all(problem, distance, shelters):
    joined = np.isfinite(distance) & (distance <= problem.reach + 1e-9)
    for shelter in shelters:
        joined |= joined[:, [shelter]] & joined[[shelter]]
    return joined[problem.pairs[:, 0], problem.pairs[:, 1]].all()


def assert_feasible(problem, design):
    assert _joins_all(problem, _distances(problem, design.edges), design.shelters)
    cost = problem.edge_cost[design.edges].sum() + problem.shelter_cost[design.shelters].sum()
    assert math.isclose(design.cost, cost, abs_tol=1e-9) and math.isfinite(cost)


def _subsets(items, cost):
    subsets = (list(it) for size in range(len(items) + 1) for it in itertools.combinations(items, size))
    return sorted((cost[subset].sum(), subset) for subset in subsets)


def brute_force_cost(problem):
    """The optimum over every set of edges and of shelters; infinite if there is none."""
    sites = np.flatnonzero(np.isfinite(problem.shelter_cost)).tolist()
    shelter_sets, best = _subsets(sites, problem.shelter_cost), math.inf
    for edge_cost, edges in _subsets(range(len(problem.ends)), problem.edge_cost):
        if edge_cost >= best:
            break
        distance = _distances(problem, edges)
        if _joins_all(problem, distance, sites):
            best = min(best, edge_cost + next(c for c, it in shelter_sets if _joins_all(problem, distance, it)))
    return best


def expanded_graph_cost(problem, origin, destination):
    """Thesis 4.3.1: a shortest path over copies of each node, one for each whole length used."""
    graph, reach = nx.MultiDiGraph(), int(problem.reach)
    graph.add_node((origin, 0))
    for used in range(reach + 1):
        graph.add_edge((destination, used), "end", weight=0)
        for node in np.flatnonzero(np.isfinite(problem.shelter_cost)).tolist():
            graph.add_edge((node, used), (node, 0), weight=problem.shelter_cost[node])
        for (u, v), length, cost in zip(problem.ends.tolist(), problem.length, problem.edge_cost, strict=True):
            if used + length <= reach:
                graph.add_edge((u, used), (v, used + int(length)), weight=cost)
                graph.add_edge((v, used), (u, used + int(length)), weight=cost)
    return nx.single_source_dijkstra_path_length(graph, (origin, 0)).get("end", math.inf)
