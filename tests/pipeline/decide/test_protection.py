import numpy as np
import pytest

from fibreplan.pipeline import Design, check_design
from support.regions import by_name, design_of, edit_json, roads_km, saved_as, towns_km
from support.streets import ONLY_TRENCHES, Streets

EVERYONE = {"protection.min_population": 0}
SQUARE = [(0, 0), (20, 0), (20, 20), (0, 20), (0, 0)]


@pytest.mark.full_search
@pytest.mark.parametrize("seed", range(8))
def test_rings_match_a_two_unit_flow_model(seed):
    streets = Streets(seed, size=5, count=7)
    protect = np.random.default_rng(seed).random(7) < 0.6
    design = design_of(streets.roads, streets.towns(protect=protect), ONLY_TRENCHES | {"protection.separation_m": 0})
    civil = design.summary()["civil"]
    optimum = streets.cheapest_with_flows(1 + protect)
    tree = streets.cheapest_with_flows(np.ones(7))
    assert tree + 0.25 * (optimum - tree) <= civil["lower_bound"] * 1.0001 <= optimum * 1.0002
    assert optimum * 0.9999 <= civil["cost"] <= optimum * 1.005


@pytest.mark.parametrize(("separation_m", "length_km", "shared_m"), [(0, 40, 0), (200, 80, 0)])
def test_two_carriageways_are_one_risk(separation_m, length_km, shared_m):
    roads = roads_km(SQUARE, [(0, 0), (0.1, -0.03), (19.9, -0.03), (20, 0)])
    design = design_of(roads, towns_km(Hub=(0, 0), Far=(20, 0)), EVERYONE | {"protection.separation_m": separation_m})
    assert round(design.summary()["trench_km"]) == length_km
    assert by_name(design).loc["Far", "shared_m"] == shared_m


def test_a_dead_end_is_shared_and_reported():
    design = design_of(roads_km(SQUARE, [(20, 20), (25, 20)]), towns_km(Hub=(0, 0), Far=(25, 20)), EVERYONE)
    far = by_name(design).loc["Far"]
    assert far["protected"] and far["shared_m"] == pytest.approx(5000, abs=10)
    assert far["downtime_h"] == pytest.approx(5 * 2 * 24 / 1000, rel=0.01)
    assert "share a stretch" in " ".join(design.summary()["warnings"])


