"""Priced downtime, the limit on rings, two hubs, and the layer of rings."""

import json

import numpy as np
import pytest

from fibreplan.pipeline import Design, InfeasibleError, InputError, check_design
from support.invented import Invented
from support.regions import box_km, by_name, design_of, edit_json, roads_km, saved_as, towns_km

FAR = {"design.reach_km": 1000, "protection.separation_m": 0}
SQUARE = roads_km([(0, 0), (40, 0), (40, 30), (0, 30), (0, 0)], [(40, 30), (50, 30)])
# The town's second route is cheapest round the ring that two villages need anyway.
LADDER = roads_km([(0, 0), (20, 0), (200, 0), (200, 30), (20, 30), (0, 30), (0, 0)], [(20, 0), (20, 30)])
ON_THE_LADDER = towns_km({"protect": [0, 1, 1, 1]}, Hub=(0, 0), Town=(20, 0), South=(200, 0), North=(200, 30))
YEARS_WORTH = (1 - 1.035**-25) / 0.035


def ring_km(design, name):
    (route,) = (route for route in design.routes if route["from"] == by_name(design)["id"][name])
    return sum(hop["length_m"] for hop in (*route["hops"], *route["backup"]["hops"])) / 1000


def warned(design, words):
    return any(words in warning for warning in design.summary()["warnings"])


def with_setting(folder, old, new):
    config = folder / "config.toml"
    assert old in config.read_text("utf-8")
    config.write_text(config.read_text("utf-8").replace(old, new), "utf-8")
    return folder


@pytest.mark.parametrize("share", [0.9, 1.1])
def test_a_ring_is_closed_just_when_it_saves_more_than_it_costs(share):
    ring_cost = 70e3 * (20 + 2.25)
    hours_saved = 70 * 2 / 1000 * 24
    towns = towns_km({"population": [1, 1000]}, Hub=(0, 0), Town=(40, 30))
    price = share * ring_cost / (1000 * hours_saved * YEARS_WORTH)
    design = design_of(SQUARE, towns, FAR | {"risk.outage_cost": price})
    risk = design.summary()["risk"]
    assert by_name(design)["protected"]["Town"] == (share > 1)
    assert design.summary()["cost"]["total"] == pytest.approx(150e3 + ring_cost * (1 + (share > 1)), rel=1e-3)
    assert risk["present_cost"] == pytest.approx(risk["person_hours_a_year"] * price * YEARS_WORTH, abs=0.01)


@pytest.mark.parametrize("tiers", [{}, {"communities.backbone_count": 2}])
def test_a_village_behind_a_ring_uses_it_for_part_of_its_way(tiers):
    towns = towns_km({"population": [9000, 5000, 200], "protect": [0, 1, 0]}, Hub=(0, 0), Town=(40, 30), End=(50, 30))
    design = design_of(SQUARE, towns, FAR | tiers | {"risk.outage_cost": 1})
    assert by_name(design)["shared_m"]["End"] == pytest.approx(10e3, rel=1e-3)
    assert design.summary()["risk"]["worst_cut_people"] == 200


def test_a_budget_comes_before_uptime():
    towns = towns_km({"population": [1, 90_000, 10]}, Hub=(0, 0), Town=(40, 30), End=(50, 30))
    design = design_of(SQUARE, towns, FAR | {"risk.outage_cost": 10, "budget.total": 3.3e6})
    assert design.communities["connected"].all() and not design.communities["protected"].any()


def test_without_populations_a_price_of_downtime_is_said_to_be_idle():
    design = design_of(SQUARE, towns_km(Hub=(0, 0), Town=(40, 30)), FAR | {"risk.outage_cost": 1e6})
    assert warned(design, "risk.outage_cost buys no second route") and not design.communities["protected"].any()


def test_an_absurd_second_route_is_warned_of_and_a_limit_shortens_it(tmp_path):
    free = design_of(LADDER, ON_THE_LADDER, FAR)
    assert ring_km(free, "Town") == pytest.approx(460, rel=0.01) and warned(free, "Town (440")
    limited = design_of(LADDER, ON_THE_LADDER, FAR | {"protection.max_ring_km": 150})
    assert ring_km(limited, "Town") == pytest.approx(100, rel=0.01)
    assert ring_km(limited, "South") == pytest.approx(460, rel=0.01)
    assert warned(limited, "No ring within max_ring_km was found for 2 communities")
    folder = limited.save(tmp_path)
    assert check_design(folder) == []
    (violation,) = check_design(with_setting(folder, "max_ring_km = 150", "max_ring_km = 90"))
    assert "beyond protection.max_ring_km" in violation


