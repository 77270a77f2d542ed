"""The page of an ordinary design, in a browser."""

from dataclasses import replace

import folium
import pytest

HUB = (-114, 55)
NORTH = (-114, 57)
EAST = (-113, 56)
REMOTE = (-117, 56)
TRUNK = (-114, 55.1)


@pytest.fixture
def view(show, forked_design):
    return show(forked_design.map())


def test_layers_are_drawn_and_switch_off(view, forked_design):
    shelter = forked_design.shelters[forked_design.shelters["community"].isna()].geometry.iloc[0].coords[0]
    assert [view.colour_at(place) for place in (HUB, REMOTE, shelter)] == ["#f0e442", "#d55e00", "#e69f00"]
    assert view.colour_at(TRUNK) and view.colour_at(TRUNK, "backdrop")
    view.page.get_by_label("Trenches, by cable").uncheck()
    view.page.get_by_label("Roads").uncheck()
    assert view.colour_at(TRUNK) is None and view.colour_at(TRUNK, "backdrop") is None
    view.page.get_by_label("Trenches, by cable").check()
    assert view.colour_at(shelter) == "#e69f00"  # still above the trench


def test_links_and_the_legend(view, forked_design):
    hops = [hop for route in forked_design.routes for hop in route["hops"]]
    view.page.get_by_label("Links, by technology").check()
    for name in {"12-strand", "Off the road", *(hop["technology"] for hop in hops)}:
        assert name in view.text("#legend")
    lat, lon = view.page.evaluate(
        "Object.values(fibreplan.switches.get('Links, by technology').group.getLayers().at(-1).getLatLngs()[8])"
    )
    view.click((lon, lat))
    assert view.text("#details h2").endswith(" link")


def test_the_overview_has_the_totals(view, forked_design):
    summary, text = forked_design.summary(), view.text("#overview")
    total, capital = summary["cost"]["total"], summary["estimate"]["capital"]
    assert f"BEFORE ALLOWANCES ${total:,.0f} The capital, with allowances, is ${capital:,.0f}." in text
    assert "4 of 5 communities are connected; the hub is Hub. Left out: Remote." in text
    assert f"{summary['trench_km']:,.0f} km of trench {summary['shelters']} shelters" in text
    assert view.page.locator(".bars i").count() == 4


@pytest.mark.parametrize(
    ("bound", "gap", "words"),
    [
        (1000, 0.02, "under $1,000 for these roads, candidate trenches and shelter sites: a gap of 2.0%"),
        (1020.1, 0, "is optimal"),
        (None, None, "No lower bound"),
    ],
)
def test_the_proof_says_what_it_is_for(show, forked_design, bound, gap, words):
    summary = forked_design.summary() | {"civil": {"cost": 1020.1, "lower_bound": bound, "gap": gap}}
    summary["total"] = {"lower_bound": None, "gap": None}
    assert words in show(replace(forked_design, _summary=summary).map()).text("#overview")


def test_a_community_lights_up_its_route(view, forked_design):
    route = next(route for route in forked_design.routes if route["from"] == "C3")
    view.click(EAST)
    assert [" ".join(hop.split()) for hop in view.page.locator(".hop").all_inner_texts()] == [
        f"{hop['technology']} {hop['length_m'] / 1000:.1f} km delay {hop['delay']}" for hop in route["hops"]
    ]
    assert view.colour_at(TRUNK, "highlight") and not view.colour_at((-114, 56.9), "highlight")
    view.page.keyboard.press("Escape")
    assert view.page.is_visible("#overview") and not view.colour_at(TRUNK, "highlight")


def test_the_delays_of_hops_add_up(forked_design):
    for route in forked_design.routes:
        assert sum(hop["delay"] for hop in route["hops"]) == route["delay"]


def test_search_by_keyboard(view):
    view.page.fill("#search", "e")
    assert view.page.locator("#matches li span:first-child").all_inner_texts() == ["East", "Aside", "Remote"]
    view.page.keyboard.press("ArrowUp")
    view.page.keyboard.press("Enter")
    assert view.text().startswith("Remote Not connected") and view.shows(REMOTE)
    view.find("nowhere")
    assert view.text("#matches") == "No name matches"


def test_a_shelter_lists_its_equipment(view, forked_design):
    shelter = forked_design.shelters[forked_design.shelters["community"].isna()].iloc[0]
    view.click(shelter.geometry.coords[0])
    assert shelter["equipment"].replace(">", " → ").replace(";", " ") in view.text()


@pytest.mark.parametrize(("place", "lost"), [(TRUNK, "3 communities"), ((-113.1, 56), "1 community")])
def test_a_trench_tells_what_a_cut_loses(view, forked_design, place, lost):
    view.click(place)
    trench = forked_design.trenches.set_index("id").loc[view.text("#details h2").split()[1]]
    cables = forked_design.cables[forked_design.cables["trenches"] == trench.name]
    assert f"{cables['strands'].sum() - trench['strands_used']} spare" in view.text()
    assert cables["cable_type"].iloc[0] in view.text() and f"would lose {lost}." in view.text()


def test_a_base_map_is_fetched_only_once_chosen(view):
    assert view.requests == []
    view.page.select_option("#legend select", "OpenStreetMap")
    view.page.get_by_text("It did not load").wait_for()
    assert view.requests and all(url.startswith("https://tile.openstreetmap.org/") for url in view.requests)
    view.page.close()
    view.requests.clear()
    view.errors.clear()


def test_a_phone_has_the_panel_under_the_map(show, forked_design):
    view = show(forked_design.map(), 375, 700)
    view.find("north")
    drawn, panel = (view.page.locator(selector).bounding_box() for selector in (".folium-map", "#panel"))
    assert drawn["width"] == panel["width"] == view.page.evaluate("document.documentElement.scrollWidth") == 375
    assert 350 < drawn["height"] <= panel["y"] + 1 and view.shows(NORTH) and view.shows(HUB)
    view.page.click("#fold")
    assert view.page.locator(".folium-map").bounding_box()["height"] == 600


def test_in_a_notebook_that_is_hidden_at_first(show, forked_design):
    view = show(f'<div id="cell" hidden>{forked_design.map()._repr_html_()}</div>')
    view.page.evaluate("cell.hidden = false")
    frame = view.page.frames[1]
    frame.locator(".place-label", has_text="North").wait_for()
    frame.fill("#search", "east")
    frame.click("#matches li")
    assert frame.locator(".hop").count() > 1


def test_layers_that_a_user_adds(show, forked_design):
    page = forked_design.map()
    page.get_root().render()  # shown once already
    folium.Marker([56.5, -113], popup="A depot").add_to(page)
    folium.CircleMarker([55.5, -113], fill=True, popup="A mast").add_to(page)
    folium.LayerControl().add_to(page)
    view = show(page)
    view.page.click(".leaflet-marker-icon")
    view.page.get_by_text("A depot").wait_for()
    view.click((-113, 55.5))
    view.page.get_by_text("A mast").wait_for()
    view.click(EAST)
    assert view.text().startswith("East")


def test_icon_fonts_are_linked_only_for_a_users_icons(forked_design):
    page = forked_design.map()
    assert "awesome-markers" not in page.get_root().render()
    folium.Marker([56, -113], icon=folium.Icon()).add_to(page)
    assert "leaflet.awesome-markers.js" in page.get_root().render()
