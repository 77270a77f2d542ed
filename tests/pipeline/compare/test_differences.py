import geopandas as gpd
import pytest

from fibreplan.pipeline.compare.differences import Differences
from support.regions import design_of, roads_km, roads_of, towns_km, towns_of

ROADS = roads_km([(-10, 0), (0, 0), (30, 0)])


@pytest.fixture
def designs(tmp_path):
    design_of(ROADS, towns_km({"population": [5, 70]}, Hub=(0, 0), Far=(30, 0))).save(tmp_path / "a")
    design_of(ROADS, towns_km({"population": [5, 8, 9]}, Hub=(0, 0), Near=(12, 0), West=(-10, 0))).save(tmp_path / "b")


def test_what_only_one_builds_is_found(designs, fibreplan, tmp_path):
    outcome = fibreplan("compare", "a", "b")
    assert "Only A digs 18.0 km, and only B digs 10.0 km" in outcome.out
    assert "People served 75 22 -53" in " ".join(outcome.out.split())
    features = gpd.read_file(tmp_path / "comparison/differences.geojson").query("layer == 'communities'")
    assert dict(features[["name", "built_by"]].to_numpy()) == {"Hub": "both", "Far": "A", "Near": "B", "West": "B"}


def test_another_region_is_refused(designs, saved_design, fibreplan):
    outcome = fibreplan("compare", "a", saved_design)
    assert outcome.status == 2 and "another region" in outcome.err


@pytest.mark.parametrize("west", [-114, 179.7])
@pytest.mark.parametrize("settings", [{}, {"radio.enabled": True, "radio.cost": 1, "radio.max_km": 40}])
def test_a_design_with_long_straight_lines_does_not_differ_from_itself(west, settings):
    towns = towns_of({"demand_gbps": [0.1, 0.1]}, Hub=(west, 60), Aside=((west + 180.45) % 360 - 180, 60.02))
    design = design_of(roads_of([(west, 60), (west, 60.1)]), towns, settings)
    features = Differences(design, design, ("a", "a")).features
    assert len(design.radio) == bool(settings) and set(features["built_by"]) == {"both"}
    assert features["length_m"].sum() == pytest.approx(26_000, rel=0.1)
