import html
import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pyogrio
import pytest
import shapely

from fibreplan.pipeline import InputError
from fibreplan.pipeline.export.records import layers_of

KML = {"": "http://www.opengis.net/kml/2.2"}
NAMES = [
    "=1+1",
    "+cmd",
    "{=A1}",
    "</script><b>",
    "${x} $[name] {{ a b }}",
    "]]> &amp; \"'",
    "<r>x</r>",
    "ᒪᐢᑲᐧᒌᐢ",
    "007",
]


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(("name", "in_xml"), [*zip(NAMES, NAMES, strict=True), ("a\x01\x1bb", "a\ufffd\ufffdb")])
def test_a_name_stays_text(forked_design, hand_over, name, in_xml):
    communities = forked_design.communities.copy()
    communities.loc[0, "name"] = name
    folder = hand_over(replace(forked_design, communities=communities), shapefiles=True)
    for path in ("design.gpkg", "shapefiles/communities.shp"):
        assert pyogrio.read_dataframe(folder / path, layer="communities")["name"][0] == name
    assert json.loads((folder / "ofds.json").read_bytes())["networks"][0]["nodes"][0]["name"] == name
    book = openpyxl.load_workbook(folder / "bill_of_materials.xlsx")
    for cell in (book["Communities"]["B2"], book["Shelters"]["B2"]):
        assert (cell.value, cell.data_type) == (in_xml, "s")
    place = ElementTree.parse(folder / "design.kml").find(".//Placemark[@id='C1']", KML)
    assert place.findtext("name", namespaces=KML) == in_xml
    in_balloon = re.match("<h3>([^<$]*)</h3>", place.findtext("description", namespaces=KML))
    assert html.unescape(in_balloon[1]) == in_xml


def test_the_kml_holds_every_feature_with_a_style(design, hand_over):
    root = ElementTree.parse(hand_over(design) / "design.kml")
    styles = {f"#{style.get('id')}" for style in root.iterfind(".//Style", KML)}
    for name, layer in layers_of(design).items():
        places = root.findall(f".//Folder[name='{name.capitalize()}']/Placemark", KML)
        assert [place.get("id") for place in places] == list(layer["id"])
        assert {place.findtext("styleUrl", namespaces=KML) for place in places} <= styles
        for place, shape in zip(places, layer.geometry, strict=True):
            numbers = place.findtext(".//coordinates", "", KML).replace(",", " ").split()
            assert list(map(float, numbers)) == pytest.approx(shapely.get_coordinates(shape).ravel(), abs=1e-7)


def test_the_same_design_gives_the_same_bytes(forked_design, hand_over):
    assert contents(hand_over(forked_design, shapefiles=True)) == contents(hand_over(forked_design, shapefiles=True))


def test_stale_shapefiles_go_and_other_files_stay(forked_design, configured, saved_design):
    folder = saved_design / "shapefiles"
    configured(forked_design, shapefiles=True).save(saved_design)
    assert (folder / "trenches.shp").exists()
    forked_design.save(saved_design)
    assert not folder.exists()
    configured(forked_design, shapefiles=True).save(saved_design)
    (folder / "mine.shp").write_text("mine")
    forked_design.save(saved_design)
    assert [path.name for path in folder.iterdir()] == ["mine.shp"]


def test_a_failure_leaves_the_earlier_files(forked_design, configured, saved_design):
    (saved_design / "shapefiles").write_text("a file in the folder's place")
    before = contents(saved_design)
    for output in ({"crs": "EPSG:27700"}, {"crs": "EPSG:3400", "shapefiles": True}):
        with pytest.raises(InputError):
            configured(forked_design, **output).save(saved_design)
        assert contents(saved_design) == before
