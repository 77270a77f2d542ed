import json
import math
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from fibreplan.pipeline.existing import cores as placing
from fibreplan.pipeline.existing.cores import place_cores
from fibreplan.pipeline.support.errors import FibreplanError, InputError
from fibreplan.solvers.cores import exact

RING = "u,v,km\nA,N,30\nN,B,30\nA,S,40\nS,B,40\nB,X,500\n"
MATRIX = ",A,B,N,S\nA,0,9,1,5\nB,9,0,7,2\nN,7,1,0,\nS,2,5,,0\n"
ASKED = ("--edge-nodes", "A,B", "--count", 2, "--hops", 2)


@pytest.fixture(autouse=True)
def _inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ring.csv").write_text(RING)
    Path("matrix.csv").write_text(MATRIX)


@pytest.mark.parametrize("method", ["auto", "tabu", "exact"])
def test_the_command_prints_json(fibreplan, method):
    outcome = fibreplan("cores", "ring.csv", *ASKED, "--objective", "dist", "--method", method, "--json")
    paths = {"primary": ["A", "N", "B"], "backup": ["A", "S", "B"], "primary_km": [30, 30], "backup_km": [40, 40]}
    assert json.loads(outcome.out) == {
        "cores": ["N", "S"],
        "objective": 40,
        "lower_bound": 40,
        "optimal": True,
        "paths": [{"from": "A", "to": "B", **paths}],
        "shared_links": [],
    }


def test_it_says_what_is_proven_and_where_paths_share_fibre(fibreplan):
    out = fibreplan("cores", "ring.csv", *ASKED, "--objective", "path").out
    assert "Longest path: 60 km" in out
    assert "proven optimal" in out
    assert "both use A - N, N - B" in out


def test_a_graph_with_coordinates_gets_true_lengths_and_a_map():
    graph = nx.random_geometric_graph(30, 0.35, seed=1)
    for u, v, data in graph.edges(data=True):
        data["km"] = 100 * math.dist(graph.nodes[u]["pos"], graph.nodes[v]["pos"])
    answer = place_cores(graph, edge_nodes=[0, 1, 2, 3], count=3, hops=4)
    hops = [hop for pair in answer.paths for path in (pair.primary, pair.backup) for hop in pairwise(map(int, path))]
    assert answer.objective == pytest.approx(max(nx.dijkstra_path_length(graph, *hop, "km") for hop in hops))
    for pair in answer.paths:
        first, second = (
            {
                frozenset(map(str, link))
                for hop in pairwise(map(int, path))
                for link in pairwise(nx.dijkstra_path(graph, *hop, "km"))
            }
            for path in (pair.primary, pair.backup)
        )
        assert set(map(frozenset, pair.shared_links)) == first & second
    folder = answer.save("out")
    assert json.loads((folder / "answer.json").read_text()) == answer.summary()
    nodes = [feature["properties"] for feature in json.loads((folder / "nodes.geojson").read_text())["features"]]
    assert [node["name"] for node in nodes if node["role"] == "Core node"] == answer.cores
    assert (folder / "map.html").exists()


def test_an_asymmetric_matrix_routes_each_direction(fibreplan):
    printed = json.loads(fibreplan("cores", "--distances", "matrix.csv", *ASKED, "--json").out)
    assert [path["primary"] for path in printed["paths"]] == [["A", "N", "B"], ["B", "S", "A"]]
    assert printed["objective"] == 7
    frame = pd.read_csv("matrix.csv", index_col=0).fillna(math.inf)[["S", "B", "A", "N"]]
    assert place_cores(None, distances=frame, edge_nodes=["A", "B"], count=2, hops=2).summary() == printed


def test_a_matrix_replaces_the_lengths_of_a_network():
    Path("ring.csv").write_text("u,v,km\nS,N,1\nN,B,1\nA,N,1\n")
    answer = place_cores("ring.csv", distances="matrix.csv", edge_nodes="A, B", count=2, hops=2)
    assert answer.objective == 7
    assert answer.paths[0].shared_links == [("A", "N"), ("N", "B")]


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (("--hops", 1), 1, "A to B needs two link-disjoint paths of at most 1 hop"),
        (("--count", 0), 1, "Raise the count"),
        (("--edge-nodes", "A,B,Y"), 1, "leads from A to Y"),
        (("--edge-nodes", "A,Q"), 2, 'no node "Q"'),
        (("--edge-nodes", "A"), 2, "at least two"),
        (("--edge-nodes", ""), 2, "at least two"),
        (("--edge-nodes", "A,B,A"), 2, "A more than once"),
        (("--count", 9), 2, "only 5 nodes besides"),
        (("--distances", "matrix.csv"), 2, "no row for X, Y, Z"),
    ],
)
def test_a_question_without_an_answer_says_why(fibreplan, arguments, status, words):
    Path("ring.csv").write_text(RING + "Y,Z,1\n")
    outcome = fibreplan("cores", "ring.csv", *ASKED, *arguments)
    assert (outcome.status, outcome.out) == (status, "")
    assert words in outcome.err


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("B,9", "B,far", 'line 3: A "far" is not a number'),
        ("B,9", "B,-9", "must be from 0"),
        ("\nS,2,5,,0", "", 'no node "S"'),
        ("\nS,", "\nN,", "more than one row for N"),
        ("\nS,", "\n,", "line 5: give its node's name"),
        (MATRIX, ",A,B\n", "has no distances"),
    ],
)
def test_a_faulty_matrix_is_refused(old, new, words):
    Path("matrix.csv").write_text(MATRIX.replace(old, new))
    with pytest.raises(InputError, match=words):
        place_cores(None, distances="matrix.csv", edge_nodes="A,B", count=1, hops=2)


@pytest.mark.parametrize(
    "setting", [{"count": 1.5}, {"hops": 0}, {"objective": "km"}, {"method": "h1"}, {"time_limit": 0}]
)
def test_a_faulty_setting_is_refused(setting):
    with pytest.raises(InputError, match=f"{next(iter(setting))} must be"):
        place_cores("ring.csv", **{"edge_nodes": "A,B", "count": 1, "hops": 2} | setting)


def test_too_large_a_model_is_refused(monkeypatch):
    monkeypatch.setattr(exact, "MOST_COLUMNS", 1)
    with pytest.raises(InputError, match="Use the method auto"):
        place_cores("ring.csv", edge_nodes="A,B", count=1, hops=2, method="exact")


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        ({"cores": [1, 1]}, "different cores"),
        ({"cores": [1, 4]}, "no core"),
        ({"objective": 41}, "the objective is 40"),
        ({"lower_bound": 41}, "above the objective"),
        ({"paths": []}, "lacks a path"),
        ({"paths": [[[0, 1, 2], [0, 1, 2]]]}, "a link twice"),
        ({"paths": [[[0, 2], [0, 1, 3, 2]]]}, "too many hops"),
    ],
)
def test_a_wrong_answer_is_never_returned(monkeypatch, damage, words):
    solve = placing.solve_cores
    monkeypatch.setattr(placing, "solve_cores", lambda *arguments: replace(solve(*arguments), **damage))
    with pytest.raises(FibreplanError, match=words):
        place_cores("ring.csv", edge_nodes="A,B", count=2, hops=2)
