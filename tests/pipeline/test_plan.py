import networkx as nx

from fibreplan.pipeline import check_design, plan
from support.regions import NORTHWARD, design_of, forked_region, roads_of, towns_of


def test_a_degree_of_road_takes_one_shelter_besides_the_hubs():
    summary = design_of(roads_of(NORTHWARD), towns_of(South=(-114, 55), North=(-114, 56))).summary()
    assert (round(summary["trench_km"], 1), summary["shelters"]) == (111.3, 2)


def test_a_town_off_the_road_has_a_drop_and_a_remote_one_a_reason(forked_design):
    drops = forked_design.trenches.query("kind == 'drop'")
    assert len(drops) and drops["length_m"].between(3182, 2 * 3185).all()
    remote = forked_design.communities.query("not connected")
    assert remote["name"].tolist() == ["Remote"] and "too far from any road" in remote["reason"].item()


def test_a_cable_for_each_link_passes_check_and_costs_more(forked_design, tmp_path):
    design = design_of(*forked_region(), {"loading.cables": "per-link"})
    assert check_design(design.save(tmp_path)) == []
    assert design.summary()["cost"]["cable"] > forked_design.summary()["cost"]["cable"]


def test_a_hub_alone_needs_only_its_shelter(tmp_path):
    design = design_of(roads_of(NORTHWARD), towns_of(Only=(-114, 55)))
    assert design.summary()["cost"]["total"] == 150_000
    assert check_design(design.save(tmp_path)) == []


def test_roads_may_be_an_osmnx_graph():
    graph = nx.MultiDiGraph([(1, 2), (2, 1)], crs="epsg:4326")
    nx.set_node_attributes(graph, {1: {"x": -114, "y": 55}, 2: {"x": -114, "y": 55.25}})
    design = plan(roads=graph, communities=towns_of(A=(-114, 55), B=(-114, 55.25)))
    assert round(design.summary()["trench_km"], 1) == 27.8
