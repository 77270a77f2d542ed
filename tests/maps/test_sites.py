import networkx as nx

from fibreplan.pipeline.existing.network import open_network
from fibreplan.pipeline.existing.output import save_answer
from fibreplan.pipeline.support.report import Report

NAMES = ["West", "</script>${x} {{ a b }}", "East"]


def test_sites_are_drawn_and_found_by_name(show, tmp_path):
    graph = nx.path_graph(NAMES)
    nx.set_node_attributes(graph, {name: (index, 0) for index, name in enumerate(NAMES)}, "pos")
    network = open_network(graph, Report())
    save_answer(tmp_path, network, title="Sites", roles={"Regenerator": [1]}, facts=[], answer={}, paths=[("Way", [0])])
    view = show((tmp_path / "map.html").read_text(encoding="utf-8"))
    assert (view.colour_at((1, 0)), view.colour_at((0.5, 0))) == ("#e69f00", "#0072b2")
    view.find("script")
    assert view.text().startswith(f"{NAMES[1]} Regenerator")
