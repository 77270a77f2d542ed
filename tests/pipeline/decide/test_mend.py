"""design.scope = "changes": a start is changed only around what has changed."""

import logging

import pandas as pd
import pytest
import shapely

from fibreplan.pipeline import InfeasibleError, check_design
from fibreplan.solvers.network import build
from support.invented import Invented
from support.regions import box_km, design_of, roads_km, saved_as, towns_km
from support.streets import ONLY_TRENCHES

LOCAL = {"design.scope": "changes"}
CASES = [
    ([], {}),
    (["protection", "tiers", "leases", "max_detour"], {}),
    (["radio", "satellite", "keep", "modern"], {"budget.total": 4e6}),
    (["max_delay", "per-link"], {"protection.extra_cost": 0.3}),
    (["outage", "cores", "dual_homing", "protection"], {}),
]


@pytest.mark.parametrize(("features", "money"), CASES)
def test_with_the_same_inputs_it_gives_the_same_design_to_the_cent(features, money, tmp_path):
    region = Invented(3, tmp_path, features)
    first = region.design(money)
    again = region.design(money | LOCAL | {"design.start": first.save(tmp_path / "first"), "design.seed": 1})
    assert not any(again.summary()["changes"].values())
    assert again.routes == first.routes
    assert again.summary()["total"]["lower_bound"] is None
    assert check_design(again.save(tmp_path / "again")) == []


@pytest.mark.parametrize(("features", "money"), CASES)
def test_each_kind_of_change_gives_a_valid_design_with_no_whole_search(features, money, tmp_path, caplog, monkeypatch):
    region = Invented(3, tmp_path, features)
    everyone = region.towns
    region.towns = everyone[:-1]
    first = region.design(money)
    settings = money | LOCAL | {"design.start": first.save(tmp_path / "first")}
    monkeypatch.setattr(build, "is_small", lambda problem: False)  # so that it works within corridors
    dug = first.trenches.query("kind == 'road'")
    busiest = dug.loc[[(dug["strands_used"] * dug["length_m"]).idxmax()]]
    closed = busiest.set_geometry(
        shapely.buffer(shapely.line_interpolate_point(busiest.geometry.array, 0.5, normalized=True), 0.003)
    )
    changes = {
        "added": (everyone, {}),
        "removed": (everyone[:-2], {}),
        "protected": (everyone[:-1].assign(protect=[False] * 7 + [True]), {}),
        "busier": (everyone[:-1].assign(demand_gbps=30), {}),
        "closed": (everyone[:-1], {"roads.avoid": saved_as(closed[["geometry"]], tmp_path / "closed.geojson")}),
    }
    for name, (region.towns, more) in changes.items():
        with caplog.at_level(logging.DEBUG, "fibreplan.search"):
            caplog.clear()
            design = region.design(settings | more)
        assert "plant_trees" not in caplog.text, name
        assert check_design(design.save(tmp_path / name)) == [], name
        assert money.get("budget.total") or design.communities["connected"].all(), name


def test_a_far_part_stays_though_it_could_be_cheaper(tmp_path):
    north, south, onward = [(0, 0), (20, 30), (40, 0)], [(0, 0), (40, 0)], [(0, 0), (-200, 0)]
    chain = {f"Town {number}": (-20 * number, 0) for number in range(1, 10)}
    towns = towns_km(Hub=(0, 0), Far=(40, 0), **chain, New=(-200, 0))
    first = design_of(roads_km(north, onward), towns[:-1], ONLY_TRENCHES).save(tmp_path)
    settings = ONLY_TRENCHES | {"design.start": first}
    whole, local = (design_of(roads_km(north, south, onward), towns, settings | own) for own in ({}, LOCAL))
    assert whole.summary()["changes"]["trench_km_removed"] > 70
    assert local.summary()["changes"]["trench_km_removed"] == 0
    assert local.summary()["changes"]["trench_km_added"] == pytest.approx(20, rel=0.01)


@pytest.mark.parametrize(("bend_km", "stays"), [(5, True), (15, False)], ids=["it saves little", "it saves much"])
def test_a_new_community_moves_a_trench_beside_it_only_for_a_share_of_the_total(tmp_path, bend_km, stays):
    bent, straight, onward = [(0, 0), (10, bend_km), (20, 0), (22, 0)], [(0, 0), (20, 0)], [(0, 0), (-300, 0)]
    towns = towns_km(Hub=(0, 0), West=(-300, 0), East=(20, 0), New=(22, 0))
    first = design_of(roads_km(bent, onward), towns[:-1], ONLY_TRENCHES).save(tmp_path)
    design = design_of(roads_km(bent, straight, onward), towns, ONLY_TRENCHES | LOCAL | {"design.start": first})
    assert (design.summary()["changes"]["trench_km_removed"] == 0) == stays


