import os

import geopandas as gpd
import numpy as np
import pytest
import shapely

from fibreplan.pipeline.config import read_config
from fibreplan.pipeline.ingest import limits
from fibreplan.pipeline.ingest.roads import read_roads
from fibreplan.pipeline.support.errors import InputError
from fibreplan.pipeline.support.geodesy import metres_between
from fibreplan.pipeline.support.report import Report
from support.osm_mock import TIMED_OUT, as_json, as_xml, node_elements, way_elements
from support.regions import NORTHWARD, roads_of

ELEMENTS = node_elements() + way_elements()


def read(roads, **settings):
    """The length in km, and the warnings."""
    settings = {f"roads.{key}": value for key, value in settings.items()}
    given = roads if isinstance(roads, gpd.GeoDataFrame) else None
    report = Report()
    lines = read_roads(read_config(settings, {"roads.source": roads if given is None else None}), given, report)
    start = np.flatnonzero(np.diff(lines.path) == 0)
    km = metres_between(lines.lonlat[start], lines.lonlat[start + 1]).sum() / 1000
    return round(km, 1), " ".join(report.warnings)


def test_a_shapefile_in_metres_needs_its_prj_or_the_setting(fibreplan, tmp_path):
    roads_of(NORTHWARD).to_crs(3857).to_file(tmp_path / "bare.shp")
    (tmp_path / "bare.prj").unlink()
    outcome = fibreplan("run", "--roads", "bare.shp")
    assert (outcome.status, "bare.shp" in outcome.err, "roads.crs" in outcome.err) == (2, True, True)
    assert read(tmp_path / "bare.shp", crs="EPSG:3857")[0] == 111.3


def test_degrees_that_are_labelled_as_metres_are_refused():
    with pytest.raises(InputError, match="look like degrees"):
        read(roads_of(NORTHWARD).set_crs(3857, allow_override=True))


@pytest.mark.parametrize("crs", [4326, 3857, 3832])
def test_a_road_across_the_180th_meridian_has_its_true_length(crs):
    assert read(roads_of([(179.9, 0), (-179.9, 0)]).to_crs(crs))[0] == 22.3


def test_odd_shapes_give_the_clean_road():
    texts = [
        "MULTILINESTRING Z ((-114 55 9, -114 55.2 9), (-114 55.2 9, -114 55.4 9))",
        "LINESTRING M (-114 55.4 0, -114 55.7 5)",
        "GEOMETRYCOLLECTION (POINT (0 0), MULTILINESTRING (EMPTY, (-114 55.7, -114 56)))",
        *("LINESTRING EMPTY", "POINT (1 1)", None),
    ]
    km, warnings = read(gpd.GeoDataFrame(geometry=shapely.from_wkt(texts), crs=4326))
    assert (km, "3 features with no line" in warnings) == (111.3, True)


@pytest.mark.filterwarnings("ignore:invalid value")
@pytest.mark.parametrize("crs", [4326, 3857])
@pytest.mark.parametrize("bad", [np.nan, np.inf, -1.7e308])
def test_a_line_breaks_at_a_point_without_a_position(bad, crs):
    xy = roads_of([(-114, 55), (-114, 55.25), (-114, 55.5), (-114, 55.75), (-114, 56)]).to_crs(crs).get_coordinates()
    xy.iloc[2, 0] = bad
    km, warnings = read(gpd.GeoDataFrame(geometry=[shapely.LineString(xy)], crs=crs))
    assert (km, "points of 1 road are missing" in warnings) == (55.7, True)


@pytest.mark.parametrize("text_of", [as_json, as_xml])
def test_a_clipped_way_never_jumps_its_missing_node(text_of, tmp_path):
    (tmp_path / "clipped").write_text(text_of([element for element in ELEMENTS if element["id"] != 3]), "utf-8")
    km, warnings = read(tmp_path / "clipped")
    assert (km, "points of 1 road are missing" in warnings) == (46.1, True)


def test_a_way_that_was_deleted_in_josm_is_gone(tmp_path):
    edited = [{**element, "action": "delete"} if element["id"] == 11 else element for element in ELEMENTS]
    (tmp_path / "edited.osm").write_text(as_xml(edited), "utf-8")
    assert read(tmp_path / "edited.osm")[0] == 12.7


