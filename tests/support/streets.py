"""Small grids of streets with communities at their corners, and exact answers for them."""

from itertools import combinations

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from .regions import grid_km, roads_km, towns_km

ONLY_TRENCHES = {"costs.shelter": 0, "design.reach_km": 10_000, "cables": [{"strands": 1000, "cost_per_m": 0}]}
PER_KM = 20_000


class Streets:
    """The first of `corners` has the hub."""

    def __init__(self, seed, size=4, step=8, count=6):
        random = np.random.default_rng(seed)
        self.place, streets = grid_km(size, step, random)
        self.roads = roads_km(*streets)
        self.graph = nx.grid_2d_graph(size, size)
        for start, end, data in self.graph.edges(data=True):
            data["cost"] = PER_KM * self.km(start, end)
        self.corners = [list(self.place)[index] for index in random.choice(size * size, count, replace=False)]
        self.people = random.integers(100, 5000, count)

    def km(self, start, end):
        return float(np.hypot(*(self.place[start] - self.place[end])))

    def towns(self, **columns):
        points = {f"T{number}": self.place[corner] for number, corner in enumerate(self.corners)}
        return towns_km({"population": self.people, "demand_gbps": 0.1, **columns}, **points)

    def subsets(self):
        """Yield each set of communities that has the hub, with the cost of its cheapest tree."""
        distance = dict(nx.all_pairs_dijkstra_path_length(self.graph, weight="cost"))
        joining = {(town,): distance[self.corners[town]] for town in range(1, len(self.corners))}
        yield (0,), 0.0
        for size in range(1, len(self.corners)):  # Dreyfus and Wagner
            for towns in combinations(range(1, len(self.corners)), size):
                parts = [part for count in range(1, size) for part in combinations(towns, count)]
                halves = [(joining[part], joining[tuple(sorted({*towns} - {*part}))]) for part in parts]
                if halves:
                    forked = {node: min(one[node] + other[node] for one, other in halves) for node in self.graph}
                    joining[towns] = {at: min(forked[node] + distance[at][node] for node in forked) for at in forked}
                yield (0, *towns), joining[towns][self.corners[0]]

    def cheapest_with_flows(self, units):
        """Find the cheapest streets over which each community can send its units, one to a street, to the hub."""
        incidence = nx.incidence_matrix(self.graph, oriented=True).toarray()
        count = incidence.shape[1]
        senders = len(units) - 1
        supply = [
            units[town] * np.array([int(node == corner) - (node == self.corners[0]) for node in self.graph])
            for town, corner in list(enumerate(self.corners))[1:]
        ]
        flows = np.hstack((np.zeros((len(incidence) * senders, count)), np.kron(np.eye(senders), incidence)))
        dug = np.tile(np.eye(count), (senders, 1))
        rules = [LinearConstraint(flows, np.concatenate(supply), np.concatenate(supply))]
        rules += [LinearConstraint(np.hstack((dug, sign * np.eye(count * senders))), 0) for sign in (1, -1)]
        cost = np.append([cost for *_, cost in self.graph.edges(data="cost")], np.zeros(count * senders))
        is_street = np.arange(len(cost)) < count
        return milp(cost, constraints=rules, integrality=is_street, bounds=Bounds(is_street - 1.0, 1)).fun