def test_a_closed_road_is_passed_by_the_cheapest_way_round(tmp_path):
    roads = roads_km([(0, 0), (10, 0), (20, 0), (30, 0)], [(10, 0), (15, 4), (20, 0)], [(0, 0), (15, -20), (30, 0)])
    towns = towns_km(Hub=(0, 0), Far=(30, 0))
    closed = {"roads.avoid": saved_as(box_km(14, -1, 16, 1), tmp_path / "closed.geojson")}
    start = {"design.start": design_of(roads, towns, ONLY_TRENCHES).save(tmp_path / "first")}
    mended = design_of(roads, towns, ONLY_TRENCHES | closed | start | LOCAL)
    assert mended.summary()["trench_km"] == pytest.approx(20 + 2 * 41**0.5, rel=0.01)


def test_a_branch_that_is_cut_off_is_joined_at_its_far_end_if_that_is_cheaper(tmp_path, monkeypatch):
    west, east = [(0, 0), (-10, 0), (-10, 200)], [(0, 0), (30, 0), (30, 200)]
    roads = roads_km(west, east, [(-10, 200), (30, 200)], [(0, 0), (15, -40), (30, 0)])
    towns = towns_km(Hub=(0, 0), **{f"Town {x} {y}": (x, y) for x in (-10, 30) for y in range(0, 201, 25)})
    settings = ONLY_TRENCHES | {"design.reach_km": 60}
    start = {"design.start": design_of(roads, towns, settings).save(tmp_path / "first")}
    closed = {"roads.avoid": saved_as(box_km(14, -1, 16, 1), tmp_path / "closed.geojson")}
    monkeypatch.setattr(build, "is_small", lambda problem: False)
    mended = design_of(roads, towns, settings | closed | start | LOCAL)
    assert mended.summary()["changes"]["trench_km_added"] == pytest.approx(40, rel=0.05)


def test_a_gap_that_was_dug_goes_when_it_is_longer_than_is_now_allowed(tmp_path):
    roads = roads_km([(0, 0), (20, 0)], [(20.4, 0), (40, 0)], [(0, 0), (0, 20), (40, 20), (40, 0)])
    towns = towns_km(Hub=(0, 0), East=(40, 0))
    first = design_of(roads, towns, {"roads.join_gaps_m": 500})
    mended = design_of(roads, towns, {"roads.join_gaps_m": 0, "design.start": first.save(tmp_path)} | LOCAL)
    assert "gap" in {*first.trenches["kind"]} and {*mended.trenches["kind"]} == {"road"}


def test_a_drop_stays_when_a_nearer_line_puts_it_off_offer(tmp_path):
    roads = roads_km([(0, 0), (40, 0)])
    towns = towns_km(Hub=(0, 0), Town=(20, 10))
    start = {"design.start": design_of(roads, towns, ONLY_TRENCHES).save(tmp_path / "first")}
    line = {"design.keep": saved_as(roads_km([(40, 0), (40, 30), (20, 10.2)]), tmp_path / "line.gpkg")}
    mended = design_of(roads, towns, ONLY_TRENCHES | line | start | LOCAL)
    assert mended.summary()["changes"]["trench_km_removed"] == 0
    assert check_design(mended.save(tmp_path / "mended")) == []


def test_sharing_that_the_roads_force_neither_leaves_a_town_out_of_a_budget_nor_needs_the_whole_search(
    tmp_path, caplog
):
    roads = roads_km([(0, 0), (20, 0)], [(0, 0), (10, 8), (20, 0)], [(20, 0), (25, 0)])
    plain, protected = (towns_km({"protect": [False, is_on]}, Hub=(0, 0), Far=(25, 0)) for is_on in (False, True))
    budget = {"budget.total": 5e6, "budget.value": "communities"}
    start = {"design.start": design_of(roads, plain, budget).save(tmp_path)}
    with caplog.at_level(logging.INFO, "fibreplan"):
        mended = design_of(roads, protected, budget | start | LOCAL)
    assert mended.communities["shared_m"][1] == pytest.approx(5000, abs=50)
    assert "whole region" not in caplog.text


def test_a_budget_that_changes_is_spent_or_met(tmp_path):
    region = Invented(3, tmp_path, [])
    first = region.design({"budget.total": 4e6})
    start = LOCAL | {"design.start": first.save(tmp_path / "first")}
    less, more = (region.design(start | {"budget.total": total}) for total in (2e6, 8e6))
    served = pd.Series([design.summary()["people"]["connected"] for design in (less, first, more)])
    assert served.is_monotonic_increasing and served.is_unique
    assert less.summary()["cost"]["total"] <= 2e6


def test_a_larger_budget_is_spent_whole_though_new_trenches_count_as_dearer(tmp_path):
    roads = roads_km([(0, 0), (40, 0)])
    towns = towns_km({"population": [10] * 5}, **{f"Town {x}": (x, 0) for x in range(0, 50, 10)})
    everyone = design_of(roads, towns).summary()["cost"]["total"]
    start = {"design.start": design_of(roads, towns, {"budget.total": everyone / 2}).save(tmp_path)}
    assert design_of(roads, towns, start | LOCAL | {"budget.total": everyone + 100}).communities["connected"].all()


def test_a_change_that_cannot_work_says_why(tmp_path):
    region = Invented(3, tmp_path, [])
    start = {"design.start": region.design().save(tmp_path / "first")}
    with pytest.raises(InfeasibleError, match="max_delay"):
        region.design(start | LOCAL | {"loading.max_delay": 0, "design.reach_km": 10})


