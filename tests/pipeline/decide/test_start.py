import pandas as pd
import pytest

from fibreplan.pipeline import Design, InputError, check_design, plan
from support import ROOT
from support.invented import Invented
from support.regions import box_km, design_of, roads_km, saved_as, towns_km
from support.streets import ONLY_TRENCHES

NO_CHANGE = {"trench_km_added": 0, "trench_km_removed": 0, "shelters_added": 0, "shelters_removed": 0, "cost": 0}
# Two ways to Far, of which the southern is 2% the shorter.
NORTH = [(0, 0), (20, 11), (40, 0)]
SOUTH = [(0, 0), (20, -10), (40, 0)]
TOWNS = towns_km(Hub=(0, 0), Far=(40, 0))


def shapes(layer):
    return {row["id"]: row["geometry"].normalize() for row in layer.to_dict("records")}


@pytest.mark.parametrize(
    ("features", "money"),
    [
        ([], {}),
        (["protection", "tiers", "leases"], {}),
        (["radio", "satellite", "keep", "modern"], {"budget.total": 4e6}),
        (["max_delay", "per-link"], {"protection.extra_cost": 0.3}),
    ],
)
def test_with_the_same_inputs_nothing_changes(features, money, tmp_path):
    region = Invented(3, tmp_path, features)
    first = region.design(money)
    again = region.design(money | {"design.start": first.save(tmp_path / "first"), "design.seed": 1})
    assert shapes(again.trenches) == shapes(first.trenches) and shapes(again.shelters) == shapes(first.shelters)
    assert again.summary()["changes"] | {"cost": 0} == NO_CHANGE
    assert again.summary()["changes"]["cost"] <= 0 or money
    assert check_design(again.save(tmp_path / "again")) == []


@pytest.mark.parametrize(("steadiness", "stays"), [(0.05, True), (0.01, False)])
def test_a_trench_moves_only_for_more_than_the_steadiness(steadiness, stays):
    first = design_of(roads_km(NORTH), TOWNS)
    both = {"roads": roads_km(NORTH, SOUTH), "communities": TOWNS, "hub": "Hub"}
    summary = plan(**both, start=first, settings={"design.steadiness": steadiness}).summary()
    best = plan(**both).summary()
    assert summary["cost"]["total"] == (first.summary() if stays else best)["cost"]["total"]
    assert summary["changes"]["trench_km_removed"] == pytest.approx(0 if stays else first.summary()["trench_km"])
    assert summary["total"]["lower_bound"] == pytest.approx(best["cost"]["total"], rel=1e-4)


@pytest.mark.parametrize(("tail_km", "removed_km"), [(10, 50), (1500, 0)])
def test_a_new_town_moves_other_trench_only_for_a_notable_share_of_the_total(tail_km, removed_km):
    """By way of the new town, the loop's 50 km side could go for 40 km of other trench."""
    roads = roads_km([(0, 0), (50, 0), (50, 20), (0, 20), (0, 0)], [(0, 0), (0, -tail_km)])
    places = {"Hub": (0, 0), "East": (50, 0), "Corner": (50, 20), "South": (0, -tail_km)}
    first = design_of(roads, towns_km(**places), ONLY_TRENCHES)
    second = plan(
        roads=roads, communities=towns_km(**places, New=(20, 20)), hub="Hub", start=first, settings=ONLY_TRENCHES
    )
    assert second.summary()["changes"]["trench_km_removed"] == pytest.approx(removed_km, rel=0.02)


def test_a_new_town_takes_new_ids_and_leaves_the_others(tmp_path):
    roads = roads_km([(0, 0), (50, 0), (110, 0)], [(50, 0), (50, 9)], [(0, 0), (0, -20)])
    places = {"Hub": (0, 0), "Far": (110, 0), "South": (0, -20)}
    first = design_of(roads, towns_km(**places))
    towns = towns_km(Hub=(0, 0), New=(50, 9), Far=(110, 0))
    second = design_of(roads, towns, {"design.start": first.save(tmp_path / "first")})
    before, after = shapes(first.trenches), shapes(second.trenches)
    assert all(before[name] == after[name] for name in before.keys() & after.keys()) and before.keys() & after.keys()
    assert not set(before.values()) & {after[name] for name in after.keys() - before.keys()}
    assert shapes(second.shelters) == shapes(first.shelters)
    cost = second.summary()["cost"]["total"] - first.summary()["cost"]["total"]
    changes = NO_CHANGE | {"trench_km_added": 9, "trench_km_removed": 20, "cost": cost}
    assert second.summary()["changes"] == pytest.approx(changes, abs=0.01)
    assert check_design(second.save(tmp_path / "second")) == []


def test_what_no_longer_fits_is_replaced(tmp_path):
    roads = roads_km(NORTH, SOUTH, [(40, 0), (100, 0)])
    towns = towns_km(Hub=(0, 0), Far=(100, 0))
    first = design_of(roads, towns)
    closed = {"roads.avoid": saved_as(box_km(18, -12, 22, -8), tmp_path / "closed.gpkg"), "design.reach_km": 50}
    second = design_of(roads, towns, closed | {"design.start": first.save(tmp_path / "first")})
    changes = second.summary()["changes"]
    assert (round(changes["trench_km_added"]), round(changes["trench_km_removed"])) == (46, 45)
    assert check_design(second.save(tmp_path / "second")) == []


