"""Building only what pays, and budgets of capital."""

from itertools import combinations

import numpy as np
import pytest

from fibreplan.pipeline import InfeasibleError, InputError, check_design
from fibreplan.pipeline.decide import network
from fibreplan.solvers.network.evaluate import evaluate
from support.invented import Invented
from support.regions import by_name, design_of, roads_km, saved_as, towns_km

# A tree, so that each choice of towns has just one design: two branches, of which the first forks.
ROADS = roads_km([(0, 0), (30, 0), (40, 0)], [(30, 0), (30, 8)], [(0, 0), (-15, 0), (-35, 0)])
PLACES = {"Hub": (0, 0), "A": (40, 0), "B": (30, 8), "C": (-15, 0), "D": (-35, 0)}
KM = {"A": {"trunk": 30, "a": 10}, "B": {"trunk": 30, "b": 8}, "C": {"c": 15}, "D": {"c": 15, "d": 20}}
PROFIT = {"budget.value": "npv", "business.ramp_years": 0, "estimate.joint_km": 0}
YEARS_WORTH = (1 - 1.035**-25) / 0.035
QUICK = {"design.time_limit_s": 0.3}


def by_brute_force(revenue, most_capital):
    best = []
    for chosen in (own for count in range(5) for own in combinations(KM, count)):
        km = sum({name: length for town in chosen for name, length in KM[town].items()}.values())
        works = 150_000 + 1000 * km * (20 + 1.1 * 2.25)
        if 1.188 * works <= most_capital:
            best.append((YEARS_WORTH * (sum(revenue[town] for town in chosen) - 0.05 * works) - 1.188 * works, chosen))
    return max(best)


@pytest.mark.parametrize("seed", range(6))
def test_it_finds_the_best_choice_and_bounds_it_closely(seed):
    revenue = dict(zip(KM, np.random.default_rng(seed).uniform(30_000, 110_000, 4).round(), strict=True))
    budget = {"budget.total": 1.6e6, "budget.covers": "capital"} if seed % 2 else {}
    design = design_of(ROADS, towns_km({"revenue": [0, *revenue.values()]}, **PLACES), PROFIT | budget)
    npv, chosen = by_brute_force(revenue, budget.get("budget.total", np.inf))
    summary = design.summary()
    assert design.communities.query("connected")["name"].tolist() == ["Hub", *chosen]
    assert summary["business"]["npv"] == pytest.approx(npv, abs=50)
    assert summary["coverage"]["value"] == pytest.approx(summary["business"]["npv"], abs=0.1)
    unlimited = by_brute_force(revenue, np.inf)[0]
    assert npv - 50 <= summary["coverage"]["upper_bound"] <= unlimited + (50 if unlimited == npv else -50)


def test_two_that_pay_only_together_are_served_and_the_required_always():
    towns = towns_km({"revenue": [0, 70_000, 70_000, 100, 100], "required": [0, 0, 0, 1, 0]}, **PLACES)
    reasons = by_name(design_of(ROADS, towns, PROFIT))["reason"].dropna()
    assert reasons.index.tolist() == ["D"] and reasons["D"].startswith("does not pay")


def test_a_yearly_price_that_needs_no_upkeep_beats_a_trench_of_a_lower_total():
    towns = towns_km({"revenue": [0, 60_000], "demand_gbps": [1, 0.1]}, Hub=(0, 0), C=(-15, 0))
    offer = {"satellite.cost_year": 30_000}  # 494,000 today, against a trench of 334,000 that takes 678,000 in all
    media = [by_name(design_of(ROADS, towns, offer | more)).loc["C", "medium"] for more in ({}, PROFIT)]
    assert media == ["fibre", "satellite"]


def test_it_needs_revenue_but_a_column_of_that_name_is_still_a_value():
    towns = towns_km(**PLACES)
    with pytest.raises(InputError, match="needs revenue"):
        design_of(ROADS, towns, PROFIT)
    design = design_of(ROADS, towns.assign(npv=[0, 0, 0, 7, 0], revenue=1), PROFIT | {"budget.total": 5e5})
    assert design.summary()["coverage"]["value"] == 7 and not design.seeks_profit


@pytest.mark.parametrize(
    "features",
    [["leases", "joins", "satellite", "keep"], ["per-link", "radio", "protection"], ["modern", "tiers", "leases"]],
)
def test_the_search_counts_the_capital_to_the_cent_and_keeps_each_phase_within_its_own(features, monkeypatch, tmp_path):
    spent = []
    lay_out = network.lay_out

    def spy(attached, problem, solution, loading):
        spent.append(evaluate(problem, solution).spent)
        return lay_out(attached, problem, solution, loading)

    monkeypatch.setattr(network, "lay_out", spy)
    settings = {
        "budget.phases": [3e6, 3e6],
        "budget.covers": "capital",
        "existing.lease_per_m_year": 0.4,
        "output.crossings": saved_as(roads_km([(50, -50), (55, 200)]), tmp_path / "rail.geojson"),
    }
    design = Invented(1, tmp_path, features).design(QUICK | settings)
    summary = design.summary()
    assert summary["estimate"]["capital"] == pytest.approx(1.188 * spent[0], abs=0.02)
    assert summary["phases"][0]["capital"] <= 3e6 and summary["estimate"]["capital"] <= 6e6
    assert (design.communities["cost_to_add"].dropna() > 6e6 - summary["estimate"]["capital"]).all()
    assert check_design(design.save(tmp_path / "design")) == []


def test_too_little_capital_is_refused_with_what_is_needed():
    with pytest.raises(InfeasibleError, match=r"needs \$178,20[01] of capital"):
        design_of(
            ROADS, towns_km({"population": [1] * 5}, **PLACES), {"budget.total": 160_000, "budget.covers": "capital"}
        )


def test_a_level_crossing_of_two_tracks_counts_once_also_when_a_start_is_mended(tmp_path):
    tracks = roads_km(*([(x, -1), (x, 0), (x, 1)] for x in (10.5, 10.505)), name=["Main line"] * 2)
    road = roads_km([(0, 0), (10.2, 0), (10.5, 0), (10.505, 0), (10.8, 0), (20, 0)])
    towns = towns_km({"population": [9, 9]}, Hub=(0, 0), End=(20, 0))
    capital = design_of(road, towns).summary()["estimate"]["capital"]
    budget = {"budget.covers": "capital", "budget.total": capital + 100}
    start = design_of(road, towns, budget).save(tmp_path / "start")
    crossed = budget | {"output.crossings": saved_as(tracks, tmp_path / "rail.geojson")}
    assert design_of(road, towns, crossed | {"design.start": start, "design.scope": "changes"}).trenches.empty
    assert (
        design_of(road, towns, crossed | {"budget.total": capital + 4800}).summary()["estimate"]["crossing_count"] == 1
    )


def test_a_new_option_is_weighed_when_a_start_is_mended(tmp_path):
    towns = towns_km({"revenue": [0, 9000]}, Hub=(0, 0), A=(40, 0))
    start = {"design.start": design_of(ROADS, towns, PROFIT).save(tmp_path), "design.scope": "changes"}
    mended = design_of(ROADS, towns, PROFIT | start | {"satellite.cost_year": 1000, "satellite.gbps": 1})
    assert by_name(mended).loc["A", "medium"] == "satellite"
