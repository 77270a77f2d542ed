import json

import networkx as nx
import pytest

from fibreplan.pipeline import InputError
from fibreplan.pipeline.existing.network import open_network
from fibreplan.pipeline.support.report import Report
from support import shared_data
from support.regions import roads_of

LINKS = {frozenset("AB"): 111.5, frozenset("BC"): 120.0}


def links_of(source):
    network = open_network(source, Report())
    ends = ([network.names[node] for node in pair] for pair in network.topology.ends)
    return {frozenset(pair): round(km, 1) for pair, km in zip(ends, network.topology.length, strict=True)}


def graph(key="km", unit=1):
    result = nx.Graph()
    result.add_nodes_from((node, {"name": name, "lon": node, "lat": 0}) for node, name in enumerate("ABC"))
    result.add_weighted_edges_from([(0, 1, 111.5 * unit), (1, 2, 120 * unit)], key)
    return result


@pytest.mark.parametrize("text", ["u,v,km\nA,B,111.5\nB,C,120\n", "Links\n\nFrom;To;Length (km)\nA;B;111,5\nB;C;120\n"])
def test_a_table(tmp_path, text):
    (tmp_path / "links.csv").write_text(text, encoding="utf-16")
    assert links_of(tmp_path / "links.csv") == LINKS


@pytest.mark.parametrize(("key", "unit"), [("km", 1), ("dist", 1), ("length_m", 1000)])
@pytest.mark.parametrize("edges", ["links", "edges"])
def test_graphs(tmp_path, key, unit, edges):
    (tmp_path / "net.json").write_text(json.dumps(nx.node_link_data(graph(key, unit), edges=edges)))
    nx.write_graphml(graph(key, unit), tmp_path / "net.graphml")
    assert links_of(graph(key, unit)) == links_of(tmp_path / "net.json") == links_of(tmp_path / "net.graphml") == LINKS


def test_links_without_a_length_take_the_distance_between_their_ends():
    assert set(links_of(graph("colour")).values()) == {111.3}


def test_a_layer_has_its_own_names_and_lengths_or_true_ones(tmp_path):
    lines = [(0, 0), (1, 0)], [(1, 0), (2, 0)]
    roads_of(*lines, u=["A", "B"], v=["B", "C"], km=[111.5, 120]).to_file(tmp_path / "net.gpkg")
    assert links_of(tmp_path / "net.gpkg") == LINKS
    touching = roads_of([(0, 0), (2, 0)], [(1, 0), (1, 1)]).to_crs(3857)
    assert sorted(links_of(touching).values()) == [110.6, 111.3, 111.3]


def test_a_design_folder_is_its_trenches(saved_design, forked_design):
    network = open_network(saved_design, Report())
    assert network.topology.length.sum() == pytest.approx(forked_design.summary()["trench_km"], abs=0.01)
    assert network.node_called["Hub"] == network.node_called["C1"] == network.node_called["S1"]


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.csv", "u,v,km\nA,B,1\nB,C,\n", "line 3: a link needs u, v and km"),
        ("a.csv", "u,v,km\nA,B,-1\n", "line 2"),
        ("a.csv", "u,v,km\n", "no links"),
        ("a.csv", "u,v\nA,B\n", "header row with u, v and km"),
        ("a.json", '{"nodes": [{"id": 1}], "links": [{"source": 1, "target": 2}]}', r'links\[0\] names "2"'),
        ("a.json", '{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}]}', "1 - 2 has no length"),
        ("a.json", "[1]", "not node-link JSON"),
    ],
)
def test_a_bad_network_is_explained(tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=words):
        open_network(tmp_path / name, Report())


def test_sndlib_nodes_go_by_name():
    network = open_network(shared_data("topologies/germany50.json"), Report())
    assert (len(network.names), network.names[0], network.lonlat[0].tolist()) == (50, "Aachen", [6.04, 50.76])