@pytest.mark.parametrize(
    ("columns", "roads"),
    [
        ({"highway": ["2", "QE II", None]}, 3),
        ({"fclass": ["Primary", "Local", "Track"]}, 3),
        ({"railway": ["N", "Y", "N"]}, 3),
        ({"TYPE": ["Road", "River", "Railway"]}, 1),
        ({"highway": ["primary", "track", None]}, 2),
        ({"highway": ["primary", None, None], "osm_id": [1, 2, None]}, 2),
        ({"highway": ["primary", "primary", None], "railway": ["tram", None, "disused"]}, 2),
    ],
)
def test_only_what_is_known_to_be_no_road_is_left_out(columns, roads):
    assert read(roads_of(*[NORTHWARD] * 3, **columns))[0] == pytest.approx(111.3 * roads, abs=0.2)


def test_the_classes_are_a_setting():
    tracks = roads_of(NORTHWARD, highway=["track"])
    assert read(tracks, highways=["track"]) == (111.3, "")
    with pytest.raises(InputError, match=r"roads\.highways.*track 1"):
        read(tracks)


def test_one_of_several_layers_must_be_named(tmp_path):
    roads_of(NORTHWARD).to_file(tmp_path / "map.gpkg", layer="main")
    roads_of([(0, 0), (0, 2)]).to_file(tmp_path / "map.gpkg", layer="other")
    with pytest.raises(InputError, match=r"main, other.*roads\.layer"):
        read(tmp_path / "map.gpkg")
    assert read(tmp_path / "map.gpkg", layer="Main")[0] == 111.3


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", as_json(ELEMENTS, TIMED_OUT), "incomplete Overpass reply.*timed out"),
        ("a.osm", as_xml(ELEMENTS, "runtime error: Query run out of memory"), "incomplete Overpass reply"),
        ("a.json", as_json(ELEMENTS)[:-40], "not complete"),
        ("a.osm", as_xml(ELEMENTS)[:-40], "not a readable"),
        ("a.json", as_json([]), "no roads"),
        ("a.json", as_json(way_elements()), "no positions"),
        ("a.osm", as_xml(way_elements()), "no positions"),
        ("a.json", as_json([{**element, "tags": {}} for element in ELEMENTS]), "no tags"),
        ("a.json", as_json([7]), "not complete"),
        ("a.osm.pbf", "<!DOCTYPE html><html>Not found</html>", "web page"),
        ("a.graphml", "<graphml><graph>", "not readable GraphML"),
        ("a.geojson", '{"type": "FeatureCollection", "features": [', "cannot be read"),
        ("a.geojson", roads_of(NORTHWARD, NORTHWARD).to_json().replace('"Feature"', '"feature"', 1), "feature 1"),
        ("a.kmz", "no archive", "cannot be read"),
    ],
    ids=lambda value: value[:16],
)
def test_a_broken_file_is_refused_by_name(name, text, message, tmp_path):
    (tmp_path / name).write_text(text, "utf-8")
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read(tmp_path / name)


@pytest.mark.parametrize("name", ["a.osm.pbf", "a.geojson", "a.gpkg"])
def test_a_huge_file_is_refused_unread(name, tmp_path):
    (tmp_path / name).touch()
    os.truncate(tmp_path / name, limits.MOST_BYTES + 1)
    with pytest.raises(InputError, match="too large: 2,000 MB"):
        read(tmp_path / name)


@pytest.mark.parametrize(
    ("limit", "name"), [("MOST_POINTS", "a.osm"), ("MOST_POINTS", "a.shp"), ("MOST_FEATURES", "a.shp")]
)
def test_too_many_roads_are_refused(limit, name, tmp_path, monkeypatch):
    (tmp_path / "a.osm").write_text(as_xml(ELEMENTS), "utf-8")
    roads_of(NORTHWARD, NORTHWARD).to_file(tmp_path / "a.shp")
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=r"too large.*osmium extract"):
        read(tmp_path / name)
