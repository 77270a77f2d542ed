import json

import pandas as pd
import pytest

from fibreplan.pipeline import check_design, plan
from fibreplan.pipeline.check import verify
from support.regions import km, roads_km

ROADS = roads_km([(0, 0), (40, 0)])
TOWNS = pd.DataFrame(
    [
        ("Hub", *km(0, 0), 900, 1, "yes", ""),
        ("Mid", *km(10, 0), 500, 2, "yes", ""),
        ("Twin", *km(20, 1), 30, 3, "no", ""),
        ("Twin", *km(30, 0), 40, 4, "no", ""),
        ("Far", *km(40, 0), 50, 5, "no", "Mid"),
        ("Nowhere", None, None, 60, 6, "no", ""),
    ],
    columns=["name", "lon", "lat", "population", "pupils", "backbone", "home"],
)


def designed(home, settings=None):
    TOWNS.to_csv(home / "towns.csv", index=False)
    folder = plan(roads=ROADS, communities=home / "towns.csv", hub="Hub", settings=settings).save(home / "out")
    assert check_design(folder) == []
    return folder


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A design that is shared, so each test writes its list anew."""
    return designed(tmp_path_factory.mktemp("listed"))


def with_cell(name, column, value):
    towns = TOWNS.astype(object)
    towns[column] = towns.get(column)
    towns.loc[towns["name"] == name, column] = value
    return towns


@pytest.mark.parametrize(
    ("towns", "words"),
    [
        (TOWNS.drop(2), "Twin (C3) is in the design, but not in towns.csv"),
        (pd.concat([with_cell("Hub", "name", "New").head(1), TOWNS]), "is in towns.csv, but not in the design"),
        (with_cell("Far", "lon", km(41, 0)[0]), "is 1,000 m from where the design has it"),
        (with_cell("Far", "name", "Farther"), "is the design's Far, under another name"),
        (TOWNS.fillna({"lon": 25, "lat": 0}), "has a position, unlike in the design"),
        (with_cell("Far", "population", 51), "has a population of 51, but the design is for 50"),
        (with_cell("Far", "demand_gbps", 40), "has a demand_gbps of 40, but the design is for 1"),
        (with_cell("Far", "hub", "yes"), "is a hub, unlike"),
        (with_cell("Far", "shelter", "yes"), "has a shelter, unlike"),
        (with_cell("Far", "backbone", "yes"), "is backbone, unlike"),
        (with_cell("Far", "protect", "yes"), "is to be protected, unlike"),
        (with_cell("Far", "home", "Hub"), "has Hub as its home, unlike"),
        (TOWNS.head(0), "can no longer be used"),
    ],
)
def test_a_change_to_the_list_is_named_once(folder, towns, words):
    towns.to_csv(folder.parent / "towns.csv", index=False)
    (violation,) = check_design(folder)
    assert violation.startswith("inputs: ") and words in violation


def test_the_list_may_be_sorted_and_gain_columns(folder):
    TOWNS[::-1].assign(remark="visited").to_csv(folder.parent / "towns.csv", index=False)
    assert check_design(folder) == []


def test_a_town_cannot_be_deleted_from_the_design(tmp_path):
    path = designed(tmp_path) / "communities.geojson"
    layer = json.loads(path.read_text())
    layer["features"].pop()
    path.write_text(json.dumps(layer))
    assert "inputs: Nowhere (line 7) is in towns.csv, but not in the design" in check_design(path.parent)


def test_the_hub_is_the_one_that_the_config_names(tmp_path):
    config = designed(tmp_path) / "config.toml"
    config.write_text(config.read_text().replace('hub = "Hub"', 'hub = "Far"'))
    no_hub, hub = check_design(config.parent)
    assert "Hub (line 2) is no hub" in no_hub and "Far (line 6) is a hub" in hub


@pytest.mark.parametrize(
    ("towns", "words"),
    [(with_cell("Far", "pupils", 9), "value of 9"), (with_cell("Far", "required", "yes"), "is required")],
)
def test_a_budget_s_columns_are_those_of_the_list(tmp_path, towns, words):
    folder = designed(tmp_path, {"budget.total": 800_000, "budget.value": "pupils"})
    towns.to_csv(tmp_path / "towns.csv", index=False)
    (violation,) = check_design(folder)
    assert words in violation


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Mid,Hub,3", "does not ask for 2 Gbps from Twin to Mid"),
        ("Mid,Hub,3\nC4,Mid,2\nFar,Hub,1", "asks for 1 Gbps from Far to Hub, which no route carries"),
        ("Mid,Hub,30\nC4,Mid,2", "asks for 30 Gbps from Mid to Hub"),
        ("Mid,Elsewhere,3", 'no community is called "Elsewhere"'),
    ],
)
def test_the_pairs_are_those_of_the_table_even_without_the_list(tmp_path, rows, words):
    pairs = tmp_path / "pairs.csv"
    pairs.write_text("from,to,gbps\nMid,Hub,3\nC4,Mid,2\nNowhere,Far,1\n")
    folder = designed(tmp_path, {"demand.pairs": pairs})
    (tmp_path / "towns.csv").unlink()
    pairs.write_text(f"from,to,gbps\n{rows}\n")
    assert words in check_design(folder)[0]


@pytest.mark.parametrize("in_memory", [False, True])
def test_the_towns_of_the_roads_are_checked_unless_others_may_have_been_given(tmp_path, in_memory):
    places = "".join(
        f'<node id="{id}" lon="{lon}" lat="{lat}"><tag k="place" v="town"/><tag k="name" v="{name}"/></node>'
        for id, name, (lon, lat) in ((1, "Hub", km(0, 0)), (2, "End", km(40, 0)))
    )
    road = '<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>'
    (tmp_path / "area.osm").write_text(f'<osm version="0.6">{places}{road}</osm>')
    design = plan(roads=tmp_path / "area.osm", communities=TOWNS if in_memory else None, hub="Hub")
    verdict = verify(design.save(tmp_path / "out"))
    assert verdict.violations == []
    assert any(claim.startswith("the communities") for claim in verdict.unverified) == in_memory
