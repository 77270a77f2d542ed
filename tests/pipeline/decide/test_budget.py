import numpy as np
import pandas as pd
import pytest

from fibreplan.pipeline import Design, InfeasibleError, InputError, check_design
from fibreplan.solvers.coverage import search
from support.invented import dotted
from support.regions import by_name, design_of, edit_json, roads_km, saved_as, towns_km
from support.streets import ONLY_TRENCHES, Streets

LINE = roads_km([(-30, 0), (0, 0), (50, 0)])
RING = roads_km([(0, 0), (10, 0), (10, 10), (0, 10), (0, 0)])


def line_towns(**columns):
    return towns_km(
        {"population": [10, 100, 500, 900], **columns}, Hub=(0, 0), Near=(10, 0), Far=(50, 0), West=(-30, 0)
    )


@pytest.mark.parametrize("is_exact", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_a_budget_gains_what_enumeration_does(seed, is_exact, monkeypatch):
    if not is_exact:
        monkeypatch.setattr(search, "_MOST_FLOWS", 0)
    streets = Streets(seed, count=7)
    costs = dict(streets.subsets())
    budget = max(costs.values()) * (0.25 + 0.12 * seed)
    most = max(streets.people[list(towns)].sum() for towns, cost in costs.items() if cost <= budget)
    summary = design_of(streets.roads, streets.towns(), ONLY_TRENCHES | {"budget.total": budget}).summary()
    assert summary["cost"]["total"] <= budget
    assert summary["coverage"]["value"] == most <= summary["coverage"]["upper_bound"]
    assert summary["coverage"]["upper_bound"] == most or not is_exact


def test_shelters_and_equipment_count_towards_the_budget():
    streets = Streets(0, size=3, step=45, count=4)
    towns = streets.towns()
    totals = {
        own: design_of(streets.roads, towns.iloc[list(own)]).summary()["cost"]["total"] for own, _ in streets.subsets()
    }
    budget = sorted(totals.values())[4] + 1
    most = max(streets.people[list(own)].sum() for own, total in totals.items() if total <= budget)
    summary = design_of(streets.roads, towns, {"budget.total": budget}).summary()
    assert summary["cost"]["total"] <= budget and summary["coverage"]["value"] == most


@pytest.mark.parametrize(
    ("settings", "columns", "served"),
    [
        ({}, {}, ["Hub", "Near", "West"]),
        ({"budget.value": "pupils"}, {"pupils": [0, 1, 80, 5]}, ["Hub", "Near", "Far"]),
        ({}, {"required": ["no", "no", "yes", ""]}, ["Hub", "Near", "Far"]),
    ],
)
def test_what_is_gained_can_be_chosen(settings, columns, served):
    design = design_of(LINE, line_towns(**columns), {"budget.total": 1.4e6} | settings)
    assert design.communities.query("connected")["name"].tolist() == served


def test_those_left_out_say_why_and_what_they_would_cost(tmp_path):
    folder = design_of(LINE, line_towns(), {"budget.total": 1.4e6}).save(tmp_path)
    far = by_name(Design.load(folder)).loc["Far"]
    assert "budget" in far["reason"] and far["cost_to_add"] == pytest.approx(40_000 * 22.25, rel=0.1)
    curve = pd.read_csv(folder / "coverage.csv")
    assert curve["value"].iloc[[0, -1]].tolist() == [0, 1510] and (curve.diff().dropna() > 0).all(axis=None)
    (folder / "config.toml").write_text((folder / "config.toml").read_text().replace("total = 1400000", "total = 9"))
    assert "over the budget" in " ".join(check_design(folder))


def test_too_small_a_budget_says_what_is_needed():
    with pytest.raises(InfeasibleError, match=r"1 required community needs \$1,26\d,\d\d\d"):
        design_of(LINE, line_towns(required=[False, False, True, False]), {"budget.total": 1e6})
    with pytest.raises(InfeasibleError, match=r"the hub alone needs \$150,000"):
        design_of(LINE, line_towns(), {"budget.total": 0})


def test_a_budget_needs_something_to_gain():
    with pytest.raises(InputError, match="no population"):
        design_of(LINE, line_towns(population=None), {"budget.total": 1e6})
    with pytest.raises(InputError, match="pupils"):
        design_of(LINE, line_towns(), {"budget.total": 1e6, "budget.value": "pupils"})


def test_phases_bring_value_early(tmp_path):
    design = design_of(LINE, line_towns(), {"budget.phases": [100_000, 750_000, 300_000, 2e6]})
    assert design.communities["phase"].tolist() == [2, 3, 4, 2]
    assert sum(row["cost"] for row in design.summary()["phases"]) == pytest.approx(design.summary()["cost"]["total"])
    folder = design.save(tmp_path)
    assert check_design(folder) == []
    edit_json(folder / "trenches.geojson", lambda trench: trench.update(phase=4))
    assert "before it is built" in " ".join(check_design(folder))


@pytest.mark.parametrize("variant", ["hubs", "lease", "tiers", "protection", "detour", "wireless", "keep"])
def test_phases_combine_with(variant, tmp_path):
    streets = Streets(3, size=4, step=25, count=10)
    some_roads = saved_as(streets.roads[::5], tmp_path / "some.gpkg")
    settings = {
        "lease": {"existing.source": some_roads},
        "keep": {"design.keep": some_roads},
        "tiers": {"communities.backbone_count": 4},
        "protection": {"protection.min_population": 3000},
        "detour": {"design.max_detour": 1.1},
        "wireless": {"radio.enabled": True, "satellite.cost": 900_000},
    }.get(variant, {})
    towns = streets.towns(hub=np.arange(10) < (2 if variant == "hubs" else 1))
    amounts = [1.5e6, 2.5e6 if variant == "keep" else 1e6, 1e6]
    design = design_of(streets.roads, towns, {"budget.phases": amounts} | settings)
    assert 0.7 * sum(amounts) < design.summary()["cost"]["total"] <= sum(amounts)
    assert check_design(design.save(tmp_path / "out")) == []


@pytest.mark.parametrize("wireless", [{"radio.enabled": True}, {"satellite.cost": 1}])
def test_what_cannot_be_combined_is_refused_by_name(wireless):
    settings = {"demand.pairs": "pairs.csv"} | wireless
    with pytest.raises(InputError, match=" cannot be combined with ".join(settings)):
        design_of(LINE, line_towns(), settings)


@pytest.mark.parametrize(
    ("budget", "served"),
    [(0.3e6, []), (1.1e6, ["Near", "Far"]), (1.2e6, ["Near", "West"]), (2.2e6, ["Near", "Far", "West"])],
)
def test_a_budget_carries_the_pairs_between_those_whom_it_serves(budget, served, tmp_path):
    (tmp_path / "pairs.csv").write_text("from,to,gbps\nNear,Far,1\nWest,Near,1\nFar,West,1\n")
    towns = towns_km({"population": [10, 100, 500, 900]}, Hub=(0, 0), Near=(10, 0), Far=(50, 0), West=(-35, 0))
    settings = {"demand.pairs": tmp_path / "pairs.csv", "budget.total": budget, "design.reach_km": 99}
    design = design_of(roads_km([(-35, 0), (0, 0), (50, 0)]), towns, settings)
    assert design.communities.query("connected and not hub")["name"].tolist() == served
    assert len(design.routes) == len(served) * (len(served) - 1) // 2
    assert check_design(design.save(tmp_path / "out")) == []


def test_extra_cost_sets_its_share_of_a_budget_aside(tmp_path):
    streets = Streets(2, step=12, count=9)

    def summary_of(settings):
        return design_of(streets.roads, streets.towns(), settings).summary()

    plain = summary_of({"budget.total": 1.5e6})
    safer = design_of(streets.roads, streets.towns(), {"budget.total": 1.5 * 1.5e6, "protection.extra_cost": 0.5})
    assert check_design(safer.save(tmp_path)) == []
    assert safer.summary()["people"]["connected"] >= plain["people"]["connected"] and plain["people"]["unconnected"]
    assert safer.communities["cost_to_add"].min() > 1.5 * 1.5e6 - safer.summary()["cost"]["total"]
    assert safer.summary()["risk"]["person_hours_a_year"] < 0.7 * plain["risk"]["person_hours_a_year"]
    slack, free = (summary_of({"protection.extra_cost": 0.2} | more) for more in ({"budget.total": 1e9}, {}))
    assert slack["cost"]["total"] == pytest.approx(free["cost"]["total"], rel=0.01)


def test_a_share_that_no_second_route_can_use_serves_more(tmp_path):
    settings = ONLY_TRENCHES | {"budget.total": 1e6, "protection.extra_cost": 1}
    design = design_of(LINE, line_towns(), settings)
    assert design.summary()["people"]["connected"] == 1010
    assert check_design(design.save(tmp_path)) == []
    assert design_of(LINE, line_towns(), settings | {"design.start": tmp_path}).summary()["changes"]["cost"] == 0


def test_the_upper_bound_is_strong():
    streets = Streets(0, size=9, step=5, count=40)
    coverage = design_of(streets.roads, streets.towns(), ONLY_TRENCHES | {"budget.total": 1.5e6}).summary()["coverage"]
    assert coverage["value"] <= coverage["upper_bound"] <= 1.1 * coverage["value"] < 0.8 * coverage["of"]


def test_the_curve_has_its_points_even_without_time():
    streets = Streets(0, size=9, step=5, count=40)
    settings = {"budget.total": 1.5e6, "design.time_limit_s": 1e-3}
    cost, value = np.transpose(design_of(streets.roads, streets.towns(), settings).summary()["coverage"]["curve"])
    assert len(cost) > 10 and np.interp(cost[-1] / 2, cost, value) > 0.55 * value[-1]


def test_solve_reads_prizes(fibreplan, tmp_path):
    graph = "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 4\nE 2 3 9\nEND\n"
    (tmp_path / "a.stp").write_text(f"{graph}SECTION Terminals\nTerminals 3\nRootP 1\nTP 2 5\nTP 3 7\nEND\n")
    assert '"cost": 11, "lower_bound": 11, "edges": [[1, 2]]' in fibreplan("solve", "a.stp").out


def test_a_pair_beyond_the_limits_costs_only_its_own_far_end(tmp_path):
    (tmp_path / "pairs.csv").write_text("from,to,gbps\nHub,Near,1\nHub,Far,1\n")
    region = roads_km([(0, 0), (100, 0)]), towns_km({"population": 9}, Hub=(0, 0), Near=(10, 0), Far=(100, 0))
    settings = {"demand.pairs": tmp_path / "pairs.csv", "loading.max_delay": 0}
    with pytest.raises(InfeasibleError, match=r"route of Far.*max_delay"):
        design_of(*region, settings)
    design = design_of(*region, settings | {"budget.phases": [2e5, 3e5]})
    assert by_name(design)["connected"].tolist() == [True, True, False]
    assert "beyond the limits" in by_name(design).loc["Far", "reason"]
    assert check_design(design.save(tmp_path / "out")) == []


def test_a_long_ring_hides_neither_what_less_money_buys_nor_a_slow_first_phase():
    """One ring round both cities is cheapest, but the near one could have its own, over the rung at 10 km."""
    ladder = [(0, 0), (10, 0), (60, 0), (60, 10), (10, 10), (0, 10), (0, 0)], [(10, 0), (10, 10)]
    towns = towns_km({"population": [10, 9000, 5000]}, Hub=(0, 0), Near=(10, 10), Far=(60, 10))
    settings = ONLY_TRENCHES | {"protection.min_population": 1000, "budget.phases": [1.5e6, 1.4e6]}
    summary = design_of(roads_km(*ladder), towns, settings).summary()
    assert [phase["value"] for phase in summary["phases"]] == [10, 14_000]
    assert [pytest.approx(800_000, rel=0.01), 9010] in summary["coverage"]["curve"]
    assert "Phase 1 gains 10, and another design for its money would gain 9,010" in " ".join(summary["warnings"])


def test_between_pairs_a_phase_serves_those_whose_pair_it_carries(tmp_path):
    (tmp_path / "pairs.csv").write_text("from,to,gbps\nNear,Hub,1\nWest,Hub,1\nWest,Near,1\n")
    towns = towns_km({"population": [10, 100, 900]}, Hub=(0, 0), Near=(10, 0), West=(-35, 0))
    settings = {"demand.pairs": tmp_path / "pairs.csv", "budget.phases": [5e5, 1e6]}
    design = design_of(roads_km([(-35, 0), (0, 0), (10, 0)]), towns, settings)
    assert design.communities["phase"].tolist() == [1, 1, 2]
    folder = design.save(tmp_path / "out")
    assert check_design(folder) == []
    edit_json(folder / "communities.geojson", lambda town: town.update(phase=1))
    assert "before it is built" in " ".join(check_design(folder))


@pytest.mark.parametrize(("protection", "phase"), [({"extra_cost": 3.5}, 1), ({"min_population": 0}, 2)])
def test_a_community_waits_only_for_a_second_route_that_is_required(protection, phase, tmp_path):
    towns = towns_km({"population": [10, 100]}, Hub=(0, 0), Near=(10, 0))
    settings = ONLY_TRENCHES | {"budget.phases": [3e5, 1e6]} | dotted({"protection": protection})
    design = design_of(RING, towns, settings)
    assert by_name(design).loc["Near", ["protected", "phase"]].tolist() == [True, phase]
    assert check_design(design.save(tmp_path)) == []


def test_extra_cost_is_a_share_of_what_is_built_though_the_budget_has_more():
    roads = pd.concat([RING, roads_km([(0, 0), (-200, 0)])], ignore_index=True)
    towns = towns_km({"population": [10, 100, 100]}, Hub=(0, 0), Near=(10, 10), Far=(-200, 0))
    settings = {"communities.max_drop_km": 1, "budget.total": 1e6, "protection.extra_cost": 0.01}
    assert round(design_of(roads, towns, ONLY_TRENCHES | settings).summary()["trench_km"]) == 20
