"""Undo, versions and saving, and what is left after the editor has ended."""

import json
import threading

import geopandas as gpd
import pytest
import shapely

from fibreplan.pipeline import Design, FibreplanError, InputError, check_design, plan
from fibreplan.pipeline.editor import folder as saving
from fibreplan.pipeline.editor import history
from fibreplan.pipeline.editor.commands import Order
from fibreplan.pipeline.editor.session import ConflictError
from fibreplan.pipeline.editor.view import page_update
from support.editing import design_folder
from support.regions import km, ladder_region, saved_as

PASS = [km(70, -1), km(80, -1), km(75, 1)]


def total(design):
    return design.summary()["cost"]["total"]


def test_undo_redo_and_versions_give_back_the_very_designs(editor):
    first = editor.shown
    closed = editor.do("forbid_area", points=PASS)
    editor.do("name_version", name="Closed")
    assert editor.do("undo").routes == first.routes != closed.routes == editor.do("redo").routes
    assert editor.do("open_version", name="Before editing").routes == first.routes and editor.notes == []
    editor.do("remove_community", community="C3")
    assert editor.do("open_version", name="Closed").routes == closed.routes
    assert editor.notes == ["No digging in an area near East"]
    editor.do("delete_version", name="Closed")
    assert list(editor.history.versions) == ["Before editing"]


def test_an_edit_that_is_taken_out_is_as_if_never_made(editor):
    only_added = editor.do("add_community", name="New", at=km(20, 3))
    editor.do("undo")
    editor.do("forbid_area", points=PASS)
    editor.do("add_community", name="New", at=km(20, 3))
    assert total(editor.do("take_out", number=1)) == total(only_added) and editor.notes == ["Add New"]
    change = page_update(editor)["editor"]["change"]
    assert change["title"] == "Taken out: No digging in an area near East"
    assert change["figures"][1]["cost"] < change["figures"][0]["cost"]


def test_later_edits_of_the_same_community_do_not_keep_one_in_force(editor):
    editor.do("add_community", name="Mill", at=km(20, 3))
    editor.do("change_community", community="C2", to=km(100, 20), columns={"hub": True})
    editor.do("change_community", community="C4", columns={"demand_gbps": 3})
    editor.do("change_community", community="C2", columns={"population": 7})
    editor.do("take_out", number=2)
    design = editor.do("take_out", number=1)
    assert editor.history.current.title == "Taken out: Add Mill, and with it Mill: 3 Gbps"
    assert design.communities["population"].tolist() == [9000, 7, 70] and design.hubs == ["C1"]
    assert design.communities.geometry[1] == shapely.Point(km(100, 0))


def test_a_longer_search_proves_a_bound_and_can_be_stopped(editor):
    edited = editor.do("forbid_area", points=PASS)
    search = threading.Thread(target=editor.do, args=("search",), kwargs={"seconds": 3600})
    search.start()
    while search.is_alive() and not (editor.job and editor.job.report.best):
        search.join(0.01)
    editor.interrupt()
    search.join()
    assert editor.history.current.title.startswith("A search of") and total(editor.shown) <= total(edited)
    assert editor.do("search", seconds=0.5).summary()["total"]["lower_bound"] > 0


def test_a_page_that_has_missed_a_change_is_refused(editor):
    stale = Order(revision=editor.history.revision, command={"do": "remove_community", "community": "C2"})
    editor.do("remove_community", community="C3")
    with pytest.raises(ConflictError, match="another tab"):
        editor.carry_out(stale)


def test_one_editor_at_a_time_and_the_next_goes_on_where_it_ended(open_editor, editor, ladder):
    closed = editor.do("forbid_area", points=PASS)
    with pytest.raises(InputError, match="open in another editor"):
        open_editor(ladder)
    editor.close()
    assert total(Design.load(ladder)) < total(closed)
    again = open_editor(ladder)
    assert again.shown.routes == closed.routes and total(again.do("undo")) == total(Design.load(ladder))


def test_old_designs_are_deleted_but_not_those_of_versions(editor, monkeypatch):
    monkeypatch.setattr(history, "MOST_UNDOS", 1)
    first = total(editor.shown)
    for number in range(3):
        editor.do("change_prices", texts={"costs.shelter": str(number)})
        editor.do("open_version", name="Before editing")
    assert len(list(editor.folder.glob("editor/history/*.zip"))) == 2 and total(editor.shown) == first


