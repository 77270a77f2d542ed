"""Awkward names, awkward places and optional columns."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from support.regions import NORTHWARD, design_of, forked_region, roads_of, towns_of

NAMES = ["</script><i id=x>", "=1+1", "${x}`", "{{ a b }}{% c", "\"O'Neil\\", "ᒪᐢᑿᒌᐢ", "<!--<script>", "La Crête"]


def test_names_stay_text(show):
    towns = towns_of(**{name: (-114, 55 + index / 8) for index, name in enumerate(NAMES)})
    design = design_of(roads_of(NORTHWARD), towns)
    odd = "<i id=x>{{ a b }}"
    summary = design.summary() | {"attribution": odd, "warnings": [odd]}
    view = show(replace(design, cables=design.cables.assign(cable_type=odd), _summary=summary).map())
    assert view.page.title() == f"{NAMES[0]} fibre network"
    assert sorted(view.page.locator(".place-label").all_inner_texts()) == sorted(NAMES)
    assert odd in view.text("#legend") and odd in view.text(".leaflet-control-attribution")
    view.page.mouse.move(*view.pixels((-114, 55)))
    assert view.text(".leaflet-tooltip") == NAMES[0]
    for name in NAMES:
        view.find(name)
        assert view.text("#details h2") == name
    view.find("LA CRETE")
    assert view.text("#details h2") == "La Crête" and view.page.locator("#x").count() == 0


def test_across_the_180th_meridian(show):
    towns = towns_of(West=(179.7, -16.8), East=(-179.7, -16.8))
    view = show(design_of(roads_of([(179.7, -16.8), (-179.7, -16.8)]), towns).map())
    assert view.shows((180.3, -16.8)) and not view.shows((178, -16.8))
    assert view.colour_at((180.1, -16.8)) and view.colour_at((179.9, -16.8))
    view.click((180.3, -16.8))
    assert view.text().startswith("East")


def test_a_hub_alone(show):
    view = show(design_of(roads_of(NORTHWARD), towns_of(Only=(-114, 55))).map())
    assert "1 of 1 communities" in view.text("#overview") and "NaN" not in view.text("body")
    view.click((-114, 55))
    assert view.text().startswith("Only Hub")


def test_far_and_unplaced_communities_leave_the_view_on_the_network(show, forked_design):
    points = [None, *shapely.points(np.random.default_rng(0).uniform((-90, 40), (-60, 50), (5000, 2)))]
    ids = [f"X{number}" for number in range(len(points))]
    columns = {"id": ids, "name": ids, "connected": False, "hub": False, "reason": "It is far.", "demand_gbps": 1.0}
    communities = pd.concat([forked_design.communities, gpd.GeoDataFrame(columns, geometry=points, crs=4326)])
    view = show(replace(forked_design, communities=communities).map())
    assert view.shows((-114, 57)) and not view.shows((-100, 50))
    view.find("X0")
    assert "Not connected It is far." in view.text()
    view.find("X7")
    assert view.shows(points[7].coords[0])


def test_per_link_cables_are_counted_together(show):
    design = design_of(*forked_region(), {"loading.cables": "per-link"})
    view = show(design.map())
    view.click((-114, 55.1))
    trench = design.trenches.set_index("id").loc[view.text("#details h2").split()[1]]
    cables = design.cables[[trench.name in ids.split(";") for ids in design.cables["trenches"]]]
    assert len(cables) > 1 and f"{cables['strands'].sum() - trench['strands_used']} spare" in view.text()


def test_leases_tiers_existing_shelters_and_pairs(show, forked_design):
    design = forked_design
    to_east = next(route for route in forked_design.routes if route["from"] == "C3")
    first = to_east["hops"][0] | {"to": "C2"}
    routes = [to_east | {"to": "C2", "hops": [first]}, to_east | {"from": "C4"}, to_east]
    changed = replace(
        design,
        trenches=design.trenches.assign(kind="lease", strand_limit=design.trenches["strands_used"] + 5),
        cables=design.cables.iloc[:0],
        shelters=design.shelters.assign(existing=True),
        communities=design.communities.assign(backbone=[True, True, False, False, False], home="C2"),
        routes=routes,
    )
    view = show(changed.map())
    assert all(words in view.text("#legend") for words in ("Leased fibre", "Existing", "Backbone"))
    view.page.evaluate("void fibreplan.map.setView([56, -113.02], 12, {animate: false})")
    view.click((-113.02, 56))
    assert all(words in view.text() for words in ("Leased fibre", "5 spare", "break 3 routes between 4 communities"))
    view.find("east")
    assert all(words in view.text().lower() for words in ("switched at north", "route to north", "route to hub"))
    view.find("north")
    assert "backbone community" in view.text().lower() and "route from east" in view.text().lower()
