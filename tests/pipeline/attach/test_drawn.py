import geopandas as gpd
import pandas as pd
import pytest
import shapely

from fibreplan.pipeline import Design, InputError, check_design
from support.regions import box_km, design_of, edit_json, forked_region, km, roads_km, saved_as, towns_km
from support.streets import Streets

ROADS = roads_km([(0, 0), (20, 0)], [(0, 0), (0, 10), (20, 10), (20, 0)], [(10, 10), (10, 15)])
ENDS = towns_km(Hub=(0, 0), Far=(20, 0))


def kept(tmp_path, *lines, points=(), setting="design.keep", towns=ENDS):
    shapes = [*roads_km(*lines).geometry, *(shapely.Point(km(*point)) for point in points)]
    drawing = gpd.GeoDataFrame({"Name": [f"Mine {number}" for number in range(len(shapes))]}, geometry=shapes, crs=4326)
    design = design_of(ROADS, towns, {setting: saved_as(drawing, tmp_path / "drawn.kml")})
    assert check_design(design.save(tmp_path / "out")) == []
    return design


def km_by_kind(design):
    return (design.trenches.groupby("kind")["length_m"].sum() / 1000).round(1).to_dict()


def test_a_rough_line_is_matched_to_its_road(tmp_path):
    design = kept(tmp_path, [(0.05, 0), (-0.1, 5), (0.1, 9.9), (10.05, 10.2), (19.9, 10.1), (20.1, 0)])
    assert km_by_kind(design) == {"road": pytest.approx(40, abs=0.2)}
    assert design.summary()["cost_of_keeping"] == pytest.approx(20_000 * 22.25, rel=0.01)


def test_a_line_across_country_is_dug_as_drawn(tmp_path):
    design = kept(tmp_path, [(0, 0), (10, -5)], [(10.1, -5), (20, 0)])
    assert km_by_kind(design)["gap"] == pytest.approx(22.4, abs=0.3)
    assert design.summary()["trench_km"] < 22.6 and design.trenches["strands_used"].min() > 0


def test_a_line_joins_the_road_that_it_crosses(tmp_path):
    design = kept(tmp_path, [(5, -3), (5, 4)], towns=towns_km(Hub=(0, 0), Far=(5, 4)))
    assert km_by_kind(design) == {"road": 5, "gap": 7}


def test_a_narrow_loop_off_the_road_is_not_cut_short(tmp_path):
    design = kept(tmp_path, [(0, 0), (10, 0), (10.1, -3), (10.2, 0), (20, 0)])
    assert km_by_kind(design)["gap"] == pytest.approx(6, abs=0.3)


def test_a_ring_is_followed_all_the_way_round(tmp_path):
    assert km_by_kind(kept(tmp_path, [(0, 0.1), (20, 0.1), (19.9, 10), (0.1, 9.9), (0, 0.1)])) == {"road": 60}


@pytest.mark.parametrize(("setting", "cost"), [("design.keep", 300_000), ("design.built", 150_000)])
def test_a_shelter_is_kept(setting, cost, tmp_path):
    summary = kept(tmp_path, points=[(8, 0.1)], setting=setting).summary()
    assert (summary["shelters"], summary["cost"]["shelter"], round(summary["trench_km"])) == (2, cost, 20)


def test_a_built_line_is_free_but_for_its_cable(tmp_path):
    cost = kept(tmp_path, [(0, 0), (0, 10), (20, 10), (20, 0)], setting="design.built").summary()["cost"]
    assert cost["trench"] == 0 and cost["cable"] == pytest.approx(40_000 * 2.25, rel=0.01)


def test_a_line_that_meets_nothing_is_named(tmp_path):
    with pytest.raises(InputError, match=r'drawn.kml, feature 2 \("Mine 1"\) meets no road.*delete it'):
        kept(tmp_path, [(0, 0), (5, 0)], [(5, -8), (9, -8)])


def test_a_design_of_another_region_is_refused(saved_design):
    with pytest.raises(InputError, match=r"design\.built is of another region"):
        design_of(ROADS, ENDS, {"design.built": saved_design})


def test_what_is_built_is_not_paid_for_again(saved_design, tmp_path):
    again = design_of(*forked_region(), {"design.built": saved_design}).save(tmp_path / "second")
    third = design_of(*forked_region(), {"design.built": again})
    assert Design.load(again).summary()["cost"]["total"] == third.summary()["cost"]["total"] == 0


def test_next_years_towns_extend_this_years_network(tmp_path):
    streets = Streets(0, size=5, step=30, count=10)
    first = design_of(streets.roads, streets.towns()[:6])
    second = design_of(streets.roads, streets.towns(), {"design.built": first.save(tmp_path / "first")})
    built = second.trenches.query("status == 'built'")
    assert built["length_m"].sum() / 1000 == pytest.approx(first.summary()["trench_km"], abs=0.01)
    assert built["cost"].sum() == 0 < second.summary()["cost"]["trench"]
    folder = second.save(tmp_path / "second")
    assert check_design(folder) == []
    edit_json(folder / "trenches.geojson", lambda trench: trench.update(status="built"))
    assert "design.built has no line there" in " ".join(check_design(folder))


def test_a_geopackage_can_be_edited_and_run_again(saved_design, forked_design, tmp_path):
    path = saved_design / "design.gpkg"
    same = design_of(*forked_region(), {"design.keep": path}).summary()
    assert same["cost"]["total"] == pytest.approx(forked_design.summary()["cost"]["total"], rel=0.002)
    trenches = gpd.read_file(path, layer="trenches")
    shortcut = gpd.GeoDataFrame(geometry=[shapely.LineString([(-114, 55.5), (-113, 56)])], crs=4326)
    pd.concat([trenches[trenches.bounds["maxx"] < -113.9], shortcut]).to_file(path, layer="trenches")
    edited = design_of(*forked_region(), {"design.keep": path})
    assert edited.trenches.query("kind == 'gap'")["length_m"].sum() > 80_000
    assert check_design(edited.save(tmp_path / "edited")) == []


def test_a_short_idle_line_is_measured_in_metres(tmp_path):
    spur = saved_as(roads_km([(5, 0), (5, 0.03)], kind=["drop"]), tmp_path / "spur.geojson")
    warnings = design_of(ROADS, ENDS, {"design.keep": spur}).summary()["warnings"]
    assert any(warning.startswith("30 m of design.keep is dug") for warning in warnings)


@pytest.mark.parametrize("setting", ["design.keep", "design.built"])
def test_a_line_through_an_area_to_avoid_is_warned_of(setting, tmp_path):
    lines = roads_km([(0, 0), (0, 10)], [(0, 0), (20, 0)], name=["Clear", "Through"])
    park = saved_as(box_km(8, -1, 11, 1), tmp_path / "park.geojson")
    design = design_of(ROADS, ENDS, {setting: saved_as(lines, tmp_path / "lines.geojson"), "roads.avoid": park})
    (warning,) = (warning for warning in design.summary()["warnings"] if "avoid" in warning)
    assert warning.startswith(setting) and 'feature 2 ("Through") runs 3.0 km' in warning and "Clear" not in warning
