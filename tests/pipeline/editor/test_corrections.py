"""What each correction does to the ladder's design, and what is refused."""

import numpy as np
import pytest
import shapely

from fibreplan.pipeline import FibreplanError, check_design, plan
from support.editing import design_folder, random_command
from support.invented import Invented
from support.regions import by_name, km, roads_km, towns_km


def trench_at(design, x, y):
    """The id of the trench that passes a point, or None."""
    return next(iter(design.trenches[design.trenches.intersects(shapely.Point(km(x, y)).buffer(1e-4))]["id"]), None)


def test_a_trench_that_is_dragged_takes_that_road_and_the_rest_stays(editor):
    before = editor.shown
    after = editor.do("reroute", trench=trench_at(before, 80, 0), to=km(80, 21))
    assert not trench_at(after, 80, 0) and after.trenches.query("status == 'kept'")["strands_used"].min() > 0
    assert after.summary()["trench_km"] - before.summary()["trench_km"] == pytest.approx(40, abs=0.1)
    assert trench_at(after, 50, -5) == trench_at(before, 50, -5)


def test_a_line_to_keep_follows_the_roads_or_is_dug_as_drawn(editor):
    points = [km(0.5, 1), km(50, 19.5)]
    along = editor.do("keep_line", points=points, follows_roads=True, leeway_m=2000).trenches.query("status == 'kept'")
    editor.do("undo")
    across = editor.do("keep_line", points=points, follows_roads=False, leeway_m=0).trenches.query("status == 'kept'")
    assert set(along["kind"]) == {"road"} and along["length_m"].sum() == pytest.approx(69_000, abs=600)
    assert across.query("kind == 'gap'")["length_m"].sum() == pytest.approx(52_840, abs=100)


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


def test_a_budget_leaves_out_all_but_the_required_and_can_be_lifted(editor):
    editor.do("change_community", community="C3", columns={"required": True})
    limited = editor.do("change_prices", texts={"budget": "1.8M", "costs.shelter": "100,000"})
    assert by_name(limited)["connected"].to_dict() == {"Hub": True, "East": False, "South": True}
    assert editor.notes[-1] == "Budget: 1,800,000. Shelter: 100000"
    assert len(editor.do("change_prices", texts={"budget": "2M; 2M"}).summary()["phases"]) == 2
    assert editor.do("change_prices", texts={"budget": ""}).config.budget.limit is None


@pytest.mark.parametrize(
    ("what", "fields", "words"),
    [
        ("add_community", {"name": "Far", "at": km(50, 90)}, "Far could not be connected. Too far from any road"),
        ("add_community", {"name": " east", "at": km(50, 9)}, "There is a community called east already"),
        ("remove_community", {"community": "C1"}, "Hub is a hub"),
        ("change_community", {"community": "C1", "columns": {"hub": False}}, "Hub is the only hub"),
        ("forbid_shelter", {"shelter": "S1"}, "forbids the shelter that Hub must have"),
        ("forbid_trench", {"trench": "T99"}, "The design has no T99"),
        ("forbid_area", {"points": [km(1, 1)] * 3}, "That area has no size"),
        ("reroute", {"trench": "T1", "to": km(0, -10)}, "No other road leads through there"),
        ("change_prices", {"texts": {"budget": "10"}}, "The budget of .10 is too small"),
        ("change_prices", {"texts": {"budget": "much"}}, "^Budget: should be a number"),
        ("change_prices", {"texts": {"roads.source": "other.gpkg"}}, "does not change roads.source"),
        ("undo", {}, "nothing to undo"),
    ],
)
def test_what_cannot_work_says_why_and_changes_nothing(editor, what, fields, words):
    history = editor.history
    with pytest.raises(FibreplanError, match=words):
        editor.do(what, **fields)
    assert editor.history == history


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
