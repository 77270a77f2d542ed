"""Small core node problems, and their answers by brute force."""

import math
from itertools import combinations, pairwise, permutations

import numpy as np

from fibreplan.solvers.cores import CoreProblem


def random_problem(seed, most_nodes=8):
    """Symmetric or not, in the plane or not, and at times with many ties, zeros or missing links."""
    random = np.random.default_rng(seed)
    size = int(random.integers(4, most_nodes + 1))
    distance = random.integers(0, random.choice([6, 100]), (size, size)).astype(float)
    if seed % 5 == 0:
        points = random.random((size, 2))
        distance = np.linalg.norm(points[:, None] - points, axis=2)
    distance[random.random((size, size)) < random.choice([0, 0, 0.35])] = math.inf
    if seed % 3:
        distance = np.triu(distance) + np.triu(distance).T
    np.fill_diagonal(distance, 0)
    edge_nodes = random.permutation(size)[: random.integers(2, 4)].tolist()
    count = min(int(random.choice([0, 1, 2, 2, 3, 3])), size - len(edge_nodes))
    return CoreProblem(distance, edge_nodes, count, int(random.integers(2, 6)), ("dist", "path")[seed % 2])


def path_value(problem, path):
    return (max if problem.objective == "dist" else sum)(problem.distance[link] for link in pairwise(path))


def links_of(problem, path):
    return {link if problem.directed else frozenset(link) for link in pairwise(path)}


def pair_value(problem, cores, origin, target):
    inner = [node for node in [*problem.edge_nodes, *cores] if node not in (origin, target)]
    paths = [(origin, *middle, target) for size in range(problem.hops) for middle in permutations(inner, size)]
    better = []
    for value, path in sorted((path_value(problem, path), path) for path in paths):
        links = links_of(problem, path)
        if any(links.isdisjoint(other) for other in better):
            return value
        better.append(links)
    return math.inf


def cores_value(problem, cores):
    return max(pair_value(problem, cores, *pair) for pair in permutations(problem.edge_nodes, 2))


def optimum(problem):
    candidates = set(range(len(problem.distance))) - set(problem.edge_nodes)
    return min(cores_value(problem, cores) for cores in combinations(candidates, problem.count))
