"""What each correction does to the ladder's design, and what is refused."""

import re

import geopandas as gpd
import numpy as np
import pytest
import shapely

from fibreplan.pipeline import FibreplanError, check_design, plan
from support.editing import design_folder, random_command
from support.invented import Invented
from support.regions import by_name, km, ladder_region, roads_km, saved_as, towns_km


def trench_at(design, x, y):
    """The id of the trench that passes a point, or None."""
    return next(iter(design.trenches[design.trenches.intersects(shapely.Point(km(x, y)).buffer(1e-4))]["id"]), None)


def test_a_trench_that_is_dragged_takes_that_road_and_the_rest_stays(editor):
    before = editor.shown
    after = editor.do("reroute", trench=trench_at(before, 80, 0), to=km(80, 21))
    assert not trench_at(after, 80, 0) and after.trenches.query("status == 'kept'")["strands_used"].min() > 0
    assert after.summary()["trench_km"] - before.summary()["trench_km"] == pytest.approx(40, abs=0.1)
    assert trench_at(after, 50, -5) == trench_at(before, 50, -5)


def test_keeping_a_trench_keeps_its_stretch_past_a_shelter(open_editor, tmp_path):
    towns = towns_km(Hub=(0, 0), Near=(10, 0), Far=(130, 0))
    editor = open_editor(design_folder(tmp_path, roads_km([(0, 0), (130, 0)]), towns))
    kept = editor.do("keep_trench", trench=trench_at(editor.shown, 120, 0)).trenches.query("status == 'kept'")
    assert len(kept) == 2 and kept["length_m"].sum() == pytest.approx(120_000, rel=0.01)


def test_a_trench_that_is_released_goes_and_the_rest_of_its_line_stays(editor):
    editor.do("keep_line", points=[km(0, 0), km(0, 20), km(8, 20)], follows_roads=True, leeway_m=500)
    editor.do("add_community", name="Corner", at=km(0, 20))
    design = editor.do("release_trench", id=trench_at(editor.shown, 4, 20))
    assert not trench_at(design, 4, 20) and len(editor.notes) == 2
    assert design.trenches.query("status == 'kept'")["length_m"].tolist() == pytest.approx([20_000], rel=0.01)
    design = editor.do("release_trench", id=trench_at(design, 0, 10))
    assert trench_at(design, 0, 10) and editor.notes == ["Add Corner"]


def test_what_a_rough_file_keeps_is_released_too(open_editor, tmp_path):
    shapes = [shapely.LineString([km(0.1, 0.1), km(0.1, 15)]), shapely.Point(km(20, 0.1))]
    edits = saved_as(gpd.GeoDataFrame({"action": ["keep"] * 2}, geometry=shapes, crs=4326), tmp_path / "edits.gpkg")
    editor = open_editor(design_folder(tmp_path, *ladder_region(), {"design.edits": edits}))
    assert not trench_at(editor.do("release_trench", id=trench_at(editor.shown, 0, 10)), 0, 10)
    editor.do("release_shelter", id=editor.shown.shelters.query("kept")["id"].item())
    assert editor.notes == []


def test_a_drop_that_is_kept_is_not_dug_a_second_time(open_editor, tmp_path):
    editor = open_editor(design_folder(tmp_path, roads_km([(0, 0), (30, 0)]), towns_km(Hub=(0, 0), Off=(30, 9))))
    before = editor.shown
    after = editor.do("keep_trench", trench=before.trenches.query("kind == 'drop'")["id"].item())
    assert after.summary()["cost"] == pytest.approx(before.summary()["cost"], abs=1)
    assert {*after.trenches["id"]} == {*before.trenches["id"]}


def test_a_limit_on_rings_is_set_and_lifted(editor):
    key = "protection.max_ring_km"
    assert editor.do("change_prices", texts={key: "500"}).config.protection.max_ring_km == 500
    assert editor.do("change_prices", texts={key: " "}).config.protection.max_ring_km is None
    assert editor.notes == ["Longest ring, km: 500", "Longest ring, km: none"]


def test_a_limit_on_detours_shortens_a_route(open_editor, tmp_path):
    roads = roads_km([(0, 0), (0, 30), (20, 30), (40, 30), (40, 0), (0, 0)])
    towns = towns_km(Hub=(0, 0), First=(0, 30), Second=(20, 30), Third=(40, 30), Last=(40, 0))
    editor = open_editor(design_folder(tmp_path, roads, towns))
    assert by_name(editor.shown)["route_km"]["Last"] > 99
    assert by_name(editor.do("change_prices", texts={"design.max_detour": "1.5"}))["route_km"]["Last"] < 41


def test_a_line_to_keep_follows_the_roads_or_is_dug_as_drawn(editor):
    points = [km(0.5, 1), km(50, 19.5)]
    along = editor.do("keep_line", points=points, follows_roads=True, leeway_m=2000).trenches.query("status == 'kept'")
    editor.do("undo")
    across = editor.do("keep_line", points=points, follows_roads=False, leeway_m=0).trenches.query("status == 'kept'")
    assert set(along["kind"]) == {"road"} and along["length_m"].sum() == pytest.approx(69_000, abs=600)
    assert across.query("kind == 'gap'")["length_m"].sum() == pytest.approx(52_840, abs=100)


