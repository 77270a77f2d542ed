"""Measures the loading: on the thesis's grids (section 6.5) against the exact model, and on real regions."""

import time
from pathlib import Path
from statistics import mean

import networkx as nx
import numpy as np
from measure import data_folder, header, millions, row

from fibreplan.pipeline.config import Config, read_config
from fibreplan.pipeline.config.read import default_config
from fibreplan.pipeline.decide.problem import problem_of
from fibreplan.pipeline.model.catalogue import catalogue_of
from fibreplan.pipeline.plan import prepare
from fibreplan.pipeline.support.report import Quiet
from fibreplan.solvers.common.stop import Stop
from fibreplan.solvers.common.way import Way
from fibreplan.solvers.loading import Demand, Leg, LoadingProblem, Trenches, link_graph
from fibreplan.solvers.loading.exact import exact_loading
from fibreplan.solvers.loading.solve import first_loading, improved_loading
from fibreplan.solvers.loading.starts import dbesh, dbh, sh
from fibreplan.solvers.network.equip import Equipping
from fibreplan.solvers.network.exact import model_loading
from fibreplan.solvers.network.search import Methods
from fibreplan.solvers.network.solve import Spending, solve_network

INSTANCES = 3
MODEL_SECONDS = 10
TABLE_6_5 = {  # by the grid's side, for 10 to 50 demands
    10: (102.4, 103.5, 104.7, 106.2, 107.5),
    12: (102.4, 103.1, 104.2, 105.6, 107.1),
    14: (102.0, 102.7, 103.8, 105.4, 106.7),
}


def grid(side: int, count: int, seed: int) -> LoadingProblem:
    """Every node has a shelter, and each demand runs from one origin over a tree of shortest paths."""
    random = np.random.default_rng([side, count, seed])
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    for _, _, edge in graph.edges(data=True):
        edge["length"] = edge["weight"] = 1000.0 * random.integers(60, 71)
    origin, *destinations = random.choice(side * side, count + 1, replace=False).tolist()
    for destination in destinations:
        for edge in nx.utils.pairwise(nx.dijkstra_path(graph, origin, destination)):
            graph.edges[edge]["weight"] = 0
    tree = np.array([(u, v, edge["length"]) for u, v, edge in graph.edges(data=True) if not edge["weight"]])
    count = len(tree)
    ends = tree[:, :2].astype(np.int64)
    lengths = tree[:, 2].copy()
    trenches = Trenches(ends, lengths, np.ones(count, bool), np.full(count, np.inf), np.zeros(side**2), 70e3)
    dug = nx.Graph((*pair, {"number": number, "weight": lengths[number]}) for number, pair in enumerate(ends.tolist()))
    demands = []
    for destination in destinations:
        nodes = nx.dijkstra_path(dug, origin, destination)
        way = Way(tuple(nodes), tuple(dug.edges[step]["number"] for step in nx.utils.pairwise(nodes)))
        demands.append(Demand((Leg(way),), 1 if random.random() < 0.9 else 64))
    return link_graph(trenches, demands, catalogue_of(Config()), 3, shared_cables=False).problem


def grids() -> None:
    header(
        "Grid", "Demands", "Thesis", "Start / tabu", "Proven", "Tabu above, mean", "Worst", "`auto` above", "Model, s"
    )
    for side, ratios in TABLE_6_5.items():
        for count, theirs in zip(range(10, 51, 10), ratios, strict=True):
            gains = []
            tabu_above = []
            auto_above = []
            seconds = []
            for seed in range(INSTANCES):
                problem = grid(side, count, seed)
                tabu = first_loading(problem, "tabu", Stop(), 0)
                auto = improved_loading(problem, first_loading(problem, "auto", Stop(), 0), "auto", Stop(), 1)
                gains.append(min(start(problem).cost for start in (dbh, dbesh, sh)) / tabu.cost)
                started = time.perf_counter()
                exact = exact_loading(problem, auto, Stop(MODEL_SECONDS))
                seconds.append(time.perf_counter() - started)
                if exact.cost - (exact.lower_bound or 0) < 0.01:
                    tabu_above.append(tabu.cost / exact.cost - 1)
                    auto_above.append(auto.cost / exact.cost - 1)
            above = (
                [f"{share:.2%}" for share in (mean(tabu_above), max(tabu_above), mean(auto_above))]
                if tabu_above
                else "---"
            )
            proven = f"{len(tabu_above)}/{INSTANCES}"
            row(f"{side} x {side}", count, f"{theirs}%", f"{mean(gains):.1%}", proven, *above, f"{mean(seconds):.1f}")


def region(name: str, settings: dict[str, object]) -> None:
    config = read_config(default_config(settings), settings)
    problem = problem_of(prepare(config, Quiet()), config)
    solution = solve_network(problem, Spending(), Methods(), Stop()).solution
    thesis = Equipping(problem, solution, "tabu")
    tabu = first_loading(thesis.problem, "tabu", Stop(), 0).cost - thesis.shelter_cost
    row(name, len(problem.demands), *map(millions, (tabu, *model_loading(problem, solution, "auto", Stop())[1])))


def regions(colorado: Path) -> None:
    header("Region", "Demands", "`tabu`, $M", "`auto`, $M", "Bound, $M")
    region("Alberta example", {})
    roads = {"roads.source": colorado / "roads.osm.pbf"}
    towns = colorado / "communities.csv"
    region("Colorado", {**roads, "communities.source": towns})


if __name__ == "__main__":
    regions(data_folder(__doc__) / "colorado")
    print()
    grids()
