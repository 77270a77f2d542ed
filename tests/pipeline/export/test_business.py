"""The business case, against figures that are worked out here from the prices alone."""

import csv

import numpy as np
import pytest

from fibreplan.pipeline import Design, InputError, check_design
from fibreplan.pipeline.export.figures.cash import payback_years, rate_of_return
from support.regions import by_name, design_of, edit_json, roads_km, saved_as, towns_km

ROAD = roads_km([(0, 0), (20, 0), (50, 0)])
TOWNS = towns_km({"population": [100, 3000, 500], "revenue": [0, None, 90_000]}, Hub=(0, 0), Near=(20, 0), Far=(50, 0))
EARNING = {"business.revenue_per_person": 50, "estimate.joint_km": 0, "estimate.life_years": 20}
MARK_UP = 1.08 * 1.1


def works(km, shelters=0):
    """A trench at 20 a metre, with the smallest cable and its slack."""
    return 1000 * km * (20 + 2.25 * 1.1) + 150_000 * shelters


def cash_flow(*phases):
    """Each phase has its year, its works and its full revenue."""
    rows = [[year, 0, 0, 0] for year in range(21)]
    for built, amount, revenue in phases:
        rows[built][1] += MARK_UP * amount
        for age, row in enumerate(rows[built + 1 :], 1):
            row[2] += 0.05 * amount
            row[3] += revenue * [1 / 3, 2 / 3, 1][min(age, 3) - 1]
    return np.array(rows)


def worth(rows):
    net = rows[:, 3] - rows[:, 2] - rows[:, 1]
    npv = sum(amount / 1.035**year for year, amount in enumerate(net))
    (growth,) = [root.real for root in np.roots(net) if abs(root.imag) < 1e-9 and root.real > 0]
    payback = next((year for year in range(len(net)) if net[: year + 1].sum() >= 0), None)
    return {"npv": npv, "irr": growth - 1, "payback_years": payback, "subsidy": max(0, -npv)}


@pytest.fixture(scope="module")
def earning():
    return design_of(ROAD, TOWNS, EARNING)


@pytest.mark.parametrize(
    ("settings", "phases"),
    [
        ({}, [(0, works(50, 1), 240_000)]),
        ({"business.revenue_per_person": 15}, [(0, works(50, 1), 135_000)]),
        (
            {"budget.phases": [700_000, 700_000], "budget.phase_years": 4},
            [(0, works(20, 1), 150_000), (4, works(30), 90_000)],
        ),
    ],
)
def test_the_cash_flow_and_what_it_is_worth(settings, phases, tmp_path):
    design = design_of(ROAD, TOWNS, EARNING | settings)
    expected = cash_flow(*phases)
    heading, *rows = csv.reader((design.save(tmp_path) / "cash_flow.csv").read_text().splitlines())
    assert heading == ["year", "capital", "running", "revenue"]
    assert np.array(rows, float) == pytest.approx(expected, rel=2e-5)
    business = design.summary()["business"]
    figures = worth(expected)
    assert business["payback_years"] == figures.pop("payback_years")
    assert {key: business[key] for key in figures} == pytest.approx(figures, rel=1e-3)
    assert design.communities["npv"].sum() == pytest.approx(business["npv"], abs=0.05)
    assert check_design(tmp_path) == []


def test_a_community_bears_what_it_alone_needs_and_its_part_of_the_rest(earning):
    trunk = works(20, 1)
    shelter = 150_000
    far = worth(cash_flow((0, works(30) + (trunk - shelter) / 2 + shelter / 3, 90_000)))
    stated = by_name(earning).loc["Far", [*far]]
    assert stated[["npv", "irr", "subsidy"]].tolist() == pytest.approx(
        [far["npv"], far["irr"], far["subsidy"]], rel=1e-3
    )
    assert by_name(earning)["revenue_a_year"].tolist() == [0, 150_000, 90_000]


def test_what_one_community_alone_needs_is_paid_in_its_own_phase():
    phased = design_of(ROAD, TOWNS, EARNING | {"budget.phases": [700_000, 700_000], "budget.phase_years": 4})
    far = worth(cash_flow((0, works(20) / 2 + 50_000, 0), (4, works(30), 90_000)))
    assert by_name(phased).loc["Far", "npv"] == pytest.approx(far["npv"], rel=1e-3)


