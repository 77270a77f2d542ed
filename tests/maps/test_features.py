from fibreplan.pipeline.compare.differences import Differences
from support.regions import design_of, km, roads_km, towns_km

SQUARE = roads_km([(0, 0), (20, 0), (20, 20), (0, 20), (0, 0)])
TOWNS = towns_km({"population": [10, 700, 50]}, Hub=(0, 0), Far=(20, 20), Side=(0, 15))


def test_a_protected_community_shows_both_routes(show):
    view = show(design_of(SQUARE, TOWNS, {"protection.min_population": 500}).map())
    view.find("Far")
    assert view.colour_at(km(20, 8), "highlight") and view.colour_at(km(8, 20), "highlight")
    view.click(km(0, 7))
    assert "would lose 1 community" in view.text() and "1 community rerouted" in view.text()


def test_the_map_steps_through_the_phases(show):
    view = show(design_of(SQUARE, TOWNS, {"budget.phases": [500_000, 600_000]}).map())
    assert "Communities so far 3" in view.text("body")
    view.page.get_by_role("button", name="1", exact=True).click()
    assert "Communities so far 2" in view.text("body")


def test_a_radio_link_says_that_its_path_was_not_checked(show):
    view = show(design_of(SQUARE, TOWNS, {"radio.enabled": True}).map())
    view.click(km(10, 10))
    assert "Line of sight was not checked" in view.text()


def test_differences_have_their_sides_colours(show, tmp_path):
    designs = design_of(SQUARE, TOWNS[::2]), design_of(SQUARE, TOWNS)
    view = show((Differences(*designs, ("one", "two")).save(tmp_path) / "differences.html").read_text("utf-8"))
    assert view.colour_at(km(10, 20)) == "#0072b2" != view.colour_at(km(0, 7))