def test_long_routes_share_no_shelter():
    ring = [(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]
    (route,) = design_of(roads_km(ring), towns_km(Hub=(0, 0), Far=(100, 100)), EVERYONE).routes
    first, second = ({hop["to"] for hop in own["hops"][:-1]} for own in (route, route["backup"]))
    assert len(first) == len(second) == 2 and not first & second


def test_the_second_route_may_end_at_another_hub():
    towns = towns_km({"hub": [True, True, False]}, West=(0, 0), East=(30, 0), Middle=(12, 0))
    (route,) = design_of(roads_km([(0, 0), (30, 0)]), towns, EVERYONE).routes
    assert {route["to"], route["backup"]["to"]} == {"C1", "C2"}


@pytest.mark.parametrize("variant", ["tiers", "pairs", "lease", "off the road", "detour"])
def test_protection_combines_with(variant, tmp_path):
    streets = Streets(1, step=30)
    towns = streets.towns()
    (tmp_path / "pairs.csv").write_text("from,to,gbps\nT1,T2,1\nT3,T4,2\nT0,T5,1\n")
    settings = {
        "tiers": {"communities.backbone_count": 3},
        "pairs": {"demand.pairs": tmp_path / "pairs.csv"},
        "lease": {"existing.source": saved_as(streets.roads[::3], tmp_path / "lease.gpkg")},
        "detour": {"design.max_detour": 1.2},
    }.get(variant, {})
    if variant == "off the road":
        towns = towns.set_geometry(towns.translate(0.02, 0.03))
    design = design_of(streets.roads, towns, EVERYONE | settings)
    assert all(route["backup"]["shared_m"] < 1000 for route in design.routes)
    assert check_design(design.save(tmp_path / "out")) == []


def test_check_finds_a_second_route_that_is_the_first(tmp_path):
    folder = design_of(roads_km(SQUARE), towns_km(Hub=(0, 0), Far=(20, 20)), EVERYONE).save(tmp_path)
    edit_json(folder / "routes.json", lambda file: file["routes"][0]["backup"].update(hops=file["routes"][0]["hops"]))
    assert any("shar" in violation for violation in check_design(folder))


def test_a_limit_on_detours_is_kept():
    roads = roads_km([(0, 0), (0, 30), (25, 30), (25, 0), (-10, -10), (0, 0)])
    towns = towns_km(Hub=(0, 0), North=(0, 30), Corner=(25, 30), Near=(25, 0))
    free = design_of(roads, towns)
    limited = design_of(roads, towns, {"design.max_detour": 1.2})
    assert by_name(free).loc["Near", "detour"] > 1.5
    assert limited.communities["detour"].max() <= 1.2


def test_extra_money_buys_less_downtime(tmp_path):
    streets = Streets(2, size=5, count=12)
    tree = design_of(streets.roads, streets.towns()).summary()
    folder = design_of(streets.roads, streets.towns(), {"protection.extra_cost": 0.3}).save(tmp_path)
    safer = Design.load(folder).summary()
    assert tree["cost"]["total"] < safer["cost"]["total"] <= 1.3 * tree["cost"]["total"]
    assert safer["risk"]["person_hours_a_year"] < 0.6 * tree["risk"]["person_hours_a_year"]
    assert len((folder / "downtime.csv").read_text().splitlines()) > 2


def test_the_cheapest_first_route_may_not_trap_the_second():
    # The short way crosses from the one side of the ladder to the other.
    roads = roads_km([(0, 0), (10, 1), (20, -1), (30, 0)], [(0, 0), (10, -9), (20, -1)], [(10, 1), (20, 9), (30, 0)])
    settings = EVERYONE | {"design.time_limit_s": 1e-3}
    assert design_of(roads, towns_km(Hub=(0, 0), Far=(30, 0)), settings).routes[0]["backup"]["shared_m"] == 0


def test_a_lease_beside_a_dead_end_is_not_taken_for_protection(tmp_path):
    road = roads_km([(0, 0), (30, 0)])
    lease = {"existing.source": saved_as(road, tmp_path / "lease.gpkg")}
    assert round(design_of(road, towns_km(Hub=(0, 0), Far=(30, 0)), EVERYONE | lease).summary()["trench_km"]) == 30


def test_a_shortfall_is_reported_beside_extra_cost_and_kept_lines(tmp_path):
    roads = roads_km(SQUARE, [(20, 20), (25, 20)])
    towns = towns_km({"protect": [False, True, False]}, Hub=(0, 0), Far=(25, 20), Near=(10, 0))
    kept = saved_as(roads_km([(0, 0), (0, -5)]), tmp_path / "kept.gpkg")
    summary = design_of(roads, towns, {"protection.extra_cost": 1, "design.keep": kept}).summary()
    assert "1 protected community share a stretch, for want of a separate way: Far (5" in " ".join(summary["warnings"])
    assert summary["cost_of_keeping"] == pytest.approx(5000 * 42.25, rel=0.5)


def test_a_delay_limit_shortens_both_routes(tmp_path):
    # The lease is the cheapest second way, but is too long for one regeneration.
    roads = roads_km([(0, 0), (120, 0)], [(0, 0), (60, 30), (120, 0)])
    lease = {"existing.source": saved_as(roads_km([(0, 0), (60, -50), (120, 0)]), tmp_path / "lease.gpkg")}
    towns = towns_km(Hub=(0, 0), Far=(120, 0))
    free, limited = (
        design_of(roads, towns, EVERYONE | lease | {"loading.max_delay": most}).routes[0] for most in (9, 1)
    )
    assert free["backup"]["delay"] + free["delay"] == 3 and limited["backup"]["delay"] == limited["delay"] == 1
    assert limited["backup"]["shared_m"] == 0
