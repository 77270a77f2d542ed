import json
import shutil

import geopandas as gpd
import openpyxl
import pytest

from fibreplan.pipeline import Design, check_design
from fibreplan.pipeline.check import verify
from support import ROOT
from support.regions import design_of, edit_json, forked_region, roads_of, towns_of

WORKBOOK = "bill_of_materials.xlsx"
DRAWN = ["map.html", WORKBOOK, "design.gpkg", "design.kml", "ofds.json"]


@pytest.fixture
def phased(tmp_path):
    """A design with a curve and a radio link."""
    return Design.load(ROOT / "tests" / "formats" / "2").save(tmp_path / "phased")


def only_violation(folder):
    (violation,) = check_design(folder)
    return violation


@pytest.mark.parametrize("name", [*DRAWN, "coverage.csv", "backdrop.geojson"])
def test_a_file_of_garbage_or_half_a_file_is_a_violation(phased, name):
    whole = (phased / name).read_bytes()
    for content in (b"", b"garbage\n\xff\x00", whole[: len(whole) // 2]):
        (phased / name).write_bytes(content)
        assert only_violation(phased).startswith(f"files: {name} ")


@pytest.mark.parametrize("name", [*DRAWN, "coverage.csv"])
def test_a_file_of_another_design_is_a_violation(saved_design, phased, name):
    shutil.copy(phased / name, saved_design)
    assert only_violation(saved_design).startswith(f"files: {name} disagrees with the design: ")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda layer: layer.assign(cost=1.0), "has cost 1.0, not"),
        (lambda layer: layer.drop(columns="length_m"), "has length_m None"),
        (lambda layer: layer.iloc[1:], "is missing"),
        (lambda layer: layer.iloc[[0, *range(len(layer))]], "is extra"),
        (lambda layer: layer.set_geometry(layer.translate(1e-5)), "is in another place"),
    ],
)
@pytest.mark.parametrize("name", ["design.gpkg", "shapefiles/trenches.shp"])
def test_a_layer_that_was_edited_is_a_violation(fibreplan, saved_design, name, change, words):
    fibreplan("redraw", saved_design, "--shapefiles")
    change(gpd.read_file(saved_design / name, layer="trenches")).to_file(saved_design / name, layer="trenches")
    assert words in only_violation(saved_design)


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("design.kml", '"cost">150000.0<', '"cost">1<', "has cost 1, not 150000"),
        ("design.kml", "-113.0000000,56.0000000<", "-113.1,56<", "is in another place"),
        ("map.html", '"cost":[150000.0', '"cost":[1', "has cost 1, not 150000"),
        ("map.html", '"life_years":25', '"life_years":5', "its summary has another estimate"),
        ("ofds.json", '"fibreCount": 12', '"fibreCount": 120', "has another fibreCount"),
        ("ofds.json", '"fibreLength": ', '"fibreLength": 1', "has another fibreLength"),
        ("ofds.json", '"id": "C3"', '"id": "C9"', "has no node at its"),
    ],
)
def test_a_changed_figure_is_a_violation(saved_design, name, old, new, words):
    path = saved_design / name
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    assert words in only_violation(saved_design)


def edit_workbook(folder, sheet, label, column, value):
    book = openpyxl.load_workbook(folder / WORKBOOK)
    next(row for row in book[sheet] if str(row[0].value).startswith(label))[column].value = value
    book.save(folder / WORKBOOK)


@pytest.mark.parametrize(
    ("sheet", "label", "column", "words"),
    [
        ("Summary", "Total", 1, '"Total" is 7, not'),
        ("Summary", "Capital, with", 1, '"Capital, with the total above" is 7, not'),
        ("Communities", "C2", 4, "C2 has demand_gbps 7, not 64"),
        ("Shelters", "S1", 0, "S1 is missing"),
        ("Trench schedule", "T1", 6, "has length_m 7000"),
    ],
)
def test_a_figure_typed_into_the_workbook_is_a_violation(saved_design, sheet, label, column, words):
    edit_workbook(saved_design, sheet, label, column, 7)
    assert words in only_violation(saved_design)


def test_the_workbook_s_prices_may_be_changed_and_that_is_said(saved_design):
    assert WORKBOOK not in " ".join(verify(saved_design).unverified)
    edit_workbook(saved_design, "Prices", "Joint", 2, 7)
    verdict = verify(saved_design)
    assert verdict.violations == [] and f"the costs in {WORKBOOK}" in " ".join(verdict.unverified)


def test_a_missing_file_is_only_mentioned(phased):
    assert verify(phased).gone == []
    for name in ("design.kml", "coverage.csv"):
        (phased / name).unlink()
    assert verify(phased)[:2] == ([], ["design.kml", "coverage.csv"])


def test_columns_and_layers_of_the_planner_s_own_are_allowed(saved_design):
    edit_json(saved_design / "trenches.geojson", lambda trench: trench.update(surveyed=True))
    forked_region()[0].to_file(saved_design / "design.gpkg", layer="sketch")
    assert check_design(saved_design) == []


def test_redraw_is_the_fix_that_is_offered(fibreplan, saved_design):
    (saved_design / "design.gpkg").write_text(json.dumps("garbage"))
    outcome = fibreplan("check", saved_design)
    assert outcome.status == 1 and "design.gpkg is damaged" in outcome.out and "`fibreplan redraw`" in outcome.out
    assert "violation" not in fibreplan("redraw", saved_design).err
    assert check_design(saved_design) == []


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3460", "EPSG:4720"])
def test_what_a_format_must_change_is_no_violation(tmp_path, crs):
    """Odd and long names, a line across the 180th meridian, and a folder that GDAL would take for an archive."""
    names = {
        "Hub": (179.9, -16.8),
        "=1+1 <b>\x01\r\n&": (-179.9, -16.8),
        "é" * 300: (180, -16.81),
        "007": (179.95, -16.8),
    }
    roads = roads_of([(179.9, -16.8), (180, -16.8)], [(-180, -16.8), (-179.9, -16.8)])
    design = design_of(roads, towns_of(**names), {"output.crs": crs, "output.shapefiles": True})
    assert check_design(design.save(tmp_path / "a!b;c")) == []
