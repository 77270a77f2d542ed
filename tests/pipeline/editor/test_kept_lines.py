"""Keeping a line in the editor, and releasing it."""

import re

import geopandas as gpd
import pytest
import shapely

from fibreplan.pipeline import FibreplanError
from support.editing import design_folder, trench_at
from support.regions import km, ladder_region, roads_km, saved_as, towns_km


def kept_m(design):
    return design.trenches.query("status == 'kept'")["length_m"].sum()


def line_km(*points):
    return shapely.LineString([km(*point) for point in points])


def keeping(folder, *shapes):
    edits = gpd.GeoDataFrame({"action": ["keep"] * len(shapes)}, geometry=[*shapes], crs=4326)
    return {"design.edits": saved_as(edits, folder / "edits.gpkg")}


def test_a_trench_is_kept_and_released_with_its_stretch_past_a_shelter(open_editor, tmp_path):
    towns = towns_km(Hub=(0, 0), Near=(10, 0), Far=(130, 0))
    editor = open_editor(design_folder(tmp_path, roads_km([(0, 0), (130, 0)]), towns))
    kept = editor.do("keep_trench", trench=trench_at(editor.shown, 120, 0)).trenches.query("status == 'kept'")
    assert len(kept) == 2 and kept["length_m"].sum() == pytest.approx(120_000, rel=0.01)
    editor.do("release_trench", id=kept["id"].iloc[0])
    assert editor.notes == []


def test_a_trench_that_is_released_goes_and_the_rest_of_its_line_stays(editor):
    editor.do("keep_line", points=[km(0, 0), km(0, 20), km(8, 20)], follows_roads=True, leeway_m=500)
    editor.do("add_community", name="Corner", at=km(0, 20))
    design = editor.do("release_trench", id=trench_at(editor.shown, 4, 20))
    assert not trench_at(design, 4, 20) and len(editor.notes) == 2
    assert design.trenches.query("status == 'kept'")["length_m"].tolist() == pytest.approx([20_000], rel=0.01)
    design = editor.do("release_trench", id=trench_at(design, 0, 10))
    assert trench_at(design, 0, 10) and editor.notes == ["Add Corner"]


def test_a_drop_that_is_kept_is_not_dug_a_second_time(open_editor, tmp_path):
    editor = open_editor(design_folder(tmp_path, roads_km([(0, 0), (30, 0)]), towns_km(Hub=(0, 0), Off=(30, 9))))
    before = editor.shown
    after = editor.do("keep_trench", trench=before.trenches.query("kind == 'drop'")["id"].item())
    assert after.summary()["cost"] == pytest.approx(before.summary()["cost"], abs=1)
    assert {*after.trenches["id"]} == {*before.trenches["id"]}
    again = editor.do("keep_line", points=[km(0, 0), km(30, 9)], follows_roads=True, leeway_m=300)
    assert again.summary()["cost"] == pytest.approx(before.summary()["cost"], abs=1)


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


def test_a_line_through_a_click_off_the_road_goes_straight_and_takes_the_place_of_a_long_way(open_editor, tmp_path):
    region = roads_km([(0, 0), (0, 40), (60, 40), (60, 0)]), towns_km(Hub=(0, 0), East=(60, 0))
    editor = open_editor(design_folder(tmp_path, *region))
    design = editor.do("keep_line", points=[km(0, 0), km(25, 0), km(60, 0)], follows_roads=True, leeway_m=500)
    assert set(design.trenches["kind"]) == {"gap"} and design.summary()["trench_km"] == pytest.approx(60, rel=0.01)


