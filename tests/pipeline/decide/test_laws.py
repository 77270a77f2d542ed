"""What a planner expects of any mix of features."""

import pytest

from fibreplan.pipeline import check_design
from support.invented import OPTIONS, RULES, Invented

TOLERANCE = 0.005
SLACK = {
    "max_detour": {"design.max_detour": 100},
    "satellite": {"satellite.cost": 1e9},
    "radio": {"radio.enabled": True, "radio.cost": 1e9},
    "budget": {"budget.total": 1e9},
    "max_ring_km": {"protection.max_ring_km": 10_000},
}


def total(design):
    return design.summary()["cost"]["total"]


def with_outages(design):
    return total(design) + design.summary()["risk"]["present_cost"]


def fibre_hours(design):
    """The person-hours down of those who can have a second route."""
    towns = design.communities.query("medium == 'fibre'")
    return (towns["population"] * towns["downtime_h"]).sum()


def people(design):
    return design.summary()["people"]["connected"]


@pytest.mark.parametrize("seed", range(6))
def test_an_option_never_costs_and_a_rule_never_saves(seed, tmp_path):
    name = (*OPTIONS, "max_detour", "max_delay", "keep")[seed]
    region = Invented(seed, tmp_path)
    # Leases shorten the shortest ways, by which detours are measured.
    region.features = sorted({*region.features, name} - {"max_detour" * (name == "leases")})
    with_it, without = region.design(), region.design(without=[name])
    freer, stricter = (without, with_it) if name in RULES else (with_it, without)
    assert with_outages(freer) <= with_outages(stricter) * (1 + TOLERANCE)
    assert freer.summary()["total"]["lower_bound"] <= total(stricter)


@pytest.mark.parametrize("name", SLACK)
def test_a_setting_that_does_not_bind_changes_neither_the_total_nor_the_gap(name, tmp_path):
    region = Invented(len(name), tmp_path, ["protection", "leases"] if len(name) % 2 else ["tiers", "modern"])
    plain, slack = region.design().summary(), region.design(SLACK[name]).summary()
    assert slack["cost"]["total"] == pytest.approx(plain["cost"]["total"], rel=0 if name == "max_detour" else TOLERANCE)
    assert slack["total"]["gap"] == pytest.approx(plain["total"]["gap"], abs=TOLERANCE)


@pytest.mark.parametrize("seed", range(10, 14))
def test_more_money_serves_no_fewer_and_what_is_left_serves_nobody(seed, tmp_path):
    region = Invented(seed, tmp_path)
    served = []
    for budget in (4e6, 4.4e6):
        design = region.design({"budget.total": budget}, without=["cores"])  # whose link alone costs more
        served.append(people(design))
        assert design.communities["cost_to_add"].min() > budget - total(design) >= 0
        assert design.summary()["coverage"]["upper_bound"] >= people(design)
    assert served[0] <= served[1]


@pytest.mark.parametrize("seed", range(20, 23))
def test_the_order_of_the_rows_does_not_matter(seed, tmp_path):
    def best():  # within a limit on rings, one search may end some per cent dearer in any order
        return min(with_outages(region.design({"design.seed": own})) for own in range(3))

    region = Invented(seed, tmp_path)
    first = best()
    region.roads = region.roads.sample(frac=1, random_state=seed).reverse().to_frame("geometry")
    region.towns = region.towns.iloc[[0, *range(8, 0, -1)]]
    assert best() == pytest.approx(first, rel=TOLERANCE)


@pytest.mark.parametrize(("seed", "money"), [(30, {"budget.phases": [2e6, 3e6]}), (31, {"protection.extra_cost": 0.2})])
def test_one_seed_gives_one_design_which_passes_the_check(seed, money, tmp_path):
    region = Invented(seed, tmp_path)
    money = money | {"design.reach_km": 25}  # so that there are many shelters, and ties among their sites
    one, other = region.design(money), region.design(money)
    assert (one.routes, total(one)) == (other.routes, total(other))
    assert check_design(one.save(tmp_path / "out")) == []


@pytest.mark.parametrize("features", [["protection", "leases", "modern"], ["tiers", "max_delay", "per-link"]])
def test_a_design_costs_no_more_if_it_is_kept_and_nothing_if_it_is_built(features, tmp_path):
    region = Invented(40, tmp_path, features)
    design = region.design()
    folder = design.save(tmp_path / "out")
    assert total(region.design({"design.keep": folder / "design.gpkg"})) <= total(design) * (1 + TOLERANCE)
    assert total(region.design({"design.built": folder})) == 0


@pytest.mark.parametrize(
    ("rule", "features"),
    [
        ("max_ring", ["protection", "tiers"]),
        ("joins", ["leases", "protection"]),
        ("masts", ["radio", "modern"]),
        ("dual_homing", ["protection", "cores", "modern"]),
    ],
)
def test_a_rule_of_the_backbone_never_saves(rule, features, tmp_path):
    region = Invented(50, tmp_path, [rule, *features])
    stricter, freer = region.design(), region.design(without=[rule])
    assert freer.summary()["total"]["lower_bound"] <= total(freer) <= total(stricter) * (1 + TOLERANCE)
    assert check_design(stricter.save(tmp_path / "out")) == []


@pytest.mark.parametrize("features", [[], ["tiers", "protection", "modern"], ["cores", "leases", "radio"]])
def test_dearer_outages_buy_more_uptime_and_each_design_is_best_at_its_own_price(features, tmp_path):
    region = Invented(51, tmp_path, features)
    designs = {price: region.design({"risk.outage_cost": price}) for price in (0, 0.2, 5)}
    hours = {price: design.summary()["risk"]["person_hours_a_year"] for price, design in designs.items()}
    assert hours[0] >= hours[0.2] >= hours[5]
    assert fibre_hours(designs[5]) < fibre_hours(designs[0]) / 2
    for price, design in designs.items():
        worth = price * design.config.estimate.years_worth
        assert with_outages(design) <= min(total(designs[own]) + worth * hours[own] for own in designs) * (
            1 + TOLERANCE
        )


@pytest.mark.parametrize("features", [["outage", "modern", "cores"], ["outage", "leases", "joins", "dual_homing"]])
def test_a_backbone_is_its_own_start_and_once_built_only_gains(features, tmp_path):
    region = Invented(52, tmp_path, features)
    design = region.design({"design.reach_km": 30})
    folder = design.save(tmp_path / "out")
    again = region.design({"design.reach_km": 30, "design.start": folder})
    assert with_outages(again) <= with_outages(design) + 1
    assert again.summary()["changes"]["trench_km_removed"] == 0
    as_built = region.design({"design.reach_km": 30, "design.built": folder})
    assert with_outages(as_built) <= design.summary()["risk"]["present_cost"] + 1
