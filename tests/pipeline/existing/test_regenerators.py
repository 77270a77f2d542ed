import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from fibreplan.pipeline import place_regenerators
from fibreplan.pipeline.existing.question import Question
from fibreplan.pipeline.existing.regenerators_check import faults_of
from fibreplan.solvers.common.topology import Topology
from fibreplan.solvers.regenerators.result import Placement


@pytest.fixture
def line(fibreplan):
    """Five nodes 50 km apart."""
    Path("line.csv").write_text("u,v,km\nA,B,50\nB,C,50\nC,D,50\nD,E,50\n")
    Path("routes.csv").write_text("A,B,C,D\nB,C,D,E\n")
    Path("requests.csv").write_text("from,to\nA,D\nB,E\n")
    return lambda *arguments: fibreplan("regenerators", "line.csv", *arguments)


@pytest.mark.parametrize(
    ("arguments", "sites"),
    [
        (["--reach-km", 100], ["C"]),
        (["--reach-km", 200], []),
        (["--reach-hops", 1], ["B", "C", "D"]),
        (["--reach-km", 100, "--candidates", "B,D"], ["B", "D"]),
        (["--reach-km", 50, "--terminals", "a,c"], ["B"]),
        (["--reach-km", 100, "--routes", "routes.csv"], ["C"]),
        (["--reach-hops", 2, "--requests", "requests.csv"], ["C"]),
        (["--reach-km", 100, "--requests", "all"], ["C"]),
        (["--reach-km", 100, "--routes", "routes.csv", "--site-limit", 1, "--candidates", "B,C"], ["B", "C"]),
    ],
)
def test_each_problem_has_its_known_optimum(line, arguments, sites):
    answer = json.loads(line(*arguments, "--json").out)
    assert (answer["sites"], answer["lower_bound"], answer["optimal"]) == (sites, len(sites), True)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["--reach-km", 40], 1, "is 50 km, beyond the reach"),
        (["--reach-km", 100, "--candidates", "B"], 1, "E cannot communicate"),
        (["--reach-km", 50, "--routes", "routes.csv", "--site-limit", 1], 1, "--site-limit"),
        ([], 2, "--reach-km"),
        (["--reach-km", 100, "--method", "tree"], 2, "Choose one of"),
        (["--reach-km", 100, "--terminals", "A,Z"], 2, 'no node "Z"'),
        (["--reach-km", 100, "--routes", "requests.csv"], 2, "line 2: no link joins A and D"),
        (["--reach-km", 100, "--site-limit", 2], 2, "--requests all"),
    ],
)
def test_a_failure_names_its_cause(line, arguments, status, words):
    outcome = line(*arguments)
    assert outcome.status == status and words in outcome.err


def test_a_design_gets_layers_and_a_map_but_is_never_overwritten(fibreplan, saved_design):
    outcome = fibreplan("regenerators", saved_design, "--reach-km", 140, "--out", "sites")
    assert outcome.status == 0 and "proven optimal" in outcome.out
    roles = [
        feature["properties"]["role"] for feature in json.loads(Path("sites/nodes.geojson").read_text())["features"]
    ]
    assert roles.count("Regenerator") == len(json.loads(Path("sites/answer.json").read_text())["sites"]) > 0
    assert Path("sites/map.html").exists()
    assert fibreplan("regenerators", saved_design, "--reach-km", 140, "--out", saved_design).status == 2


def test_from_python_with_a_graph():
    graph = nx.path_graph(5)
    nx.set_edge_attributes(graph, 50, "km")
    assert place_regenerators(graph, reach_km=100, requests=[(0, 4)]).stops == [["2"]]


@pytest.mark.parametrize(
    ("asked", "sites", "stops"),
    [
        ({}, [1], None),
        ({"candidates": [1]}, [2], None),
        ({"routes": [[0, 1, 2, 3, 4]]}, [1], [[1]]),
        ({"requests": [[0, 4]]}, [1], [[1]]),
        ({"requests": [[0, 4]]}, [1], [[2]]),
        ({"requests": [[0, 4], [4, 0]], "site_limit": 1}, [2], [[2], [2]]),
    ],
)
def test_the_check_catches_a_wrong_answer(asked, sites, stops):
    topology = Topology(5, np.array(list(nx.path_graph(5).edges)), np.ones(4))
    assert len(list(faults_of(Question(topology, 2, **asked), Placement(np.array(sites), 1, stops)))) == 1
