"""The editor in a real browser, against the real server."""

import http.client
import json
import re
import subprocess
import sys
import threading
from pathlib import Path
from urllib.parse import urlsplit

import pypdfium2
import pytest

from fibreplan.pipeline import Design, check_design
from fibreplan.pipeline.editor.server import Server
from support.editing import Editor
from support.regions import km

ADDED = "#3ddc84"
REMOVED = "#ff7a2e"


@pytest.fixture
def served(ladder):
    server = Server(0)
    editor = Editor(ladder)
    threading.Thread(target=server.serve, args=(editor,), daemon=True).start()
    yield server.address, editor
    editor.close()
    server.close()


@pytest.fixture
def view(visit, served):
    return visit(served[0])


def press(view, name):
    view.page.get_by_role("button", name=name, exact=True).click()


def outcome(view):
    """Wait for a command to end, and read what the page says of it."""
    view.page.wait_for_selector("#activity", state="hidden", timeout=120_000)
    return view.text("#refusal" if view.page.is_visible("#refusal") else "#change")


def test_a_trench_is_dragged_undone_redone_and_saved(view, ladder):
    view.click(km(80, 0))
    view.page.mouse.move(*view.pixels(km(80, 0)))
    view.page.mouse.down()
    view.page.mouse.move(*view.pixels(km(80, 20)), steps=3)
    view.page.mouse.up()
    assert re.match(
        r"Move .*East to the road near East \+\$\S+ total, before allowances \+0 people served \+", outcome(view)
    )
    assert [view.colour_at(km(80, y), "change") for y in (0, 20)] == [REMOVED, ADDED]
    view.page.keyboard.press("Control+z")
    assert outcome(view).startswith("Undone: Move") and view.colour_at(km(80, 0)) and not view.colour_at(km(80, 20))
    press(view, "Redo")
    assert outcome(view).startswith("Redone") and "Not saved yet" in view.text(".desk")
    press(view, "Save")
    view.page.get_by_text("Saved", exact=True).wait_for(timeout=60_000)
    assert Design.load(ladder).summary()["trench_km"] == pytest.approx(150, abs=0.1) and check_design(ladder) == []


def test_the_view_widens_to_a_change_that_lies_outside_it(view):
    view.look_at(km(80, 0))
    view.click(km(80, 0))
    is_in_view = "([lon, lat]) => fibreplan.map.getBounds().contains([lat, lon])"
    assert not view.page.evaluate(is_in_view, km(55, 20))
    press(view, "Forbid")
    assert outcome(view).startswith("Forbid trench")
    assert all(view.page.evaluate(is_in_view, km(*place)) for place in ((55, 20), (80, 0)))


def test_it_works_by_keyboard_alone_and_names_stay_text(view, served):
    name = "</script><i id=x>{{ a b }}"
    keys = view.page.keyboard
    view.look_at(km(25, 4))
    view.page.get_by_role("button", name="Add a community").focus()
    keys.press("Enter")
    keys.press("Enter")
    keys.type(name)
    keys.press("Tab")
    keys.type("300\n")
    assert outcome(view).startswith(f"Add {name} +$") and "+300 people served" in outcome(view)
    view.page.reload()
    view.page.locator(".folium-map").focus()
    view.settle()
    keys.press("Enter")
    view.page.get_by_label("Protected", exact=True).focus()
    keys.press("Space")
    assert outcome(view).startswith(f"{name}: protected") and view.text("#details h2") == name
    assert view.page.evaluate("document.activeElement.name") == "protect" and not view.page.locator("#x").count()
    assert served[1].shown.communities["protected"].tolist() == [False, False, False, True]


def test_a_limit_on_a_ring_is_typed_and_emptied_on_the_card(view):
    view.find("east")
    view.page.get_by_label("Protected", exact=True).click()
    outcome(view)
    for typed, said in (("100", 'No ring within "Longest ring, km"'), ("", "East: no limit of its own")):
        view.page.locator("#details").get_by_label("Longest ring, km").fill(typed)
        press(view, "Apply")
        assert said in outcome(view)


def test_a_community_is_added_and_a_line_kept_by_pointer(view):
    press(view, "Add a community")
    view.click(km(25, 18))
    view.page.get_by_label("Name", exact=True).fill("Mill")
    press(view, "Add")
    assert outcome(view).startswith("Add Mill +$")
    press(view, "Keep a line")
    view.click(km(60, 20))
    view.page.mouse.dblclick(*view.pixels(km(100, 10)))
    assert outcome(view).startswith("Keep a line") and view.colour_at(km(90, 20), "change") == ADDED
    assert view.shows(km(0, 0)) and view.shows(km(100, 0))


