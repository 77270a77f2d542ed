"""Sections, and what is measured along and around them."""

import csv

import geopandas as gpd
import openpyxl
import pandas as pd
import pytest

from fibreplan.pipeline import InputError, check_design
from support.regions import box_km, design_of, edit_json, roads_km, saved_as, towns_km

ROADS = roads_km([(0, 0), (20, 0), (40, 0), (60, 0), (100, 0)], [(20, 0), (20, 15)], [(40, 0), (40, 1)])
TOWNS = towns_km({"population": [900, 10, 200, 3000]}, Hub=(0, 0), Aside=(20, 15), Passed=(40, 1), End=(100, 0))


def rows_in(path):
    return list(csv.reader(path.read_text("utf-8").splitlines()))


@pytest.fixture
def overlays(tmp_path):
    lots = pd.concat([box_km(-5, -5, 30, 5), box_km(10, -5, 50, 5), box_km(90, -5, 110, 5)])
    lines = roads_km(
        [(10, -5), (10, 5), (25, 5)], [(10.01, -5), (10.01, 5)], [(50, -1), (51, 1), (52, -1)], [(70, -1), (70, 1)]
    )
    lines = lines.assign(NAME=["Rail; main", "Rail; main", "River", None], waterway=[None, None, "river", "canal"])
    return {
        "output.areas": saved_as(
            gpd.GeoDataFrame(lots).assign(code=7, County_Name=["=West", "Öst", "=West"]), tmp_path / "lots.gpkg"
        ),
        "output.crossings": saved_as(lines.to_crs(32735), tmp_path / "lines.gpkg"),
    }


def test_a_section_runs_from_one_community_to_the_next_and_a_spur_leaves_it(tmp_path):
    design = design_of(ROADS, TOWNS)
    km = (design.trenches.groupby("section")["length_m"].sum() / 1000).round().to_dict()
    assert km == {"Hub – Passed": 41, "Aside spur": 15, "Passed – End": 60}
    shuffled = design_of(ROADS[::-1], TOWNS.iloc[[0, 3, 2, 1]])
    assert {*shuffled.trenches["section"]} == km.keys()
    schedule = [*openpyxl.load_workbook(design.save(tmp_path) / "bill_of_materials.xlsx")["Trench schedule"].values]
    assert schedule[0][:4] == ("Trench", "Section", "From", "To")
    assert schedule[1][1:4] == ("Hub – Passed", "Hub", "Junction 15.0 km south of Aside")
    assert schedule[2][2] == schedule[1][3] and schedule[3][3] == "Passed"


def test_a_line_that_leaves_a_town_by_a_junction_is_no_spur():
    roads = roads_km([(-20, 0), (0, 0), (1, 0), (40, 0)], [(1, 0), (1, 30)])
    design = design_of(roads, towns_km(Hub=(0, 0), West=(-20, 0), East=(40, 0), North=(1, 30)))
    assert {*design.trenches["section"]} == {"Hub – West", "Hub – East", "Hub junction – North"}


def test_areas_share_out_the_whole_and_each_crossing_joins_the_estimate(overlays, tmp_path):
    design = design_of(ROADS, TOWNS, overlays)
    folder = design.save(tmp_path / "design")
    summary = design.summary()
    heading, *areas = rows_in(folder / "areas.csv")
    assert heading == ["area", "trench_km", "cost", "people"]
    assert [(name, round(float(km)), people) for name, km, _, people in areas] == [
        ("'=West", 30 + 5 + 10, "3900"),
        ("Öst", 20 + 1, "200"),
        ("In no area", 40 + 10, "10"),
    ]
    assert sum(float(row[2]) for row in areas) == pytest.approx(summary["cost"]["total"], abs=0.005)
    assert float(areas[1][2]) % 160_000 == pytest.approx(21_000 * 22.25 % 160_000, abs=20)  # with any shelter
    crossed = sorted(row[3] for row in rows_in(folder / "crossings.csv")[1:])
    assert crossed == ["Rail, main", "Rail, main", "River", "River", "canal"]
    assert summary["estimate"]["capital"] == pytest.approx(
        design_of(ROADS, TOWNS).summary()["estimate"]["capital"] + 5 * 4000 * 1.188
    )
    assert check_design(folder) == []

    saved_as(roads_km([(80, -1), (80, 1)]), overlays["output.crossings"].with_name("other.gpkg")).replace(
        overlays["output.crossings"]
    )
    edit_json(folder / "summary.json", lambda summary: [summary["areas"][row].update(people=2050) for row in (0, 1)])
    violations = "\n".join(check_design(folder))
    assert all(words in violations for words in ("does not list that", "digs across nothing", "holds 200 people"))


def test_check_catches_a_section_in_pieces(saved_design):
    edit_json(saved_design / "trenches.geojson", lambda trench: trench.update(section="One"))
    assert check_design(saved_design) == ["sections: the trenches of One do not follow one another"]


def test_crossings_must_be_lines(overlays):
    with pytest.raises(InputError, match=r"output.crossings: .*lots.gpkg holds no lines"):
        design_of(ROADS, TOWNS, {"output.crossings": overlays["output.areas"]})
