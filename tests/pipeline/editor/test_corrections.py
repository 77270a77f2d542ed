"""What each correction does to the ladder's design, and what is refused."""

import numpy as np
import pytest
import shapely

from fibreplan.pipeline import FibreplanError, check_design, plan
from support.editing import design_folder, random_command, trench_at
from support.invented import Invented
from support.regions import by_name, km, roads_km, saved_as, towns_km


def test_a_trench_that_is_dragged_takes_that_road_and_the_rest_stays(editor):
    before = editor.shown
    after = editor.do("reroute", trench=trench_at(before, 80, 0), to=km(80, 21))
    assert not trench_at(after, 80, 0) and after.trenches.query("status == 'kept'")["strands_used"].min() > 0
    assert after.summary()["trench_km"] - before.summary()["trench_km"] == pytest.approx(40, abs=0.1)
    assert trench_at(after, 50, -5) == trench_at(before, 50, -5)


def test_a_limit_on_rings_is_set_and_lifted(editor):
    key = "protection.max_ring_km"
    assert editor.do("change_prices", texts={key: "500"}).config.protection.max_ring_km == 500
    assert editor.do("change_prices", texts={key: " "}).config.protection.max_ring_km is None
    assert editor.notes == ["Longest ring, km: 500", "Longest ring, km: none"]


def test_the_ring_of_one_community_is_shortened_and_its_limit_lifted(open_editor, tmp_path):
    roads = roads_km([(0, 0), (20, 0), (60, 0), (60, 30), (20, 30), (0, 30), (0, 0)], [(20, 0), (20, 30)])
    towns = towns_km({"protect": [False, True, True]}, Hub=(0, 0), Town=(20, 0), Far=(60, 15))
    editor = open_editor(design_folder(tmp_path, roads, towns, {"communities.max_drop_km": 0.1}))
    design = editor.do("change_community", community="C2", columns={"max_ring_km": 120})
    assert trench_at(design, 20, 15) and editor.notes == ["Town: a ring of at most 120 km"]
    editor.do("save")
    assert check_design(editor.folder) == [] and plan(editor.folder / "config.toml").routes == design.routes
    assert "max_ring_km" not in editor.do("change_community", community="C2", columns={"max_ring_km": 0}).communities


def test_a_ring_that_is_beyond_its_limit_takes_a_line_that_is_kept_for_it(open_editor, tmp_path):
    roads = roads_km([(0, 0), (20, 0), (60, 0), (60, 30), (0, 30), (0, 0)])
    towns = towns_km({"protect": [0, 1, 1], "max_ring_km": [None, 120, None]}, Hub=(0, 0), Town=(20, 0), Far=(60, 15))
    editor = open_editor(design_folder(tmp_path, roads, towns, {"communities.max_drop_km": 0.1}))
    assert editor.shown.routes[0]["backup"]["waived"] == ["max_ring_km"]
    design = editor.do("keep_line", points=[km(20, 0), km(20, 30)], follows_roads=False, leeway_m=50)
    assert "waived" not in design.routes[0]["backup"]


def test_a_limit_on_detours_shortens_a_route(open_editor, tmp_path):
    roads = roads_km([(0, 0), (0, 30), (20, 30), (40, 30), (40, 0), (0, 0)])
    towns = towns_km(Hub=(0, 0), First=(0, 30), Second=(20, 30), Third=(40, 30), Last=(40, 0))
    editor = open_editor(design_folder(tmp_path, roads, towns))
    assert by_name(editor.shown)["route_km"]["Last"] > 99
    assert by_name(editor.do("change_prices", texts={"design.max_detour": "1.5"}))["route_km"]["Last"] < 41


def test_a_spur_that_is_dragged_on_to_another_branch_digs_no_short_cut_back(open_editor, tmp_path):
    branches = [(0, 0), (0, 50), (10, 50), (10, 60)], [(0, 0), (20, 0), (20, 50)]
    roads = roads_km(*branches, [(10, 60), (20, 60), (20, 50)], [(10, 50), (20, 50)])
    towns = towns_km(Hub=(0, 0), West=(10, 50), End=(10, 60), East=(20, 50), Corner=(20, 0), Middle=(20, 45))
    kept = {"design.keep": saved_as(roads_km(*branches), tmp_path / "kept.gpkg")}
    editor = open_editor(design_folder(tmp_path, roads, towns, kept))
    after = editor.do("reroute", trench=trench_at(editor.shown, 10, 55), to=km(20, 59))
    assert trench_at(after, 20, 55) and not trench_at(after, 10, 55) and not trench_at(after, 15, 50)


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
