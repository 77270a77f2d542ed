import networkx as nx
import pytest

from fibreplan.solvers.civil import solve_civil
from fibreplan.solvers.common.stop import Stop
from fibreplan.solvers.network import schedule
from fibreplan.solvers.network.evaluate import evaluate
from fibreplan.solvers.network.search import Methods
from fibreplan.solvers.network.solution import Solution, first_service
from fibreplan.solvers.network.solve import Spending, solve_network
from fibreplan.solvers.network.tracing import trace_layout
from fibreplan.solvers.network.views import civil_view
from support.invented import Invented, problem_for
from support.streets import ONLY_TRENCHES, Streets


@pytest.mark.parametrize("seed", range(4))
def test_each_route_is_the_shortest_from_shelter_to_shelter(seed, tmp_path):
    problem = Invented(seed, tmp_path, []).problem()
    start = Solution.of(first_service(problem), {})
    layout = solve_civil(civil_view(problem, start.has_fibre), "h2", is_bounded=False).best
    traced = trace_layout(problem, start, layout)
    assert evaluate(problem, traced).is_valid

    trenches = nx.Graph()
    trenches.add_weighted_edges_from((*problem.ends[edge].tolist(), problem.length[edge]) for edge in layout.edges)
    (hub,) = problem.hub_nodes.tolist()
    origins = problem.towns["node"][problem.demands["origin"]].tolist()
    hops = nx.DiGraph()
    for stop in [hub, *layout.shelters.tolist()]:
        within = nx.single_source_dijkstra_path_length(trenches, stop, problem.reach + 1e-6)
        hops.add_weighted_edges_from((stop, node, metres) for node, metres in within.items())
    shortest = nx.single_source_dijkstra_path_length(hops, hub)
    lengths = [sum(problem.length[list(hop.way.edges)].sum() for hop in own) for own in traced.routes().values()]
    assert lengths == pytest.approx([shortest[origin] for origin in origins], abs=0.1)


@pytest.mark.parametrize(("port_cost", "is_reworked"), [(0, False), (50_000, True)])
def test_a_large_tree_is_reworked_only_if_its_search_missed_much_of_the_price(port_cost, is_reworked, monkeypatch):
    calls = []
    monkeypatch.setattr(schedule, "rework", lambda *_, **__: calls.append(1) or [])
    streets = Streets(0, size=9, step=5, count=70)
    optics = {
        "technologies": [{"name": "GE", "gbps_per_strand": 1, "port_cost": port_cost}],
        "equipment": [{"from": "GE", "to": "GE", "cost": 0, "delay": 0}],
    }
    problem = problem_for(streets.roads, streets.towns(), ONLY_TRENCHES | optics)
    monkeypatch.setattr(schedule, "_meets_bound", lambda search: False)
    assert solve_network(problem, Spending(), Methods(), Stop()).evaluation.is_valid
    assert bool(calls) == is_reworked
