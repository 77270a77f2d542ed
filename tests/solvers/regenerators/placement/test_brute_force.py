"""Every method against enumeration, on small random networks."""

import math
from collections import Counter
from itertools import combinations, pairwise, permutations

import networkx as nx
import numpy as np
import pytest

from fibreplan.solvers.common.errors import NoSolutionError
from fibreplan.solvers.common.topology import Topology
from fibreplan.solvers.regenerators.placement import limited, place_for_requests, place_on_routes, requests, routes


class Case:
    """Lengths are whole tenths, so the oracle is exact where the solver meets rounding."""

    def __init__(self, seed, shape="mesh", sizes=(6, 11), signals=(2, 14)):
        self.random = random = np.random.default_rng(seed)
        self.size = size = int(random.integers(*sizes))
        label = random.permutation(size).tolist()
        links = [(node, int(random.integers(max(0, node - 3), node))) for node in range(1, size)]
        if shape == "ring":
            links = [(node, (node + 1) % size) for node in range(size)]
        if shape == "mesh":
            links += [random.choice(size, 2, replace=False) for _ in range(random.integers(1, 5))]
        self.graph = nx.Graph()
        for u, v in links:
            self.graph.add_edge(label[u], label[v], weight=int(random.integers(1, 4)) if seed % 3 else 2)
        self.reach = int(random.integers(3, 6))
        self.candidates = random.random(size) < (0.8 if seed % 2 else 1.0)
        self.pairs = [random.choice(size, 2, replace=False).tolist() for _ in range(random.integers(*signals))]
        lengths = np.array([weight for _, _, weight in self.graph.edges(data="weight")]) * 0.1
        self.topology = Topology(size, np.array(self.graph.edges), lengths)
        self.distance = dict(nx.all_pairs_dijkstra_path_length(self.graph))
        paths = [list(nx.all_simple_paths(self.graph, *pair)) for pair in self.pairs]
        self.routes = [options[random.integers(len(options))] for options in paths]

    def solve(self, kind, method, limit=None):
        place, signals = (place_on_routes, self.routes) if kind == "routes" else (place_for_requests, self.pairs)
        return place(self.topology, self.reach / 10, signals, method, candidates=self.candidates, site_limit=limit)

    def works(self, kind, index, stops):
        chain = [self.pairs[index][0], *stops, self.pairs[index][1]]
        if kind == "requests":
            return all(self.distance[u][v] <= self.reach for u, v in pairwise(chain))
        route = self.routes[index]
        spans = pairwise(route.index(node) for node in chain)
        return all(a < b and nx.path_weight(self.graph, route[a : b + 1], "weight") <= self.reach for a, b in spans)

    def ways(self, kind, index):
        """The minimal sets of candidates that serve one signal."""
        if kind == "routes":
            inner = [node for node in self.routes[index][1:-1] if self.candidates[node]]
            chains = (chain for count in range(len(inner) + 1) for chain in combinations(inner, count))
            found = {frozenset(chain) for chain in chains if self.works(kind, index, chain)}
        else:
            found = set(self.chordless_ways([self.pairs[index][0]], self.pairs[index][1]))
        return [way for way in found if not any(other < way for other in found)]

    def chordless_ways(self, way, target):
        if self.distance[way[-1]][target] <= self.reach:
            yield frozenset(way[1:])
            return
        for node in np.flatnonzero(self.candidates).tolist():
            if [other for other in way if self.distance[other][node] <= self.reach] == way[-1:] and node not in way:
                yield from self.chordless_ways([*way, node], target)

    def optimum(self, kind, limit=None):
        ways = [self.ways(kind, index) for index in range(len(self.pairs))]
        if limit is None:
            subsets = (set(sites) for count in range(self.size + 1) for sites in combinations(range(self.size), count))
            serving = (len(sites) for sites in subsets if all(any(way <= sites for way in each) for each in ways))
            return next(serving, None)
        loads = {(0,) * self.size}
        for each in ways:
            loads = {tuple(n + (node in way) for node, n in enumerate(load)) for load in loads for way in each}
            loads = {load for load in loads if max(load) <= limit}
        return min((np.count_nonzero(load) for load in loads), default=None)

    def check(self, kind, method, limit=None):
        """Returns the number of sites, the bound and the optimum, all 0 if there is rightly no placement."""
        optimum = self.optimum(kind, limit)
        if optimum is None:
            with pytest.raises(NoSolutionError) as raised:
                self.solve(kind, method, limit)
            item = raised.value.item
            if limit is None:
                assert item >= 0 and not self.ways(kind, item)
            else:
                assert item == -1 or frozenset() not in self.ways(kind, item)
            return 0, 0, 0
        placement = self.solve(kind, method, limit)
        load = Counter(node for stops in placement.stops for node in stops)
        assert len(placement.stops) == len(self.pairs)
        assert all(self.works(kind, index, stops) for index, stops in enumerate(placement.stops))
        assert sorted(load) == placement.sites.tolist() and self.candidates[placement.sites].all()
        assert max(load.values(), default=0) <= (limit or math.inf)
        assert placement.lower_bound <= optimum <= len(placement.sites)
        return len(placement.sites), placement.lower_bound, optimum