def test_a_limit_of_a_community_takes_the_place_of_the_setting(tmp_path):
    own = ON_THE_LADDER.assign(max_ring_km=[150 if name == "Town" else None for name in ON_THE_LADDER["name"]])
    limited = design_of(LADDER, own, FAR)
    assert ring_km(limited, "Town") == pytest.approx(100, rel=0.01) and not warned(limited, "No ring within")
    folder = limited.save(tmp_path)
    assert check_design(folder) == []
    layer = folder / "communities.geojson"
    layer.write_text(layer.read_text().replace('"max_ring_km": 150', '"max_ring_km": 90'))
    assert "beyond its max_ring_km" in " ".join(check_design(folder))
    lenient = design_of(LADDER, ON_THE_LADDER.assign(max_ring_km=500), FAR | {"protection.max_ring_km": 150})
    assert ring_km(lenient, "Town") == pytest.approx(460, rel=0.01) and not warned(lenient, "No ring within")
    assert warned(lenient, "max_ring_km is not used for those with no second route: Hub")


def test_a_further_hub_may_limit_its_ring_to_the_first(tmp_path):
    towns = ON_THE_LADDER.assign(hub=[1, 1, 0, 0], max_ring_km=[None, 150, None, None])
    design = design_of(LADDER, towns, FAR | {"demand.between_hubs_gbps": 10})
    assert ring_km(design, "Town") == pytest.approx(100, rel=0.01) and check_design(design.save(tmp_path)) == []


@pytest.mark.parametrize("seed", [3, 6])
def test_limits_that_cannot_be_met_leave_every_community_its_routes_by_way_of_a_home(seed, tmp_path):
    region = Invented(seed, tmp_path, ["protection", "tiers", "max_detour"])
    random = np.random.default_rng(seed)
    count = len(region.towns)
    limits = np.where(random.random(count) < 0.7, random.choice([10, 80, 200], count), np.nan)
    region.towns = region.towns.assign(max_ring_km=limits, protect=random.random(count) < 0.6)
    assert check_design(region.design({}).save(tmp_path / "out")) == []


def test_a_town_whose_rings_are_all_too_long_gets_the_shortest():
    design = design_of(LADDER, ON_THE_LADDER, FAR | {"protection.max_ring_km": 50})
    assert ring_km(design, "Town") == pytest.approx(100, rel=0.01)


def test_the_limit_on_rings_is_not_met_by_laying_both_routes_together():
    loop = roads_km([(0, 0), (5, 0), (200, 0), (200, 30), (0, 30), (0, 0)])
    towns = towns_km({"protect": [0, 1]}, Hub=(0, 0), Town=(5, 0))
    design = design_of(loop, towns, FAR | {"protection.max_ring_km": 100})
    assert by_name(design)["shared_m"]["Town"] == 0 and design.routes[0]["backup"]["waived"] == ["max_ring_km"]


def test_a_ring_within_the_limit_is_built_at_any_price(tmp_path):
    rock = saved_as(box_km(15, 2, 25, 28), tmp_path / "rock.geojson")
    dear = {"costs.surcharge": rock, "costs.surcharge_factor": 100, "protection.max_ring_km": 455}
    assert ring_km(design_of(LADDER, ON_THE_LADDER, FAR | dear), "Town") < 455


def test_a_second_route_that_is_not_required_keeps_the_limit_with_its_ring(tmp_path):
    towns = towns_km({"population": [1, 90_000]}, Hub=(0, 0), End=(50, 30))
    within, beyond = (
        design_of(SQUARE, towns, FAR | {"risk.outage_cost": 1, "protection.max_ring_km": km}) for km in (145, 135)
    )
    assert ring_km(within, "End") == pytest.approx(160, rel=0.01) and "backup" not in beyond.routes[0]
    (violation,) = check_design(with_setting(within.save(tmp_path), "max_ring_km = 145", "max_ring_km = 135"))
    assert "beyond protection.max_ring_km" in violation


def test_a_home_is_the_nearest_backbone_town_although_the_hub_lies_the_other_way():
    towns = towns_km(
        {"protect": [0, 1, 1, 0], "backbone": [1, 1, 1, 0]}, Hub=(0, 0), South=(200, 0), North=(200, 30), Near=(150, 0)
    )
    assert by_name(design_of(LADDER, towns, FAR))["home"]["Near"] == "C2"


def test_a_chain_between_two_hubs_does_not_list_a_third():
    roads = roads_km([(100, 0), (110, 0), (130, 0)], [(-50, 0), (-40, 0)])
    towns = towns_km(
        {"protect": [0, 0, 0, 1, 0], "hub": [1, 1, 1, 0, 0]},
        Far=(-50, 0), West=(100, 0), East=(130, 0), Town=(110, 0), Other=(-40, 0),
    )  # fmt: skip
    assert design_of(roads, towns).rings["communities"].tolist() in (["C2;C4;C3"], ["C3;C4;C2"])


def test_dual_homing_beyond_the_delay_limit_is_named():
    towns = towns_km({"protect": [0, 0, 1], "hub": [1, 1, 0]}, West=(0, 0), East=(400, 0), Town=(10, 0))
    equipment = [{"from": "GE", "to": "GE", "cost": 1000, "delay": 1}]
    settings = {"technologies": [{"name": "GE", "gbps_per_strand": 1}], "equipment": equipment, "loading.max_delay": 1}
    with pytest.raises(InfeasibleError, match=r"Town.* do without protection.dual_homing"):
        design_of(roads_km([(0, 0), (400, 0)]), towns, settings | {"protection.dual_homing": True})


