import bz2
import zipfile

import geopandas as gpd
import networkx as nx
import numpy as np
import osmium
import osmnx
import pytest
import shapely
from pyproj import Geod

from fibreplan.pipeline.config import read_config
from fibreplan.pipeline.ingest.roads import read_roads
from fibreplan.pipeline.plan import prepare
from fibreplan.pipeline.support.report import Report
from support import shared_data
from support.osm_mock import NODES, WAYS, as_json, as_xml, node_elements, way_elements
from support.regions import design_of, towns_of

PRICES = {"costs.trench_by_class": {"residential": 7}, "costs.trench_column": "cost_per_metre"}
TOWNS = towns_of(South=NODES[1], North=NODES[4], East=NODES[5])
ELEMENTS = node_elements() + way_elements()


def layer():
    shapes = [shapely.LineString([NODES[node] for node in nodes]) for nodes, _ in WAYS.values()]
    return gpd.GeoDataFrame([tags for _, tags in WAYS.values()], geometry=shapes, crs=4326)


def graph():
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((node, {"x": x, "y": y}) for node, (x, y) in NODES.items())
    for way, (nodes, tags) in WAYS.items():
        for direction in (nodes, nodes[::-1]):
            nx.add_path(graph, direction, osmid=way, **tags)
    return graph


def zipped(path, name):
    folder = path.parent / "loose"
    folder.mkdir()
    layer().to_file(folder / name, driver="LIBKML" if name.endswith("kml") else None)
    with zipfile.ZipFile(path, "w") as archive:
        for part in folder.iterdir():
            archive.write(part, part.name if name.endswith("kml") else f"export/{part.name}")


def among_layers(path):
    TOWNS.to_file(path, layer="towns")
    layer().to_crs(3400).to_file(path, layer="roads")


def as_geofabrik(path):
    classes = ["primary", "residential", "river", "rail", "track_grade2"]
    layer()[["cost_per_metre", "geometry"]].assign(fclass=classes).to_file(path)


def as_ogr2ogr(path):
    packed = ['"lanes"=>"2","cost_per_metre"=>"30"', None, None, '"railway"=>"rail"', None]
    layer().drop(columns=["railway", "cost_per_metre"]).assign(other_tags=packed).to_file(path)


def as_pbf(path):
    path.with_name("source.osm").write_text(as_xml(ELEMENTS))
    with osmium.SimpleWriter(path) as writer:
        osmium.apply(path.with_name("source.osm"), writer)


def simplified(path):
    roads = graph().edge_subgraph(edge for edge in graph().edges if graph().edges[edge]["osmid"] != 15).copy()
    osmnx.save_graphml(osmnx.project_graph(osmnx.simplify_graph(roads, edge_attrs_differ=["osmid"])), path)


WRITERS = {
    "roads.shp": lambda path: layer().to_crs(3857).to_file(path),
    "feet.shp": lambda path: layer().to_crs("+proj=tmerc +lon_0=-114 +ellps=WGS84 +units=us-ft").to_file(path),
    "roads.zip": lambda path: zipped(path, "roads.shp"),
    "roads.gpkg": among_layers,
    "roads.geojson": lambda path: layer().to_file(path),
    "utf16.json": lambda path: path.write_text(layer().to_json(), "utf-16"),
    "roads.kml": lambda path: layer().to_file(path, driver="LIBKML"),
    "roads.kmz": lambda path: zipped(path, "doc.kml"),
    "heights.fgb": lambda path: layer().set_geometry(layer().force_3d(700)).to_file(path, promote_to_multi=True),
    "geofabrik.shp": as_geofabrik,
    "ogr2ogr.gpkg": as_ogr2ogr,
    "roads.graphml": lambda path: osmnx.save_graphml(graph(), path),
    "simplified.graphml": simplified,
    "interpreter": lambda path: path.write_text(as_json(ELEMENTS[::-1])),
    "geom.json": lambda path: path.write_text(as_json(way_elements(geom=True))),
    "tags_geom.json": lambda path: path.write_text(
        as_json([{**element, "nodes": []} for element in way_elements(geom=True)])
    ),
    "reply.xml": lambda path: path.write_text(as_xml(ELEMENTS[::-1]), "utf-8"),
    "geom.osm": lambda path: path.write_text(as_xml(way_elements(geom=True))),
    "roads.osm.bz2": lambda path: path.write_bytes(bz2.compress(as_xml(ELEMENTS).encode())),
    "roads.osm.pbf": as_pbf,
}


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_same_priced_roads(name, tmp_path):
    WRITERS[name](tmp_path / name)
    report = Report()
    marked = prepare(read_config({"roads.source": tmp_path / name, **PRICES}), report, communities=TOWNS)
    main_m, side_m = (Geod(ellps="WGS84").geometry_length(road) for road in layer().geometry[:2])
    assert marked.is_attached.all()
    assert marked.graph.length_m.sum() == pytest.approx(main_m + side_m, abs=5)
    assert marked.graph.cost.sum() == pytest.approx(30 * main_m + 7 * side_m, rel=1e-4)
    assert any("railway 1" in warning and "waterway" in warning for warning in report.warnings)


def test_a_layer_a_graph_and_an_extract_give_the_same_design(tmp_path):
    as_pbf(tmp_path / "roads.osm.pbf")
    costs = [design_of(roads, TOWNS).summary()["cost"] for roads in (layer(), graph(), tmp_path / "roads.osm.pbf")]
    assert costs[0] == costs[1] == costs[2]


def test_a_merged_edge_is_a_road_if_any_of_its_classes_is_and_is_priced_by_the_first(tmp_path):
    merged = graph().edge_subgraph([(1, 2, 0)]).copy()
    merged.edges[1, 2, 0].update(highway=["service", "primary"], cost_per_metre=["5", "9"])
    osmnx.save_graphml(merged, tmp_path / "merged.graphml")
    config = read_config({"roads.source": tmp_path / "merged.graphml", **PRICES})
    for given in (merged, osmnx.graph_to_gdfs(merged, nodes=False), None):
        features = read_roads(config, given, Report()).features
        assert features[config.costs.road_columns].to_numpy().tolist() == [["service", "5"]]


def test_a_road_that_was_merged_with_a_river_is_reported():
    merged = graph().edge_subgraph(edge for edge in graph().edges if 1 not in edge).copy()
    report = Report()
    merged.remove_edges_from([(3, 6), (6, 3)])
    merged.add_node(1, x=-114, y=55)
    merged.add_edge(1, 2, osmid=11, highway="primary")
    read_roads(read_config({}), osmnx.simplify_graph(merged), report)
    assert any("merged with a river or railway" in warning for warning in report.warnings)


@pytest.mark.parametrize(
    "name",
    [
        *("osm/West-Oakland.osm.bz2", "osm/cebu_osmnx.graphml", "osm/cebu_overpass.json", "osm/mopti.osm.pbf"),
        *("osm/liechtenstein.osm.pbf", "gis/dominican_republic.shp", "gis/madison_roads.kml"),
        "gis/canada_bell_spans.geojson",
    ],
)
def test_published_files_load(name):
    lines = read_roads(read_config({"roads.source": shared_data(name)}), None, Report())
    assert len(lines.features) > 10
    assert (np.abs(lines.lonlat) <= (180, 90)).all()
    assert (lines.node_ids is not None) == name.startswith("osm/")