def test_each_swing_is_the_present_value_of_a_run_with_that_assumption(earning):
    swings = {swing["assumption"]: swing for swing in earning.summary()["business"]["sensitivity"]}
    changes = {
        "Price of trenches": {"costs.trench_per_m": 24},
        "Discount rate": {"estimate.discount": 0.055},
        "Life, in years": {"estimate.life_years": 25},
        "Years to full take-up": {"business.ramp_years": 5},
    }
    for name, settings in changes.items():
        assert swings[name]["npv_high"] == pytest.approx(
            design_of(ROAD, TOWNS, EARNING | settings).summary()["business"]["npv"], abs=1
        )


@pytest.mark.parametrize(
    ("flows", "rate", "year"),
    [
        ([-100, 110], 0.1, 1),
        ([-100, 50], -0.5, np.nan),
        ([-100, -5], np.nan, np.nan),
        ([0, 5], np.nan, 0),
        ([-10, 30, -2], 1.931782, 1),
        ([-1, 1.1, -1, 1.1], 0.1, 3),
    ],
)
def test_unusual_flows(flows, rate, year):
    flows = np.array([flows], float)
    assert payback_years(flows)[0] == pytest.approx(year, nan_ok=True)
    assert rate_of_return(flows, 0.035)[0] == pytest.approx(rate, abs=1e-3, nan_ok=True)


@pytest.mark.parametrize("is_yearly", [False, True])
def test_leases_and_satellite_need_no_upkeep_and_by_the_year_no_capital(is_yearly, tmp_path):
    years_worth = (1 - 1.035**-20) / 0.035
    prices = {"existing.lease_per_m": 0.2 * years_worth, "satellite.cost": 3000 * years_worth}
    if is_yearly:
        prices = {"existing.lease_per_m_year": 0.2, "satellite.cost_year": 3000}
    towns = towns_km({"demand_gbps": [1, 1, 0.1]}, Hub=(0, 0), Near=(20, 0), Far=(50, 0))
    lease = saved_as(roads_km([(0, 0), (20, 0)]), tmp_path / "lease.geojson")
    design = design_of(ROAD, towns, EARNING | prices | {"existing.source": lease})
    summary = design.summary()
    rent = 0.2 * 20_000 + 3000
    assert summary["cost"]["total"] == pytest.approx(150_000 + rent * years_worth, rel=1e-5)
    expected = {
        "capital": MARK_UP * (150_000 + rent * years_worth * (not is_yearly)),
        "upkeep_a_year": 0.05 * 150_000,
        "rent_a_year": rent * is_yearly,
    }
    assert {key: summary["estimate"][key] for key in expected} == pytest.approx(expected, rel=1e-5)
    assert check_design(design.save(tmp_path / "design")) == []


def test_a_lease_with_only_the_other_kind_of_price_keeps_its_present_value(tmp_path):
    lease = saved_as(roads_km([(0, 0), (50, 0)], lease_per_=[3]), tmp_path / "lease.shp")
    summary = design_of(ROAD, TOWNS, {"existing.source": lease, "existing.lease_per_m_year": 9}).summary()
    assert summary["lease"]["cost"] == pytest.approx(150_000, rel=1e-5)
    assert any("gives only lease_per_m" in warning for warning in summary["warnings"])


def test_a_column_of_words_is_no_revenue_unless_revenue_is_asked_for(tmp_path):
    towns = TOWNS.assign(revenue=["high", "low", None], npv=["a", "b", "c"])
    design = design_of(ROAD, towns)
    assert "business" not in design.summary() and any("no business case" in own for own in design.summary()["warnings"])
    assert Design.load(design.save(tmp_path)).communities["npv"].tolist() == [*"abc"] and check_design(tmp_path) == []
    with pytest.raises(InputError, match='revenue "high"'):
        design_of(ROAD, towns, EARNING)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda business: business.update(npv=business["npv"] + 1), "business.npv"),
        (lambda business: business.update(irr=business["irr"] + 1e-4), "business.irr"),
        (lambda business: business.update(payback_years=3), "business.payback_years"),
        (lambda business: business["cash_flow"][2].__setitem__(3, 240_000), "of year 2"),
    ],
)
def test_check_catches_a_better_case(earning, change, words, tmp_path):
    edit_json(earning.save(tmp_path) / "summary.json", lambda summary: change(summary["business"]))
    assert [words in violation for violation in check_design(tmp_path)] == [True]


def test_a_table_of_the_planner_s_own_is_never_replaced(earning, forked_design, tmp_path):
    (tmp_path / "cash_flow.csv").write_text("mine")
    assert (earning.save(tmp_path) / "fibreplan_cash_flow.csv").exists() and check_design(tmp_path) == []
    assert [path.name for path in forked_design.save(tmp_path).glob("*cash_flow.csv")] == ["cash_flow.csv"]
    assert (tmp_path / "cash_flow.csv").read_text() == "mine"