def test_dual_homing_leads_the_second_route_to_another_hub(tmp_path):
    roads = roads_km([(0, 0), (10, 0), (100, 0)], [(0, 0), (5, 5), (10, 0)])
    towns = towns_km({"protect": [0, 0, 1], "hub": [1, 1, 0]}, West=(0, 0), East=(100, 0), Town=(10, 0))
    single, dual = (design_of(roads, towns, {"protection.dual_homing": own}) for own in (False, True))
    assert [(route["to"], route["backup"]["to"]) for route in single.routes + dual.routes] == [
        ("C1", "C1"),
        ("C1", "C2"),
    ]
    assert dual.rings["communities"].tolist() in (["C1;C3;C2"], ["C2;C3;C1"])
    assert check_design(dual.save(tmp_path / "dual")) == []
    changed = with_setting(single.save(tmp_path / "single"), "dual_homing = false", "dual_homing = true")
    assert "against protection.dual_homing" in check_design(changed)[0]


def test_dual_homing_needs_two_hubs():
    with pytest.raises(InputError, match="needs two hubs"):
        design_of(SQUARE, towns_km(Hub=(0, 0), Town=(40, 30)), {"protection.dual_homing": True})


def test_a_further_hub_has_two_routes_to_the_first_and_loses_nobody(tmp_path):
    towns = towns_km({"hub": [1, 1, 0], "population": [9000, 8000, 70]}, First=(0, 0), Second=(40, 30), End=(50, 30))
    design = design_of(SQUARE, towns, {"demand.between_hubs_gbps": 400, "budget.phases": [1e6, 9e6]})
    between = design.routes[-1]
    assert (between["from"], between["to"], between["gbps"], between["backup"]["to"]) == ("C2", "C1", 400, "C1")
    assert between["backup"]["shared_m"] == 0 and design.summary()["risk"]["worst_cut_people"] == 70
    assert 0.85 < design.summary()["total"]["lower_bound"] / design.summary()["cost"]["total"] <= 1
    folder = design.save(tmp_path)
    assert check_design(folder) == []
    assert "no route carries the 500 Gbps" in check_design(with_setting(folder, "gbps = 400", "gbps = 500"))[0]


def test_hubs_that_no_road_joins_cannot_be_linked():
    roads = roads_km([(0, 0), (10, 0)], [(200, 0), (210, 0)])
    with pytest.raises(InfeasibleError, match="no road joins East to West"):
        design_of(roads, towns_km({"hub": [1, 1]}, West=(0, 0), East=(200, 0)), {"demand.between_hubs_gbps": 1})


@pytest.fixture(scope="module")
def two_rings():
    towns = towns_km(
        {"protect": [0, 1, 1, 1, 0], "population": [9000, 500, 4000, 3000, 20]},
        Hub=(0, 0), Town=(20, 0), South=(200, 0), North=(200, 30), Aside=(100, -2),
    )  # fmt: skip
    return design_of(LADDER, towns, FAR | {"protection.max_ring_km": 150})


def test_rings_are_named_after_their_largest_towns_and_list_all_in_order(two_rings, tmp_path):
    rings = two_rings.rings.set_index("name")
    assert rings["length_m"].round(-4).to_dict() in (
        {"Hub \u2013 Town": 100e3, f"South \u2013 {one} \u2013 {other}": 420e3}
        for one, other in (("North", "Town"), ("Town", "North"))
    )
    assert rings["communities"].iloc[1] in ("C3;C4;C2;C5", "C3;C5;C2;C4")
    assert rings.is_closed.all()
    assert Design.load(two_rings.save(tmp_path)).rings.equals(two_rings.rings)


def test_latency_is_that_of_light_in_the_cable_with_its_slack(two_rings):
    route = two_rings.routes[0]
    assert (route["latency_ms"], route["backup"]["latency_ms"]) == pytest.approx((0.1078, 0.4312), rel=0.01)
    assert by_name(two_rings)["latency_ms"][["Hub", "Town"]].tolist() == [0, route["latency_ms"]]


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("rings.geojson", lambda ring: ring.update(length_m=5), "is not as long as its trenches"),
        ("rings.geojson", lambda ring: ring.update(trenches=ring["trenches"].rpartition(";")[0]), "do not make a ring"),
        ("rings.geojson", lambda ring: ring.update(communities="C3;C1"), "does not pass its communities"),
        ("routes.json", lambda file: file["routes"][0]["backup"].update(latency_ms=0.1), "but light takes"),
        ("communities.geojson", lambda town: town.update(latency_ms=9), "states a latency_ms"),
        ("summary.json", lambda summary: summary["risk"].update(present_cost=1), "risk.present_cost states"),
    ],
)
def test_the_check_finds_altered_figures(name, change, words, two_rings, tmp_path):
    edit_json(two_rings.save(tmp_path) / name, change)
    assert words in json.dumps(check_design(tmp_path))
