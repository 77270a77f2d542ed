"""Encodings, archives, odd paths and other ways in which a file is wrapped."""

import json
import shutil

import geopandas as gpd
import pandas as pd
import pytest
import shapely

from fibreplan.pipeline import InputError
from fibreplan.pipeline.config import read_config
from fibreplan.pipeline.ingest.communities import read_communities
from fibreplan.pipeline.ingest.leases import read_leases
from fibreplan.pipeline.ingest.roads import read_roads
from fibreplan.pipeline.support.report import Report
from support.osm_mock import as_xml, mock_servers, node_elements, way_elements
from support.regions import box_km, design_of, km, roads_km, saved_as, towns_km

ROAD = roads_km([(0, 0), (10, 0)])
NAMES = {
    "windows-1251": ["Сосновый Бор", "Новое Село"],
    "gb18030": ["张家村", "李家庄"],
    "cp932": ["さいたま市", "東京"],
    "cp949": ["서울", "부산"],
    "windows-1252": ["Montréal", "La Crête"],
    "utf-8": ["Montréal", "Київ"],
}


def communities(path, **settings):
    report = Report()
    config = read_config({"communities": {"source": path, **settings}})
    return read_communities(config, None, [], report), " ".join(report.warnings)


def road_points(path):
    return len(read_roads(read_config({"roads.source": path}), None, Report()).lonlat)


def listed(names):
    return "name,lat,lon\n" + "".join(f"{name},0.5,25.5\n" for name in names)


@pytest.mark.parametrize("encoding", NAMES)
def test_a_code_page_is_detected_and_named(encoding, tmp_path):
    (tmp_path / "towns.csv").write_text(listed(NAMES[encoding]), encoding)
    towns_km(**dict.fromkeys(NAMES[encoding], (0, 0))).to_file(tmp_path / "towns.shp", encoding=encoding)
    (tmp_path / "towns.cpg").unlink()
    for name in ("towns.csv", "towns.shp"):
        read, warnings = communities(tmp_path / name)
        assert read.names == NAMES[encoding]
        assert (encoding in warnings.lower()) == (encoding != "utf-8")


def test_a_setting_overrules_the_detection(tmp_path):
    (tmp_path / "towns.csv").write_text(listed(["Ж"]), "koi8-r")
    assert communities(tmp_path / "towns.csv", encoding="koi8-r")[0].names == ["Ж"]


def test_a_stray_byte_spoils_no_other_name(tmp_path):
    (tmp_path / "towns.csv").write_bytes(listed(["Київ", "Caf?"]).encode().replace(b"?", b"\xe9"))
    read, warnings = communities(tmp_path / "towns.csv")
    assert read.names == ["Київ", "Café"] and "line 3" in warnings


@pytest.mark.parametrize("kind", ["zip", "gztar"])
@pytest.mark.parametrize("member", ["roads.shp", "roads.gpkg", "roads.osm", "roads.parquet"])
def test_an_archive_is_known_by_its_contents(kind, member, tmp_path):
    (folder := tmp_path / "in" / "deep").mkdir(parents=True)
    if member.endswith("osm"):
        (folder / member).write_text(as_xml(node_elements() + way_elements()), "utf-8")
    else:
        (ROAD.to_parquet if member.endswith("parquet") else ROAD.to_file)(folder / member)
    shutil.move(shutil.make_archive(tmp_path / "packed", kind, tmp_path / "in"), tmp_path / "download")
    assert road_points(tmp_path / "download") == road_points(folder / member)


def test_a_zipped_list_is_read_and_its_errors_name_the_archive(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "towns.csv").write_text(listed(["Alder"]))
    assert communities(shutil.make_archive(tmp_path / "towns", "zip", tmp_path / "in"))[0].names == ["Alder"]
    (tmp_path / "in" / "towns.csv").write_text("name\nAlder\n")
    with pytest.raises(InputError, match=r"towns\.zip.towns\.csv needs a header"):
        communities(shutil.make_archive(tmp_path / "towns", "zip", tmp_path / "in"))


def test_parquet_needs_no_geo_metadata(tmp_path):
    pd.DataFrame({"geometry": ROAD.geometry.to_wkb()}).to_parquet(tmp_path / "roads.parquet")
    assert road_points(tmp_path / "roads.parquet") == 2


@pytest.mark.parametrize("name", ["!a", "a!b;c", "50% #1 [x] {y}", "Åre 北京"])
def test_any_path_will_do(name, fibreplan, tmp_path):
    (tmp_path / "plain").mkdir()
    saved_as(ROAD, tmp_path / "plain" / "roads.shp")
    saved_as(towns_km(A=(0, 0), B=(10, 0)), tmp_path / "plain" / "towns.gpkg")
    (tmp_path / "plain" / "roads.osm").write_text(as_xml(node_elements() + way_elements()), "utf-8")
    folder = (tmp_path / "plain").rename(tmp_path / name)
    inputs = "--roads", folder / "roads.shp", "--communities", folder / "towns.gpkg", "--set", "output.shapefiles=true"
    assert fibreplan("run", *inputs, "--out", folder / name).status == 0
    assert (folder / name / "design.gpkg").exists() and (folder / name / "shapefiles" / "trenches.shp").exists()
    assert road_points(folder / "roads.osm") == 6


def test_an_impossible_date_in_an_unused_column_is_passed_over(tmp_path):
    path = saved_as(towns_km({"opened": ["2021-02-03"]}, Alder=(0, 0)), tmp_path / "towns.geojson")
    path.write_text(path.read_text().replace("2021-02-03", "2021-02-30"))
    assert communities(path)[0].names == ["Alder"]


