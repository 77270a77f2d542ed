"""Small regenerator location problems, and their optima by brute force."""

from functools import cache
from itertools import combinations, count
from typing import NamedTuple

import networkx as nx
import numpy as np


class Case(NamedTuple):
    within: np.ndarray
    candidates: np.ndarray
    terminals: np.ndarray
    optimum: int


def matrix(graph):
    return nx.to_numpy_array(graph, sorted(graph)) > 0


FIGURE_1B = matrix(nx.Graph([(1, 2), (2, 3), (2, 4), (2, 7), (3, 4), (3, 5), (4, 6), (5, 6), (5, 7), (6, 7)]))


def cut_off(within, sites, terminals):
    """The pairs of terminals that do not communicate, by Warshall's closure over the sites."""
    joined = within | np.eye(len(within), dtype=bool)
    for site in sites:
        joined[joined[site]] |= joined[site]
    return [tuple(pair) for pair in np.argwhere(~joined & np.outer(terminals, terminals)).tolist()]


def fewest_sites(within, candidates, terminals):
    nodes = np.flatnonzero(candidates)
    return next(k for k in count() if any(not cut_off(within, sites, terminals) for sites in combinations(nodes, k)))


def scattered(nodes, degree, seed):
    """The first connected reach graph of random points in a square."""
    graphs = (nx.random_geometric_graph(nodes, (degree / nodes / np.pi) ** 0.5, seed=1000 * seed + k) for k in count())
    return matrix(next(filter(nx.is_connected, graphs)))


@cache
def small_cases(general):
    random = np.random.default_rng(0)
    cases = []
    while len(cases) < (200 if general else 60):
        nodes = int(random.integers(5, 17 if general else 12))
        seed = int(random.integers(10**6))
        if seed % 3:
            within = matrix(nx.gnp_random_graph(nodes, random.uniform(0.2, 0.6), seed))
        else:
            within = matrix(nx.random_regular_graph(3, nodes // 2 * 2, seed))
        candidates, terminals = random.random((2, len(within))) < (0.65 if general else 1)
        if general and seed % 2:  # terminals mostly in reach of each other favour separate clusters of sites
            terminals = ~candidates
            extra = np.triu(random.random(within.shape) < 0.5, 1) & np.outer(terminals, terminals)
            within |= extra | extra.T
        if not cut_off(within, np.flatnonzero(candidates), terminals):
            cases.append(Case(within, candidates, terminals, fewest_sites(within, candidates, terminals)))
    return cases
