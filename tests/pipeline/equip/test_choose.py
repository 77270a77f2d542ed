import numpy as np
import pytest

from fibreplan.pipeline import check_design
from fibreplan.pipeline.civil.search import Civil, civil_problem
from fibreplan.pipeline.equip import leases as redesign
from fibreplan.pipeline.equip import load_network
from fibreplan.pipeline.support.errors import InfeasibleError
from support.regions import design_of, forked_region, roads_of, towns_of

LONG_ROAD = [(-114, 55), (-114, 56.1)]  # 122 km


@pytest.fixture
def given_designs(monkeypatch):
    """Replaces the design stage: every road is dug, and each design has shelters at the latitudes given."""

    def give(*designs):
        def design_network(marked, config, _report, barred):
            required = marked.node[[marked.hub]]
            problem = civil_problem(marked, required, config)
            latitude = marked.network.segments.lonlat[marked.network.vertex_of_node, 1]
            nodes = [np.array([np.abs(latitude - it).argmin() for it in each], int) for each in designs]
            return Civil([problem.layout(np.arange(len(problem.ends)), it) for it in nodes], required, None)

        monkeypatch.setattr(redesign, "design_network", design_network)

    return give


def test_each_method_passes_check_and_is_no_dearer_than_the_last(monkeypatch, tmp_path):
    results, totals = [], []
    monkeypatch.setattr(redesign, "load_network", lambda *it: results.append(load_network(*it)) or results[-1])
    for method in ("tabu", "auto", "exact"):
        design = design_of(*forked_region(), {"loading.method": method})
        assert check_design(design.save(tmp_path / method)) == []
        totals.append(design.summary()["cost"]["total"])
        assert 0 < results[-1].lower_bound <= results[-1].cost
    assert totals[0] + 0.1 >= totals[1] >= totals[2] - 0.1
    assert results[-1].lower_bound == pytest.approx(results[-1].cost)
    assert totals[0] - totals[2] == pytest.approx(results[0].cost - results[2].cost, abs=1)


@pytest.mark.parametrize(("price", "shelters"), [(150_000, 2), (1_500_000, 1)])
def test_a_shelter_is_added_only_where_it_pays(price, shelters):
    towns = towns_of({"demand_gbps": [1, 400]}, Hub=(-114, 55), City=(-114, 55.5))
    design = design_of(roads_of([(-114, 55), (-114, 55.5)]), towns, {"costs.shelter": price})
    assert design.summary()["shelters"] == shelters


@pytest.mark.parametrize("method", ["tabu", "auto", "exact"])
def test_a_shelter_is_added_to_meet_the_delay_limit(given_designs, method):
    given_designs([55.3, 55.8])
    settings = {"loading.max_delay": 1, "loading.method": method}
    design = design_of(roads_of(LONG_ROAD), towns_of(Hub=(-114, 55), Far=(-114, 56.1)), settings)
    assert (design.summary()["shelters"], design.routes[0]["delay"]) == (2, 1)


def test_a_delay_limit_that_no_shelter_meets_names_the_community():
    with pytest.raises(InfeasibleError, match=r"Far.*max_delay = 0"):
        design_of(roads_of(LONG_ROAD), towns_of(Hub=(-114, 55), Far=(-114, 56.1)), {"loading.max_delay": 0})


def test_the_design_with_the_lowest_total_wins(given_designs):
    # The later design regenerates the city's many GE strands sooner.
    given_designs([55.5], [55.52], [55.6])
    towns = towns_of({"demand_gbps": [1, 100]}, Hub=(-114, 55), City=(-114, 56.1))
    design = design_of(roads_of(LONG_ROAD), towns, {"loading.method": "tabu"})
    assert design.shelters.geometry.y.max() == pytest.approx(55.6, abs=0.01)


def test_a_design_that_cannot_be_loaded_does_not_end_the_run(given_designs):
    given_designs([], [], [55.55])
    design = design_of(roads_of(LONG_ROAD), towns_of(Hub=(-114, 55), Far=(-114, 56.1)))
    assert design.summary()["shelters"] == 2
