import geopandas as gpd
import pytest

from support.regions import design_of, roads_km, towns_km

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