def test_a_line_follows_the_roads_as_far_as_they_go_and_ends_at_the_community_that_was_pointed_at(
    open_editor, tmp_path
):
    towns = towns_km(Hub=(0, 0), Near=(10, 0), Remote=(30, 45))
    editor = open_editor(design_folder(tmp_path, roads_km([(0, 0), (30, 0)]), towns))
    design = editor.do("keep_line", points=[km(10, 0.5), km(31, 44)], follows_roads=True, leeway_m=2000)
    kept = design.trenches.query("status == 'kept' and strands_used > 0").groupby("kind")["length_m"].sum()
    assert kept.to_dict() == pytest.approx({"road": 20_000, "gap": 45_000}, rel=0.01)
    assert design.communities["connected"].all()
    assert re.fullmatch(r"Keep a line of 6\d\.\d km from Near to Remote", editor.notes[0])


def test_a_line_crosses_a_break_in_the_roads_where_the_design_does(open_editor, tmp_path):
    roads = roads_km([(18, 0), (0, 0), (0, 60), (40, 60), (40, 0), (22, 0)])
    towns = towns_km(Hub=(0, 0), Ferry=(20, 1), East=(40, 0))
    editor = open_editor(design_folder(tmp_path, roads, towns))
    before = editor.shown.summary()["trench_km"]
    design = editor.do("keep_line", points=[km(0, 0), km(40, 0)], follows_roads=True, leeway_m=500)
    assert design.summary()["trench_km"] == pytest.approx(before, abs=0.01) and before < 45
    assert {*design.trenches["status"]} == {"kept"}
    editor.do("undo")
    design = editor.do("keep_line", points=[km(20, 1), km(40, 0)], follows_roads=True, leeway_m=500)
    assert design.trenches.query("status == 'kept'")["length_m"].sum() == pytest.approx(20_200, rel=0.02)


def test_a_spur_that_is_dragged_on_to_another_branch_digs_no_short_cut_back(open_editor, tmp_path):
    branches = [(0, 0), (0, 50), (10, 50), (10, 60)], [(0, 0), (20, 0), (20, 50)]
    roads = roads_km(*branches, [(10, 60), (20, 60), (20, 50)], [(10, 50), (20, 50)])
    towns = towns_km(Hub=(0, 0), West=(10, 50), End=(10, 60), East=(20, 50), Corner=(20, 0), Middle=(20, 45))
    kept = {"design.keep": saved_as(roads_km(*branches), tmp_path / "kept.gpkg")}
    editor = open_editor(design_folder(tmp_path, roads, towns, kept))
    after = editor.do("reroute", trench=trench_at(editor.shown, 10, 55), to=km(20, 59))
    assert trench_at(after, 20, 55) and not trench_at(after, 10, 55) and not trench_at(after, 15, 50)


def test_a_line_through_a_click_off_the_road_goes_straight_and_takes_the_place_of_a_long_way(open_editor, tmp_path):
    region = roads_km([(0, 0), (0, 40), (60, 40), (60, 0)]), towns_km(Hub=(0, 0), East=(60, 0))
    editor = open_editor(design_folder(tmp_path, *region))
    design = editor.do("keep_line", points=[km(0, 0), km(25, 0), km(60, 0)], follows_roads=True, leeway_m=500)
    assert set(design.trenches["kind"]) == {"gap"} and design.summary()["trench_km"] == pytest.approx(60, rel=0.01)


def test_a_shelter_is_moved_on_to_the_trench_that_was_pointed_at(editor):
    shelter = editor.shown.shelters.query("community.isna()")["id"].item()
    moved = editor.do("place_shelter", shelter=shelter, to=km(41.5, 1), leeway_m=2000).shelters
    (point,) = moved.query("community.isna()").geometry
    assert point.distance(shapely.Point(km(41.5, 0))) < 1e-6


def test_a_guessed_hub_stays_beside_a_new_one_and_can_then_cease_to_be_one(open_editor, tmp_path):
    region = roads_km([(0, 0), (30, 0)]), towns_km({"population": [900, 5]}, West=(0, 0), East=(30, 0))
    editor = open_editor(design_folder(tmp_path, *region, {"communities.hub": None}))
    assert editor.do("change_community", community="C2", columns={"population": 5000}).hubs == ["C1"]
    assert editor.do("change_community", community="C2", columns={"hub": True}).hubs == ["C1", "C2"]
    assert editor.do("change_community", community="C1", columns={"hub": False}).hubs == ["C2"]


def test_routes_that_pass_a_new_hub_end_there(editor):
    editor.do("change_community", community="C3", columns={"backbone": True})
    design = editor.do("change_community", community="C3", columns={"hub": True})
    assert [route["to"] for route in design.routes] == ["C3"] and not trench_at(design, 20, 0)


