import numpy as np
import pytest

from fibreplan.pipeline import FibreplanError, InfeasibleError, check_design
from fibreplan.solvers.civil import CivilResult
from fibreplan.solvers.common.paths import shortest_paths
from fibreplan.solvers.loading import solve
from fibreplan.solvers.network import solve as network
from fibreplan.solvers.network import trees
from fibreplan.solvers.network.search import Bounds
from support.regions import design_of, forked_region, roads_km, roads_of, towns_km, towns_of

LONG_ROAD = [(-114, 55), (-114, 56.1)]  # 122 km


@pytest.fixture
def given_layouts(monkeypatch):
    """Replaces a method of the thesis: every road is dug, and each layout has shelters at the latitudes given."""

    def give(*layouts):
        def solve_civil(problem, *_, **__):
            from_hub = shortest_paths(problem.graph, problem.length, [problem.hub]).distance
            sites = [[np.abs(from_hub - (wanted - 55) * 111_340).argmin() for wanted in own] for own in layouts]
            return CivilResult([problem.layout(np.arange(len(problem.ends)), own) for own in sites], 0.0, 0.0)

        monkeypatch.setattr(trees, "solve_civil", solve_civil)

    return give


def test_each_method_passes_check_and_is_no_dearer_than_the_last(tmp_path):
    totals = []
    loadings = []
    plant = []
    for method in ("tabu", "auto", "exact"):
        design = design_of(*forked_region(), {"design.method": "h2", "loading.method": method})
        assert check_design(design.save(tmp_path / method)) == []
        totals.append(design.summary()["cost"]["total"])
        loadings.append(design.summary()["loading"])
        plant.append(design.summary()["cost"]["cable"] + design.summary()["cost"]["equipment"])
        assert 0 < loadings[-1]["lower_bound"] <= loadings[-1]["cost"]
    assert totals[0] + 0.1 >= totals[1] >= totals[2] - 0.1
    assert loadings[-1]["lower_bound"] == pytest.approx(loadings[-1]["cost"])
    assert [loading["cost"] for loading in loadings[:2]] == pytest.approx(plant[:2], abs=1)


def test_a_loading_bound_above_its_cost_is_an_internal_error(monkeypatch):
    true_bound = solve.loading_bound
    monkeypatch.setattr(solve, "loading_bound", lambda *arguments: 2 * true_bound(*arguments))
    with pytest.raises(FibreplanError, match="bug in Fibreplan"):
        design_of(*forked_region())


@pytest.mark.parametrize("factors", [(2, 1), (1, 2)])
def test_a_civil_or_total_bound_above_its_cost_is_an_internal_error(monkeypatch, factors):
    true_bounds = network.cost_bounds
    monkeypatch.setattr(
        network, "cost_bounds", lambda *arguments: Bounds(*np.multiply(factors, true_bounds(*arguments)))
    )
    with pytest.raises(FibreplanError, match="bug in Fibreplan"):
        design_of(*forked_region())


@pytest.mark.parametrize("equipment", [{}, {"equipment": [{"from": "GE", "to": "GE", "cost": 0, "delay": 0}]}])
def test_free_shelters_are_built_only_where_a_route_needs_one(equipment):
    towns = towns_of(Hub=(-114, 55), Far=(-114, 56.1))
    assert design_of(roads_of(LONG_ROAD), towns, {"costs.shelter": 0, **equipment}).summary()["shelters"] == 2


@pytest.mark.parametrize(("price", "shelters"), [(150_000, 2), (1_500_000, 1)])
def test_a_shelter_is_added_only_where_it_pays(price, shelters):
    towns = towns_of({"demand_gbps": [1, 400]}, Hub=(-114, 55), City=(-114, 55.5))
    design = design_of(roads_of([(-114, 55), (-114, 55.5)]), towns, {"costs.shelter": price})
    assert design.summary()["shelters"] == shelters


@pytest.mark.parametrize("method", ["tabu", "auto", "exact"])
def test_a_shelter_is_added_to_meet_the_delay_limit(given_layouts, method):
    given_layouts([55.3, 55.8])
    settings = {"design.method": "h1", "loading.max_delay": 1, "loading.method": method}
    design = design_of(roads_of(LONG_ROAD), towns_of(Hub=(-114, 55), Far=(-114, 56.1)), settings)
    assert (design.summary()["shelters"], design.routes[0]["delay"]) == (2, 1)


def test_a_delay_limit_that_no_shelter_meets_names_the_community():
    with pytest.raises(InfeasibleError, match=r"Far.*max_delay = 0"):
        design_of(roads_of(LONG_ROAD), towns_of(Hub=(-114, 55), Far=(-114, 56.1)), {"loading.max_delay": 0})


def test_the_layout_with_the_lowest_total_wins(given_layouts):
    # The later layout regenerates the city's many GE strands sooner.
    given_layouts([55.5], [55.52], [55.6])
    towns = towns_of({"demand_gbps": [1, 100]}, Hub=(-114, 55), City=(-114, 56.1))
    design = design_of(roads_of(LONG_ROAD), towns, {"design.method": "h1", "loading.method": "tabu"})
    assert design.shelters.geometry.y.max() == pytest.approx(55.6, abs=0.01)


def test_a_method_of_the_thesis_keeps_its_own_trenches_or_says_that_it_cannot():
    roads = roads_km([(0, 0), (10, 0), (10, 9), (0, 0)])
    towns = towns_km({"demand_gbps": [1, 1, 2000]}, Hub=(0, 0), Corner=(10, 0), City=(10, 9))
    plain, auto = (
        design_of(roads, towns, {"design.method": method, "costs.shelter": 1e6}) for method in ("exact", "auto")
    )
    assert plain.summary()["civil"]["gap"] < 1e-6 and not plain.summary()["warnings"]
    assert auto.summary()["cost"]["total"] < plain.summary()["cost"]["total"]  # it digs further, to save cable
    protected = design_of(roads, towns, {"design.method": "exact", "protection.min_population": 0})
    assert 'design.method = "exact" only joins communities' in " ".join(protected.summary()["warnings"])