@pytest.mark.parametrize("shape", ["tree", "ring"])
def test_trees_and_rings_are_optimal(shape):
    for seed in range(100):
        sites, bound, _ = Case(seed, shape).check("routes", shape)
        assert sites == bound


@pytest.mark.parametrize("kind", ["routes", "requests"])
@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("shape", ["tree", "ring", "mesh"])
def test_small_cases_are_proven(kind, method, shape):
    for seed in range(30):
        sites, bound, _ = Case(seed, shape).check(kind, method)
        assert sites == bound


@pytest.mark.parametrize("kind", ["routes", "requests"])
def test_the_proof_finds_the_optimum_without_local_search(kind, monkeypatch):
    monkeypatch.setattr(routes, "greedy_cover", lambda matrix: matrix.sum(axis=0) > 0)
    monkeypatch.setattr(routes, "search_cover", lambda matrix, start, *_: start)
    monkeypatch.setattr(requests, "recreate", lambda graph, *_: graph.candidates)
    for seed in range(60):
        sites, bound, _ = Case(seed, "ring" if seed % 5 == 0 else "mesh").check(kind, "exact")
        assert sites == bound


def test_set_cover_keeps_its_guarantee():
    for seed in range(60):
        case = Case(seed)
        sites, _, optimum = case.check("routes", "set-cover")
        assert sites <= optimum * (1 + math.log(len(case.routes) * case.reach))


@pytest.mark.parametrize("method", ["all-to-all", "steiner-forest"])
@pytest.mark.parametrize("everyone", [False, True])
def test_approximations_serve_every_request(method, everyone):
    for seed in range(50):
        case = Case(seed)
        if everyone:
            case.pairs = [pair for pair in permutations(range(case.size), 2) if sum(pair) % 2 == (pair[0] < pair[1])]
        sites, _, optimum = case.check("requests", method)
        assert sites <= 3 * optimum


@pytest.mark.parametrize("kind", ["routes", "requests"])
@pytest.mark.parametrize("model_alone", [False, True])
def test_a_site_limit_is_solved_or_refuted(kind, model_alone, monkeypatch):
    if model_alone:
        monkeypatch.setattr(limited, "_by_prices", lambda *_: None)
    outcomes = Counter()
    for seed in range(80):
        case = Case(seed, "ring" if seed % 5 == 0 else "mesh", sizes=(6, 10), signals=(3, 9))
        sites, bound, optimum = case.check(kind, "exact" if model_alone else "auto", int(case.random.integers(1, 4)))
        assert sites == bound
        outcomes[np.sign(optimum - (case.optimum(kind) or 0))] += 1
    assert min(outcomes[-1], outcomes[0], outcomes[1]) >= 3  # refuted, unchanged, and dearer for the limit