def test_a_community_that_is_nearer_to_a_new_hub_turns_to_it(open_editor, tmp_path):
    towns = towns_km(Hub=(0, 0), First=(5, 0), Second=(45, 0), End=(50, 0))
    editor = open_editor(design_folder(tmp_path, roads_km([(0, 0), (50, 0)]), towns))
    editor.do("keep_line", points=[km(0, 0), km(50, 0)], follows_roads=True, leeway_m=0)
    design = editor.do("change_community", community="C4", columns={"hub": True})
    assert {route["from"]: route["to"] for route in design.routes} == {"C2": "C1", "C3": "C4"}


def test_a_budget_leaves_out_all_but_the_required_and_can_be_lifted(editor):
    editor.do("change_community", community="C3", columns={"required": True})
    limited = editor.do("change_prices", texts={"budget": "1.8M", "costs.shelter": "100,000"})
    assert by_name(limited)["connected"].to_dict() == {"Hub": True, "East": False, "South": True}
    assert editor.notes[-1] == "Budget: 1.8M. Shelter: 100000"
    assert len(editor.do("change_prices", texts={"budget": "2M; 2M"}).summary()["phases"]) == 2
    assert editor.do("change_prices", texts={"budget": ""}).config.budget.limit is None


@pytest.mark.parametrize(
    ("what", "fields", "words"),
    [
        ("add_community", {"name": "Far", "at": km(50, 90)}, "be connected. Too far from any road.* Keep a line"),
        ("add_community", {"name": " east", "at": km(50, 9)}, "There is a community called east already"),
        ("remove_community", {"community": "C1"}, "Hub is a hub"),
        ("change_community", {"community": "C1", "columns": {"hub": False}}, "Hub is the only hub"),
        ("forbid_shelter", {"shelter": "S1"}, "forbids the shelter that Hub must have"),
        ("place_shelter", {"shelter": "S2", "to": km(45, 9), "leeway_m": 100}, "No route would stop at a shelter"),
        ("forbid_trench", {"trench": "T99"}, "The design has no T99"),
        ("forbid_area", {"points": [km(1, 1)] * 3}, "That area has no size"),
        ("reroute", {"trench": "T1", "to": km(0, -10)}, "No other road leads through there"),
        ("change_prices", {"texts": {"budget": "10"}}, "The budget of .10 is too small"),
        ("change_prices", {"texts": {"budget": "much"}}, "^Budget: should be a number"),
        ("change_prices", {"texts": {"roads.source": "other.gpkg"}}, "does not change roads.source"),
        ("release_trench", {"id": "T1"}, "No edit keeps T1"),
        ("undo", {}, "nothing to undo"),
    ],
)
def test_what_cannot_work_says_why_and_changes_nothing(editor, what, fields, words):
    history = editor.history
    with pytest.raises(FibreplanError, match=words):
        editor.do(what, **fields)
    assert editor.history == history


def test_protection_that_would_put_a_community_beyond_the_budget_is_refused(editor):
    editor.do("change_prices", texts={"budget": "4M"})
    with pytest.raises(FibreplanError, match="With a second route, East would not be worth its cost"):
        editor.do("change_community", community="C2", columns={"protect": True})


def test_protection_that_no_road_allows_is_refused(open_editor, tmp_path):
    editor = open_editor(design_folder(tmp_path, roads_km([(0, 0), (30, 0)]), towns_km(Hub=(0, 0), End=(30, 0))))
    with pytest.raises(FibreplanError, match="No second way leads to End"):
        editor.do("change_community", community="C2", columns={"protect": True})


@pytest.mark.parametrize(
    ("features", "money"),
    [
        (["protection", "tiers", "leases", "joins", "max_detour"], {}),
        (["outage", "cores", "radio", "modern"], {"budget.total": 9e6}),
    ],
)
def test_after_any_edits_the_saved_design_passes_check_and_a_run_gives_it_again(open_editor, tmp_path, features, money):
    region = Invented(3, tmp_path, features)
    editor = open_editor(design_folder(tmp_path, region.roads, region.towns, region.settings(money)))
    random = np.random.default_rng(1)
    while len(editor.history.states) < 8:
        what, fields = random_command(editor, random)
        try:
            editor.do(what, **fields)
        except FibreplanError as error:
            assert "bug" not in str(error)
    saved = editor.do("save")
    moved = editor.folder.rename(tmp_path / "moved")
    again = plan(moved / "config.toml")
    assert check_design(moved) == []
    assert again.routes == saved.routes and again.summary()["cost"] == saved.summary()["cost"]


def test_a_budget_far_below_a_design_with_second_routes_is_met(open_editor, tmp_path):
    region = Invented(3, tmp_path, ["outage", "tiers"])
    editor = open_editor(design_folder(tmp_path, region.roads, region.towns, region.settings()))
    budget = round(0.6 * editor.shown.summary()["cost"]["total"])
    assert editor.do("change_prices", texts={"budget": str(budget)}).summary()["cost"]["total"] <= budget