@pytest.mark.parametrize(
    ("roads", "remote", "dug_m"),
    [([[(0, 0), (200, 0)]], (180, 32), 32_000), ([[(0, 0), (30, 0)], [(28, 70), (32, 70)]], (30, 50), 50_000)],
    ids=["a long way off", "nearer to an isolated road"],
)
def test_a_line_reaches_a_remote_community_from_the_nearest_road_that_leads_there(
    open_editor, tmp_path, roads, remote, dug_m
):
    editor = open_editor(design_folder(tmp_path, roads_km(*roads), towns_km(Hub=(0, 0), Near=(20, 0), Remote=remote)))
    design = editor.do("keep_line", points=[km(0, 0), km(*remote)], follows_roads=True, leeway_m=500)
    assert design.communities["connected"].all()
    assert design.trenches.query("kind == 'gap'")["length_m"].sum() == pytest.approx(dug_m, rel=0.01)


@pytest.mark.parametrize(("turn", "metres"), [((40, 0), 60_000), ((3, 0), 20_000)], ids=["far", "just past a junction"])
def test_a_line_goes_up_a_road_and_back_only_to_a_click_that_is_well_along_it(editor, turn, metres):
    points = [km(0, 20), km(*turn), km(0, 0)]
    assert kept_m(editor.do("keep_line", points=points, follows_roads=True, leeway_m=4000)) == pytest.approx(
        metres, rel=0.01
    )


def test_a_line_may_end_where_every_road_is_forbidden(open_editor, tmp_path):
    roads = roads_km([(0, 0), (300, 0)], [(0, 0), (0, 150), (300, 150), (300, 0)])
    editor = open_editor(design_folder(tmp_path, roads, towns_km(Hub=(0, 0), East=(300, 0))))
    editor.do("forbid_area", points=[km(50, -5), km(250, -5), km(250, 5), km(50, 5)])
    design = editor.do("keep_line", points=[km(0, 20), km(150, 20)], follows_roads=False, leeway_m=500)
    assert kept_m(design) == pytest.approx(150_000, rel=0.01)


def test_what_two_edits_keep_off_the_road_is_dug_once(open_editor, tmp_path):
    shapes = line_km((10, 0), (10, -20)), line_km((10, -5), (10, -30)), line_km((10, 0), (11, -20))
    design = open_editor(design_folder(tmp_path, *ladder_region(), keeping(tmp_path, *shapes))).shown
    assert kept_m(design) == pytest.approx(50_025, rel=0.002)


def test_what_a_rough_file_keeps_is_released_and_what_only_meets_it_stays(open_editor, tmp_path):
    shapes = line_km((49.9, 0), (50.1, 20)), line_km((30, 20.1), (70, 20.1)), shapely.Point(km(20, 0.1))
    editor = open_editor(design_folder(tmp_path, *ladder_region(), keeping(tmp_path, *shapes)))
    editor.do("keep_line", points=[km(50, 0), km(50, 20), km(0, 20), km(0, 0)], follows_roads=True, leeway_m=50)
    design = editor.do("release_trench", id=trench_at(editor.shown, 50, 10))
    assert kept_m(design) == pytest.approx(90_000, abs=150)
    editor.do("release_shelter", id=editor.shown.shelters.query("kept")["id"].item())
    assert [note.endswith("(partly released)") for note in editor.notes] == [False, True]


def test_what_design_keep_holds_is_not_released_at_the_cost_of_an_edit_beside_it(open_editor, tmp_path):
    held = gpd.GeoDataFrame(geometry=[line_km((50, 0), (50, 20)), shapely.Point(km(20, 0))], crs=4326)
    settings = keeping(tmp_path, line_km((30, 20), (70, 20)), shapely.Point(km(20.25, 0)))
    settings["design.keep"] = saved_as(held, tmp_path / "held.gpkg")
    editor = open_editor(design_folder(tmp_path, *ladder_region(), settings))
    shelters = editor.shown.shelters
    shelter = shelters["id"][shelters.intersects(held.geometry[1].buffer(1e-4))].item()
    for what, name in (("release_trench", trench_at(editor.shown, 50, 10)), ("release_shelter", shelter)):
        with pytest.raises(FibreplanError, match=f"No edit keeps {name}"):
            editor.do(what, id=name)