def test_a_new_community_is_served_if_the_same_budget_has_room(tmp_path):
    region = Invented(3, tmp_path, [])
    everyone, region.towns = region.towns, region.towns[:-1]
    budget = {"budget.total": 1e8}
    start = {"design.start": region.design(budget).save(tmp_path / "first")}
    region.towns = everyone
    assert region.design(budget | start | LOCAL).communities["connected"].all()


def test_a_community_that_has_grown_takes_the_place_of_another_within_the_same_budget(tmp_path):
    roads = roads_km([(-20, 0), (0, 0), (20, 0)])
    budget = ONLY_TRENCHES | {"budget.total": 500_000}
    before, after = (
        towns_km({"population": [9000, 500, east]}, Hub=(0, 0), West=(-20, 0), East=(20, 0)) for east in (100, 900)
    )
    first = design_of(roads, before, budget)
    mended = design_of(roads, after, budget | {"design.start": first.save(tmp_path)} | LOCAL)
    assert first.communities["connected"].tolist() == [True, True, False]
    assert mended.communities["connected"].tolist() == [True, False, True]


def test_second_routes_that_were_bought_stay(tmp_path):
    region = Invented(3, tmp_path, ["outage"])
    everyone, region.towns = region.towns, region.towns[:-1]
    first = region.design()
    region.towns = everyone
    mended = region.design({"design.start": first.save(tmp_path / "first")} | LOCAL)
    assert first.communities["protected"].any()
    assert (mended.communities["protected"][:-1] >= first.communities["protected"]).all()


def test_a_second_route_that_is_lost_is_named(tmp_path):
    roads = roads_km([(0, 0), (30, 0)], [(0, 0), (15, 9), (30, 0)])
    towns = towns_km({"population": [9e5, 9e5]}, Hub=(0, 0), Far=(30, 0))
    priced = ONLY_TRENCHES | {"risk.outage_cost": 1}
    start = {"design.start": design_of(roads, towns, priced).save(tmp_path / "first")}
    closed = {"roads.avoid": saved_as(box_km(14, -1, 16, 1), tmp_path / "closed.geojson")}
    warnings = design_of(roads, towns, priced | start | closed | LOCAL).summary()["warnings"]
    assert any("no second route for Far" in warning for warning in warnings)


def test_a_community_that_is_no_longer_protected_loses_its_ring(tmp_path):
    roads = roads_km([(0, 0), (30, 0)], [(0, 0), (15, 9), (30, 0)])
    towns = towns_km({"population": [9000, 5000]}, Hub=(0, 0), Far=(30, 0))
    first = design_of(roads, towns, ONLY_TRENCHES | {"protection.min_population": 1000})
    fewer = {"protection.min_population": 6000, "design.start": first.save(tmp_path)}
    mended = design_of(roads, towns, ONLY_TRENCHES | fewer | LOCAL).summary()
    assert first.summary()["trench_km"] > 60
    assert mended["trench_km"] == pytest.approx(30, rel=0.01)
    assert not any("second route" in warning for warning in mended["warnings"])


def test_new_terms_of_protection_or_the_lack_of_a_start_lead_to_the_whole_search(tmp_path):
    region = Invented(3, tmp_path, ["protection"])
    first = region.design(LOCAL)
    assert any("needs a design.start" in warning for warning in first.summary()["warnings"])
    stricter = {"design.start": first.save(tmp_path / "first"), "protection.max_ring_km": 200}
    assert region.design(LOCAL | stricter).summary()["total"]["lower_bound"] > 0


def test_a_community_that_is_newly_protected_gets_a_whole_ring_in_place_of_part_of_one(tmp_path):
    roads = roads_km([(0, 0), (30, 0), (40, 0)], [(0, 0), (15, 9), (30, 0)], [(0, 0), (20, -40), (40, 0)])
    towns = towns_km({"population": [9e5, 9e5, 300]}, Hub=(0, 0), City=(30, 0), Village=(40, 0))
    priced = ONLY_TRENCHES | {"risk.outage_cost": 1}
    first = design_of(roads, towns, priced)
    start = {"design.start": first.save(tmp_path)}
    mended = design_of(roads, towns.assign(protect=[False, False, True]), priced | start | LOCAL)
    assert first.communities["shared_m"][2] > 9000 and mended.communities["shared_m"][2] == 0


def test_a_ring_that_is_broken_is_closed_again_if_its_downtime_is_worth_that(tmp_path):
    roads = roads_km([(0, 0), (30, 0)], [(0, 0), (15, 9), (30, 0)], [(0, 0), (15, -12), (30, 0)])
    towns = towns_km({"population": [9e5, 9e5]}, Hub=(0, 0), Far=(30, 0))
    priced = ONLY_TRENCHES | {"risk.outage_cost": 1}
    start = {"design.start": design_of(roads, towns, priced).save(tmp_path / "first")}
    closed = {"roads.avoid": saved_as(box_km(14, -1, 16, 1), tmp_path / "closed.geojson")}
    assert design_of(roads, towns, priced | start | closed | LOCAL).communities["shared_m"][1] == 0
