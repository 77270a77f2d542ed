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
}


def total(design):
    return design.summary()["cost"]["total"]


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
    assert total(freer) <= total(stricter) * (1 + TOLERANCE)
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
        design = region.design({"budget.total": budget})
        served.append(people(design))
        assert design.communities["cost_to_add"].min() > budget - total(design) >= 0
        assert design.summary()["coverage"]["upper_bound"] >= people(design)
    assert served[0] <= served[1]


@pytest.mark.parametrize("seed", range(20, 23))
def test_the_order_of_the_rows_does_not_matter(seed, tmp_path):
    region = Invented(seed, tmp_path)
    first = total(region.design())
    region.roads = region.roads.sample(frac=1, random_state=seed).reverse().to_frame("geometry")
    region.towns = region.towns.iloc[[0, *range(8, 0, -1)]]
    assert total(region.design()) == pytest.approx(first, rel=TOLERANCE)


@pytest.mark.parametrize(("seed", "money"), [(30, {"budget.phases": [2e6, 3e6]}), (31, {"protection.extra_cost": 0.2})])
def test_one_seed_gives_one_design_which_passes_the_check(seed, money, tmp_path):
    region = Invented(seed, tmp_path)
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
