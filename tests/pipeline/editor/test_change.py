"""What the planner is told of a change."""

import pytest

from fibreplan.pipeline.editor.news import grown
from fibreplan.pipeline.editor.view import page_update
from support.editing import design_folder
from support.regions import km, roads_km, towns_km


def told(editor):
    return page_update(editor)["editor"]["change"]


def test_the_planner_is_told_who_is_less_protected(editor):
    editor.do("change_community", community="C2", columns={"protect": True})
    editor.do("forbid_area", points=[km(70, 15), km(80, 15), km(75, 25)])
    ((_, name, how),) = told(editor)["weakened"]
    assert (name, how) == ("East", "Its two routes share 50.0 km, not 0 m")


def test_a_community_is_not_taken_for_another_whose_id_it_gets(editor):
    editor.do("add_community", name="A", at=km(50, 20), columns={"protect": True})
    editor.do("add_community", name="B", at=km(0, -10))
    editor.do("take_out", number=1)
    assert told(editor)["weakened"] == []


def test_a_shelter_that_moves_is_one_change_and_two_far_apart_are_two(editor):
    def changes():
        return [own["shelters"] for own in told(editor)["differences"]["changes"]]

    shelter = editor.shown.shelters.query("community.isna()").iloc[0]
    editor.do("place_shelter", shelter=shelter["id"], to=km(41.5, 0), leeway_m=100)
    assert changes() == [0]
    editor.do("place_shelter", to=km(90, 0), leeway_m=100)
    editor.do("name_version", name="East")
    editor.do("undo")
    editor.do("place_shelter", to=km(10, 0), leeway_m=100)
    editor.do("open_version", name="East")
    assert sorted(changes()) == [-1, 1]


def test_a_warning_names_only_the_routes_that_the_edit_made_worse(open_editor, tmp_path):
    roads = roads_km([(0, 0), (30, 0), (30, 20), (0, 20), (0, 0)], [(30, 0), (40, 0)], [(30, 20), (35, 20)])
    towns = towns_km({"protect": [False, True, False]}, Hub=(0, 0), Long=(40, 0), Short=(35, 20))
    editor = open_editor(design_folder(tmp_path, roads, towns, {"communities.max_drop_km": 0.1}))
    editor.do("change_community", community="C3", columns={"protect": True})
    (warning,) = told(editor)["warnings"]
    assert "1 protected community share a stretch, for want of a separate way: Short (5." in warning
    editor.do("undo")
    assert told(editor)["warnings"] == []


def test_what_a_change_leaves_as_it_was_is_not_warned_of_again_though_names_repeat(open_editor, tmp_path):
    roads = roads_km([(0, 0), (30, 0), (30, 20), (0, 20), (0, 0)], [(30, 0), (40, 0)], [(30, 20), (35, 20)])
    towns = towns_km({"protect": [False, True, True]}, Hub=(0, 0), Long=(40, 0), Short=(35, 20))
    towns["name"] = ["Hub", "Mill", "Mill"]
    editor = open_editor(design_folder(tmp_path, roads, towns, {"communities.max_drop_km": 0.1}))
    assert "Mill (10.0 km), Mill (5.0 km)" in editor.shown.summary()["warnings"][-1]
    editor.do("change_prices", texts={"design.max_detour": "50"})
    assert told(editor)["warnings"] == []


def test_a_route_that_grows_only_just_too_long_is_warned_of(open_editor, tmp_path):
    roads = roads_km([(0, 0), (0, 38), (40, 38), (40, 0), (0, 0)], [(0, 38), (20, 50), (40, 38)])
    towns = towns_km(Hub=(0, 0), A=(0, 19), B=(0, 38), Moved=(20, 38), C=(40, 38), D=(40, 19), Last=(40, 0))
    editor = open_editor(design_folder(tmp_path, roads, towns))
    editor.do("change_community", community="C4", to=km(20, 50))
    assert told(editor)["warnings"][0].startswith("1 route is over 3 times as long as the shortest way: Last (122.")


def test_a_limit_that_is_lifted_or_cannot_be_met_is_warned_of_though_no_route_is_longer(open_editor, tmp_path):
    roads = roads_km([(0, 0), (20, 0)], [(0, 0), (0, 90), (20, 90), (20, 0)])
    towns = towns_km({"protect": [False, True]}, Hub=(0, 0), Town=(20, 0))
    editor = open_editor(design_folder(tmp_path, roads, towns))
    editor.do("change_prices", texts={"protection.max_ring_km": "100"})
    assert 'No ring within "Longest ring, km"' in told(editor)["warnings"][0]
    assert "Town (22" in told(editor)["warnings"][0]
    editor.do("undo")
    assert 'Set "Longest ring, km" on a community' in told(editor)["warnings"][0]


def test_a_community_that_is_left_out_is_named_once(open_editor, tmp_path):
    editor = open_editor(design_folder(tmp_path, roads_km([(0, 0), (90, 0)]), towns_km(Hub=(0, 0), End=(90, 0))))
    editor.do("forbid_area", points=[km(5, -5), km(85, -5), km(85, 5), km(5, 5)])
    change = told(editor)
    assert [name for _, name, _ in change["lost"]] == ["End"]
    assert not any("End" in warning for warning in change["warnings"])


@pytest.mark.parametrize(
    ("warning", "is_new"),
    [
        ("2 hops lose more than the optics allow: B to C (31 dB), C to D (30 dB).", False),
        ("1 hop loses more than the optics allow: A to B (29 dB).", False),
        ("3 hops lose more than the optics allow: A to B (29 dB), B to C (31 dB), C to D (30 dB).", True),
        ("400 m of the kept lines is dug and cabled, but carries no route: T2 (A spur).", False),
        ("1.2 km of the kept lines is dug and cabled, but carries no route: T2 (A spur).", True),
        ("Lines enter an area to avoid: Edit, number 1 runs 900 m; Edit, number 2 runs 500 m.", True),
        ("No route stops at 1 kept shelter: S1.", True),
    ],
)
def test_another_warning_is_new_only_if_it_is_of_another_kind_or_has_grown(warning, is_new):
    before = [
        "2 hops lose more than the optics allow: A to B (29 dB), B to C (31 dB).",
        "900 m of the kept lines is dug and cabled, but carries no route: T1 (B spur).",
        "Lines enter an area to avoid: Edit, number 1 runs 900 m.",
    ]
    assert grown(before, [warning]) == [warning] * is_new