@pytest.mark.parametrize("folder", sorted((ROOT / "tests" / "formats").iterdir()), ids=lambda path: path.name)
def test_a_design_of_any_format_can_be_the_start(folder):
    first = Design.load(folder)
    roads = first.trenches.query("kind == 'road'")[["geometry"]]
    towns = first.communities.query("medium == 'fibre'")[["name", "geometry"]]
    hub = first.communities.query("hub")["name"].tolist()
    settings = {"design.reach_km": first.config.design.reach_km, "design.steadiness": 1}
    second = plan(roads=roads, communities=towns, hub=hub, start=folder, settings=settings)
    assert set(second.trenches["id"]) & set(first.trenches["id"])
    assert second.summary()["changes"]["trench_km_added"] < 0.1 * second.summary()["trench_km"]


def test_the_command_starts_from_the_folder_that_it_writes(fibreplan, tmp_path):
    saved_as(roads_km(NORTH), tmp_path / "roads.gpkg")
    pd.DataFrame({"name": TOWNS["name"], "lon": TOWNS.geometry.x, "lat": TOWNS.geometry.y}).to_csv("towns.csv")
    inputs = ("--roads", "roads.gpkg", "--communities", "towns.csv", "--hub", "Hub")
    assert fibreplan("run", *inputs).status == 0
    assert "Since the start" in fibreplan("run", *inputs, "--start", "output").out
    assert Design.load("output").summary()["changes"] == NO_CHANGE
    assert fibreplan("check", "output").status == 0


def test_a_start_that_is_no_design_or_of_another_region_is_named(tmp_path):
    with pytest.raises(InputError, match=r"design\.start: .* is not the folder of a design"):
        design_of(roads_km(NORTH), TOWNS, {"design.start": tmp_path})
    elsewhere = design_of(roads_km(NORTH), TOWNS, {"design.start": ROOT / "tests" / "formats" / "1"})
    assert "another region" in " ".join(elsewhere.summary()["warnings"])


@pytest.mark.parametrize("setting", ["design.start", "design.built"])
@pytest.mark.parametrize(
    "stricter", [{"design.reach_km": 40}, {"loading.max_delay": 2}, {"communities.backbone_count": 2}], ids=str
)
def test_routes_that_now_break_a_rule_are_laid_again(setting, stricter, tmp_path):
    region = roads_km([(0, 0), (220, 0)]), towns_km({"population": [9, 5, 1]}, Hub=(0, 0), Mid=(100, 0), Far=(220, 0))
    first = design_of(*region).save(tmp_path / "first")
    assert check_design(design_of(*region, stricter | {setting: first}).save(tmp_path / "second")) == []


def test_a_premium_takes_nothing_from_a_limit():
    roads = roads_km(NORTH, SOUTH, [(0, 0), (-30, 0)])
    first = design_of(roads, TOWNS)
    towns = towns_km({"required": True, "population": 9}, Hub=(0, 0), Far=(40, 0), New=(-30, 0))
    total = design_of(roads, towns).summary()["cost"]["total"]
    for limit in ({"protection.extra_cost": 0.02}, {"budget.total": total + 1}):
        design = plan(roads=roads, communities=towns, hub="Hub", start=first, settings=limit | {"design.steadiness": 1})
        assert design.summary()["cost"]["total"] == pytest.approx(total)


def test_a_radio_town_whose_host_becomes_a_hub_loses_its_fibre_route(tmp_path):
    roads = roads_km([(0, 0), (50, 0), (62, 0)])
    towns = towns_km({"demand_gbps": [1, 50, 0.1]}, Hub=(0, 0), Host=(50, 0), Beyond=(62, 0))
    first = design_of(roads, towns, {"radio.enabled": True})
    assert first.communities["medium"].tolist() == ["fibre", "fibre", "radio"]
    settings = {"radio.enabled": True, "design.time_limit_s": 0.001}
    second = plan(roads=roads, communities=towns, hub=["Hub", "Host"], start=first, settings=settings)
    assert second.trenches.empty and check_design(second.save(tmp_path / "second")) == []


@pytest.mark.parametrize("setting", ["design.start", "design.built"])
def test_a_home_that_is_now_named_takes_the_place_of_the_earlier(setting, tmp_path):
    roads = roads_km([(0, 0), (100, 0)])
    towns = towns_km({"backbone": [True, True, False]}, Hub=(0, 0), Middle=(50, 0), Far=(100, 0))
    first = design_of(roads, towns)
    again = design_of(roads, towns.assign(home=["", "", "Hub"]), {setting: first.save(tmp_path)})
    assert [design.communities["home"].iloc[2] for design in (first, again)] == ["C2", "C1"]


def test_the_cost_of_keeping_is_the_same_with_a_start(tmp_path):
    settings = {"design.keep": saved_as(roads_km(NORTH), tmp_path / "keep.geojson")}
    first = design_of(roads_km(NORTH, SOUTH), TOWNS, settings)
    again = design_of(roads_km(NORTH, SOUTH), TOWNS, settings | {"design.start": first.save(tmp_path / "first")})
    assert again.summary()["cost_of_keeping"] == first.summary()["cost_of_keeping"] > 10_000


def test_extra_cost_is_measured_by_a_fresh_design_and_not_by_the_start():
    settings = ONLY_TRENCHES | {"protection.extra_cost": 0.99}
    roads = roads_km(NORTH, SOUTH)  # the ring costs under 1.99 times the northern way, but not the southern
    again = plan(roads=roads, communities=TOWNS, hub="Hub", start=design_of(roads_km(NORTH), TOWNS), settings=settings)
    assert again.summary()["cost"]["total"] <= 1.99 * design_of(roads, TOWNS, ONLY_TRENCHES).summary()["cost"]["total"]