@pytest.mark.parametrize("sign", [{"exceededTransferLimit": True}, {"numberMatched": 900, "numberReturned": 1}])
def test_a_list_that_its_server_cut_short_is_refused(sign, tmp_path):
    (tmp_path / "towns.json").write_text(json.dumps(json.loads(towns_km(Alder=(0, 0)).to_json()) | sign))
    with pytest.raises(InputError, match="cut the list short"):
        communities(tmp_path / "towns.json")


def test_a_damaged_file_is_explained_in_our_own_words(tmp_path):
    (tmp_path / "roads.gpkg").write_bytes(b"SQLite format 3\0" + bytes(range(256)))
    with pytest.raises(InputError, match=r"roads\.gpkg cannot be read as a GIS file: it is damaged"):
        road_points(tmp_path / "roads.gpkg")


def test_a_local_file_asks_no_server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with mock_servers() as server:
        linked = {"crs": {"type": "link", "properties": {"href": f"{server.url}/crs"}}}
        (tmp_path / "roads.geojson").write_text(json.dumps(json.loads(ROAD.to_json()) | linked))
        gml = saved_as(ROAD, tmp_path / "roads.gml")
        (tmp_path / "roads.xsd").unlink()
        schema = f"{server.url}/wfs?SERVICE=WFS&amp;VERSION=1.1.0&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=roads"
        gml.write_text(gml.read_text().replace("roads.xsd", schema))
        assert road_points(tmp_path / "roads.geojson") == road_points(gml) == 2
        assert server.asked == []


@pytest.mark.parametrize("name", ["places.kml", "places.gpkg"])
def test_points_and_outlines_in_different_layers_are_all_read_once(name, tmp_path):
    boxes = [box_km(-1, -1, 1, 1), box_km(4, -1, 6, 1), box_km(-9, -9, 19, 9)]
    outlines = gpd.GeoDataFrame(pd.concat(boxes)).assign(name=["Alder", "Birch", "The County"])
    driver = "LIBKML" if name.endswith("kml") else "GPKG"
    towns_km(Alder=(0, 0), Cedar=(10, 0)).to_file(tmp_path / name, layer="points", driver=driver)
    outlines.to_file(tmp_path / name, layer="outlines", driver=driver, mode="a")
    assert communities(tmp_path / name)[0].names == ["Alder", "Cedar", "Birch"]


def test_an_ofds_package_gives_the_spans_in_service_with_their_strands(tmp_path):
    nodes = [{"id": name, "location": {"type": "Point", "coordinates": km(x, 0)}} for name, x in (("a", 0), ("b", 9))]
    route = shapely.LineString([km(0, 0), km(4, 1), km(9, 0)]).__geo_interface__
    spans = [
        {"route": route, "fibreCount": 96, "status": "operational"},
        {"start": "a", "end": "b", "status": "planned"},
    ]
    (tmp_path / "ofds.json").write_text(json.dumps({"networks": [{"nodes": nodes, "spans": spans}]}))
    assert read_leases(tmp_path / "ofds.json", read_config({}), Report()).traits["capacity"].tolist() == [96, 0]


@pytest.mark.parametrize(("start", "leased_km", "words"), [(5.004, 14, "1 break"), (5.3, 0, "in 2 pieces")])
def test_a_break_in_leased_fibre_is_joined_or_reported(start, leased_km, words, tmp_path):
    fibre = roads_km([(0, 0), (0, 2), (5, 2)], [(start, 2), (10, 2), (10, 0)], strands=[24, 24])
    settings = {"existing.source": saved_as(fibre, tmp_path / "fibre.gpkg")}
    summary = design_of(ROAD, towns_km(Hub=(0, 0), Town=(10, 0)), settings).summary()
    assert round(summary.get("lease", {"km": 0})["km"]) == leased_km and words in " ".join(summary["warnings"])


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("Site,Y,X\n#loc+name,#geo+lat,#geo+lon\nAlder,0.5,25.5\nBirch,0.6,25.6", {}),
        ("name,Name,lat,lon\nAlder,,0.5,25.5\nBirch,B.,0.6,25.6", {}),
        ("name,lat,lon\nAlder,0.5,25.5\nBirch,0.6,25.6\nTotal,1.1,51.1", {}),
        ("name,lat,lon\nAlder,٠.٥,٢٥.٥\nBirch,０.６,２５.６", {}),
        ("a,b,c\nAlder,0.5,25.5\nBirch,0.6,25.6", {"columns": {"name": "a", "lat": "b", "lon": "c"}}),
        ("name,lat,lon,zip\nAlder,0.5,25.5,AB\nOut,1,1,bc\nBirch,0.6,25.6,ab", {"where": {"zip": "ab"}}),
    ],
)
def test_headings_and_rows_as_people_save_them(text, settings, tmp_path):
    (tmp_path / "towns.csv").write_text(text, "utf-8")
    read, _ = communities(tmp_path / "towns.csv", **settings)
    assert (read.names, read.lonlat.tolist()) == (["Alder", "Birch"], [[25.5, 0.5], [25.6, 0.6]])


def test_a_far_town_near_the_equator_gets_no_hint_about_its_sign():
    towns = towns_km(Hub=(0, -60), Town=(10, -60), Far=(5, 60))
    assert "sign" not in " ".join(design_of(roads_km([(0, -60), (10, -60)]), towns).summary()["warnings"])