def test_a_save_that_fails_leaves_the_folder_as_it_was(editor, ladder, monkeypatch):
    editor.do("forbid_area", points=PASS)
    monkeypatch.setattr(saving, "_edits_text", lambda _: ladder.read_text())
    with pytest.raises(InputError, match="is as it was"):
        editor.do("save")
    assert check_design(ladder) == [] and Design.load(ladder).config.design.edits is None


def test_a_design_that_a_run_has_written_meanwhile_is_kept_as_a_version(editor, ladder):
    editor.do("forbid_area", points=PASS)
    cheap = plan(ladder / "config.toml", settings={"costs.shelter": 1})
    cheap.save(ladder)
    editor.do("save")
    assert total(editor.do("open_version", name="Written outside the editor")) == total(cheap)


def test_after_a_run_into_the_folder_both_designs_are_versions(open_editor, editor, ladder):
    closed = editor.do("forbid_area", points=PASS)
    editor.close()
    cheap = plan(ladder / "config.toml", settings={"costs.shelter": 1})
    again = open_editor(cheap.save(ladder))
    assert "has changed since" in again.history.notice
    totals = [total(again.design(state.design)) for state in again.history.versions.values()]
    assert totals[1:] == [total(closed), total(cheap)]


def test_inputs_that_change_are_heeded_on_saving_and_never_lock_the_planner_out(open_editor, tmp_path):
    roads, towns = ladder_region()
    editor = open_editor(design_folder(tmp_path, roads, towns))
    editor.do("forbid_area", points=PASS)
    saved_as(roads.drop(index=1), tmp_path / "roads.gpkg")
    editor.do("save")
    assert check_design(editor.folder) == []
    editor.do("remove_community", community="C3")
    editor.close()
    saved_as(towns.replace({"South": "Sud"}), tmp_path / "towns.gpkg")
    again = open_editor(editor.folder)
    assert 'no community is called "South"' in again.history.notice
    assert again.do("take_out", number=2).communities["name"][2] == "Sud" and not again.history.notice


def test_edits_that_were_added_in_qgis_are_taken_up(open_editor, editor, ladder):
    editor.do("forbid_area", points=PASS)
    editor.do("save")
    editor.close()
    edits = json.loads((ladder / "editor/edits.geojson").read_text("utf-8"))
    edits["features"].append({"type": "Feature", "properties": {"action": "remove", "name": "South"}, "geometry": None})
    (ladder / "editor/edits.geojson").write_text(json.dumps(edits), "utf-8")
    again = open_editor(ladder)
    assert again.notes == ["No digging in an area near East", "Remove South (feature 2)"]
    assert again.history.current.title == "Fit the design to its inputs"
    assert again.shown.communities["connected"].tolist() == [True, True, False]


def test_a_file_of_the_planners_own_edits_is_listed_and_left_alone(open_editor, tmp_path):
    own = gpd.GeoDataFrame({"action": ["avoid"], "why": ["rock"]}, geometry=[shapely.Polygon(PASS)], crs=4326)
    path = saved_as(own, tmp_path / "mine.geojson")
    text = path.read_bytes()
    editor = open_editor(design_folder(tmp_path, *ladder_region(), {"design.edits": path}))
    editor.do("remove_community", community="C3")
    editor.do("save")
    assert path.read_bytes() == text and check_design(editor.folder) == []
    assert gpd.read_file(editor.folder / "editor/edits.geojson")["why"][0] == "rock"


def test_what_cannot_be_edited_says_why(open_editor, saved_design, tmp_path):
    with pytest.raises(InputError, match="made from roads in memory"):
        open_editor(saved_design)
    with pytest.raises(InputError, match="not a whole design"):
        open_editor(tmp_path)
    assert not (tmp_path / "editor").exists() and not (saved_design / "editor").exists()


def test_a_folder_of_the_users_own_and_a_damaged_history_are_named(open_editor, ladder):
    (ladder / "editor").mkdir()
    (ladder / "editor/notes.txt").touch()
    with pytest.raises(InputError, match="holds something else"):
        open_editor(ladder)
    (ladder / "editor/history").mkdir()
    (ladder / "editor/history/history.json").write_text("{")
    with pytest.raises(FibreplanError, match=r"history.json is damaged.*delete"):
        open_editor(ladder)