def test_undo_works_from_the_keyboard_once_the_card_has_gone(view):
    view.click(km(80, 0))
    press(view, "Forbid")
    assert outcome(view).startswith("Forbid trench") and view.page.is_visible("#overview")
    view.page.keyboard.press("Control+z")
    assert outcome(view).startswith("Undone: Forbid trench")


def test_an_area_is_drawn_and_taken_out_and_versions_are_compared(view):
    press(view, "Forbid an area")
    for corner in (km(70, -4), km(80, -4)):
        view.click(corner)
    view.page.mouse.dblclick(*view.pixels(km(75, 5)))
    assert outcome(view).startswith("No digging in an area near East +$")
    view.page.click("#sheet-versions")
    with view.page.context.expect_page() as opened:
        press(view, "Compare in a new tab")
    assert "+90.0 km, −50.0 km" in opened.value.inner_text("#overview")
    view.page.click("#sheet-edits")
    press(view, "Take out: No digging in an area near East")
    assert outcome(view).startswith("Taken out") and "Edits (0)" in view.text("#overview")


def test_a_refusal_is_shown_and_another_tab_follows(view, visit, served):
    other = visit(served[0])
    view.find("hub")
    view.page.get_by_label("Hub", exact=True).click()
    assert outcome(view) == "Nothing was changed. Hub is the only hub. Make another community a hub first."
    assert view.page.get_by_label("Hub", exact=True).is_checked()
    view.errors.remove(next(error for error in view.errors if "422" in error))
    view.page.keyboard.press("Escape")
    view.page.click("#sheet-prices")
    view.page.get_by_label("Budget").fill("2M")
    view.page.keyboard.press("Enter")
    assert "Left out, East: the budget does not stretch that far" in outcome(view)
    other.page.get_by_text("Budget: 2M").first.wait_for()


def answer(address, method, path, body=None, **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc)
    connection.request(method, path.format(token=urlsplit(address).query), body, headers)
    response = connection.getresponse()
    return response.status, response.read().decode()


def test_only_its_own_page_with_the_token_is_answered(served):
    address, editor = served
    order = json.dumps({"revision": editor.history.revision, "command": {"do": "remove_community", "community": "C3"}})
    asked = {
        "no token": answer(address, "GET", "/"),
        "a wrong token": answer(address, "POST", "/do?token=%C3%A9", order),
        "another host": answer(address, "GET", "/?{token}", Host=f"elsewhere.example:{urlsplit(address).port}"),
        "another origin": answer(address, "POST", "/do?{token}", order, Origin="http://elsewhere.example"),
        "too large": answer(address, "POST", "/do?{token}", **{"Content-Length": "300000"}),
        "a file": answer(address, "GET", "/config.toml?{token}"),
        "no command": answer(address, "POST", "/do?{token}", '{"revision": 1, "command": {"do": "nothing"}}'),
        "out of date": answer(address, "POST", "/do?{token}", order.replace(": 1,", ": 0,")),
    }
    assert [status for status, _ in asked.values()] == [403, 403, 403, 403, 413, 404, 400, 409]
    assert address.startswith("http://127.0.0.1:") and editor.notes == []
    assert answer(address, "POST", "/do?{token}", order)[0] == 200 and editor.notes == ["Remove South"]


def test_nothing_is_lost_when_the_command_is_killed(ladder):
    command = [Path(sys.executable).with_name("fibreplan"), "edit", ladder, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().split()[-1]
            order = {"revision": 1, "command": {"do": "remove_community", "community": "C3"}}
            assert answer(address, "POST", "/do?{token}", json.dumps(order))[0] == 200
        finally:
            process.kill()
    editor = Editor(ladder)
    editor.close()
    assert editor.notes == ["Remove South"] and not editor.shown.communities["connected"][2]


def test_it_shows_the_present_value_and_offers_the_report(view):
    view.page.click("#sheet-prices")
    view.page.get_by_label("Revenue a year, a person").fill("40")
    press(view, "Apply prices")
    assert re.search(r"The present value is \$\S+K\.", outcome(view))
    assert "BUSINESS CASE Revenue is $382,800 a year" in view.text("#overview")
    view.page.click("#sheet-report")
    with view.page.expect_download() as download:
        press(view, "Download for A4")
    board = pypdfium2.PdfDocument(download.value.path())[0].get_textpage().get_text_range()
    assert "$382,800" in board
