"""Finding things on a map, returning to them, and taking it away on paper."""

import re
from dataclasses import replace

import pytest

from fibreplan.pipeline.compare.differences import Differences
from support.regions import design_of, km, roads_km, towns_km

ROADS = roads_km([(0, 0), (20, 0), (40, 0)], [(20, 0), (20, 30)])
PLACES = {"St. Albert": (0, 0), "Lac-Sainte-Anne": (40, 0), "Twin": (20, 30), "Other": (10, 0), "Far": (20, 90)}
TOWNS = towns_km({"population": [9000, 4000, 700, 20, 1006]}, **PLACES).replace({"Other": "Twin"})


@pytest.fixture(scope="module")
def design():
    return design_of(ROADS, TOWNS, {"budget.phases": [1.1e6, 1e6]})


@pytest.fixture
def view(show, design):
    return show(design.map())


def test_the_search_forgives_punctuation_and_tells_namesakes_apart(view):
    for typed, name in {"st albert": "St. Albert", " lac  ste anne": "Lac-Sainte-Anne"}.items():
        view.find(typed)
        assert view.text("#details h2") == name
    view.page.fill("#search", "twin")
    assert view.text("#matches") == "Twin 700 people, near St. Albert, C3 Twin 20 people, near St. Albert, C4"


def test_the_worst_cut_is_a_place_that_a_click_or_its_id_leads_to(view, design):
    trench = design.summary()["risk"]["worst_cuts"][0]["trench"]
    assert f"4,720 people in 3 communities (St. Albert – Twin, {trench})" in view.text("#overview")
    view.look_at(km(20, 30))
    view.page.get_by_role("button", name=f"St. Albert – Twin, {trench}").click()
    assert view.text("#details h2") == f"Trench {trench}" and view.shows(km(5, 0))
    view.page.keyboard.press("Escape")
    view.find(trench.lower())
    assert view.text("#details h2") == f"Trench {trench}"


def test_a_phase_lists_its_towns_and_names_only_those_that_are_built(view):
    view.page.get_by_role("button", name="1", exact=True).click()
    view.page.get_by_text("9,000 people", exact=True).wait_for()
    view.settle()
    assert "Phase 1 connects 3 communities St. Albert 9,000 people Lac-Sainte-Anne" in view.text("#overview")
    assert view.page.locator(".place-label").all_inner_texts().count("Twin") == 1
    opacities = "fibreplan.switches.get('Links, by technology').group.getLayers().map((it) => it.options.opacity)"
    assert sorted(view.page.evaluate(opacities)) == [0.13, 1, 1]


def test_back_and_a_reload_return_to_the_place_the_card_and_the_focus(view):
    view.find("lac")
    view.look_at(km(33, 1))
    view.page.locator("#details").get_by_role("button", name="St. Albert").click()
    assert view.page.evaluate("document.activeElement.textContent") == view.text("#details h2") == "St. Albert"
    for go in (view.page.go_back, view.page.reload):
        go()
        view.page.locator("#details h2", has_text="Lac").wait_for()
        assert view.shows(km(33, 1)) and not view.shows(km(0, 0))
        assert view.page.evaluate("document.activeElement.textContent") == "St. Albert"
    view.page.go_back()
    view.page.wait_for_selector("#overview")


def test_those_left_out_are_listed_in_plain_words_and_the_share_served_is_one_figure(view):
    view.page.get_by_text("Too far from any road (1)").click()
    view.page.get_by_text("the nearest is 60.0 km away").wait_for()
    overview = view.text("#overview")
    assert "max_drop_km" not in overview and set(re.findall(r"9\d\.\d%", overview)) == {"93.1%"}


def test_where_only_the_hub_has_people_risk_is_in_communities_and_short_times_in_minutes(show):
    towns = towns_km({"population": [9000, None]}, Hub=(0, 0), Near=(1, 0))
    view = show(design_of(ROADS, towns).map())
    assert not re.search("people|person-hours", view.text("#overview")) and "loses 1 community" in view.text(
        "#overview"
    )
    view.find("near")
    assert re.search(r"Down a year \d+ (minutes|seconds)", view.text())


def test_a_radio_profile_has_titled_axes(show):
    design = design_of(ROADS, TOWNS[:2], {"radio.enabled": True, "radio.max_km": 50})
    view = show(replace(design, radio=design.radio.assign(profile="700;650;720")).map())
    view.find("lac")
    assert "Distance from Lac-Sainte-Anne Height above the sea" in view.text()


def test_on_a_phone_the_panel_can_be_enlarged(show, design):
    view = show(design.map(), 375, 700)
    view.find("lac")
    view.page.get_by_label("Enlarge the panel").click()
    assert view.page.locator("#panel").bounding_box()["height"] > 600


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_it_prints_whole_on_one_page(view, paper):
    view.find("lac")
    view.look_at(km(33, 1))
    assert len(re.findall(rb"/Type /Page\b", view.page.pdf(format=paper))) == 1
    view.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    drawn, legend, totals = (view.page.locator(it).bounding_box() for it in (".folium-map", "#legend", ".printed"))
    assert all(view.shows(km(*point)) for point in PLACES.values())
    assert drawn["x"] + drawn["width"] <= legend["x"] and drawn["y"] + drawn["height"] <= totals["y"]
    assert totals["y"] + totals["height"] <= 960
    view.page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert view.shows(km(33, 1)) and not view.shows(km(0, 0))


def test_differences_are_listed_by_cost_with_hubs_and_radio_apart(show, design):
    other = design_of(ROADS, TOWNS.iloc[[0, 3]], {"radio.enabled": True})
    view = show(Differences(design, other, ("one", "two")).map())
    assert re.search(r"Lac-Sainte-Anne, Twin −\$1\.\dM −70\.0 km, −4,700 people", view.text("#overview"))
    assert all(words in view.text("#legend") for words in ("Hub", "Radio link", "Trench"))
    assert view.colour_at(km(0, 0)) == "#f0e442"
