import json

import pytest

from fibreplan.pipeline import InputError, check_design
from support.regions import design_of, roads_of, towns_of

ROAD = roads_of([(0, 0), (2, 0)])
PLACES = {"Hub": (0, 0), "Near": (0.1, 0), "Between": (0.3, 0), "Switch": (0.5, 0), "Far": (0.6, 0)}
BACKBONE = {"backbone": ["", "", "", "yes", ""]}


@pytest.fixture
def checked(tmp_path):
    def design(columns=None, pairs=None, settings=None, places=PLACES):
        settings = dict(settings or {})
        if pairs:
            (tmp_path / "pairs.csv").write_text(f"From,To,Gbps\n{pairs}\n")
            settings["demand.pairs"] = tmp_path / "pairs.csv"
        result = design_of(ROAD, towns_of(columns, **places), settings)
        assert check_design(result.save(tmp_path / "out")) == []
        return result

    return design


def technologies(design):
    return {route["from"]: [hop["technology"] for hop in route["hops"]] for route in design.routes}


@pytest.mark.parametrize(
    ("columns", "settings"), [(BACKBONE, {}), ({"population": [9, 1, 1, 5, 1]}, {"communities.backbone_count": 2})]
)
def test_traffic_passes_its_nearest_home_and_then_takes_the_backbone(checked, columns, settings):
    design = checked(columns, settings=settings)
    assert design.communities["home"].tolist() == ["C1", "C1", "C4", "C4", "C4"]
    assert technologies(design) == {"C2": ["GE"], "C3": ["GE", "SONET"], "C4": ["SONET"], "C5": ["GE", "SONET"]}
    summary = design.summary()
    assert (summary["cost"]["shelter"], summary["cost"]["equipment"], summary["civil"]["gap"]) == (300_000, 40_000, 0)


def test_a_named_home_comes_before_the_nearest(checked):
    design = checked(BACKBONE | {"home": ["", "switch", "Hub", "", ""]})
    assert technologies(design)["C2"] == ["GE", "SONET"] and technologies(design)["C3"] == ["GE"]


def test_the_backbone_technologies_can_be_chosen(checked):
    assert technologies(checked(BACKBONE, settings={"loading.backbone_technologies": ["DWDM"]}))["C4"] == ["DWDM"]


@pytest.mark.parametrize(("home", "words"), [("Far", "not a backbone community"), ("Swich", "Did you mean Switch")])
def test_a_wrong_home_names_its_row(checked, home, words):
    with pytest.raises(InputError, match=f"feature 2: .*{words}"):
        checked(BACKBONE | {"home": ["", home, "", "", ""]})


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("communities.geojson", '"home": "C1"', '"home": "C4"', "tiers:"),
        ("routes.json", '"SONET"', '"GE"', "uses other than SONET, DWDM"),
    ],
)
def test_check_holds_routes_to_the_tiers(checked, tmp_path, name, old, new, words):
    checked(BACKBONE)
    path = tmp_path / "out" / name
    path.write_text(new.join(path.read_text().rsplit(old, 1)))
    assert any(words in violation for violation in check_design(path.parent))


def test_pairs_are_joined_only_to_each_other(checked):
    design = checked(pairs="Hub,Near,3\nFar,Switch,30\nSwitch,Far,1")
    summary = design.summary()
    assert (round(summary["trench_km"], 2), summary["civil"]["gap"]) == (22.26, 0)
    assert [(route["from"], route["to"], route["gbps"]) for route in design.routes] == [
        ("C1", "C2", 3),
        ("C5", "C4", 30),
        ("C4", "C5", 1),
    ]
    assert design.communities["reason"].iloc[2].startswith("in no demand")


def test_a_long_pair_is_regenerated_and_an_unreachable_one_reported(checked):
    places = {"Hub": (0, 0), "Twin": (0, 0), "A": (1, 0), "B": (2, 0), "Lost": (1, 2)}
    design = checked(pairs="A,B,1\nHub,Twin,1\nA,Lost,1", places=places)
    assert [len(route["hops"]) for route in design.routes] == [2, 1]
    assert any("Not carried: 1 demand" in warning for warning in design.summary()["warnings"])


def test_pairs_cross_the_backbone_between_their_homes_and_print_no_bound(checked):
    design = checked(BACKBONE, pairs="Near,Far,1\nBetween,Far,1")
    assert technologies(design) == {"C2": ["GE", "SONET", "GE"], "C3": ["GE", "GE"]}
    assert design.summary()["civil"]["lower_bound"] is None


def test_check_misses_no_pair(checked, tmp_path):
    checked(pairs="Hub,Near,3\nNear,Hub,3")
    path = tmp_path / "out" / "routes.json"
    path.write_text(json.dumps({"routes": json.loads(path.read_text())["routes"][:1]}))
    assert "demand: no route carries the 3 Gbps from C2 to C1" in check_design(path.parent)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Hub,Nowhere,1", "no community is called"),
        ("Hub,near,1", "matches 2 communities"),
        ("Hub,Hub,1", "both from"),
        ("Hub,,1", "missing"),
        ("Hub,Far,-1", "must be"),
    ],
)
def test_a_wrong_pair_names_its_row(checked, row, words):
    with pytest.raises(InputError, match=f"(?s)pairs.csv.*line 3: .*{words}"):
        checked(pairs=f"Hub,Far,1\n{row}", places=PLACES | {"NEAR": (0.7, 0)})
