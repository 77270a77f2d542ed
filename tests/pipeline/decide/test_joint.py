import numpy as np
import pytest

from fibreplan.pipeline import InputError, check_design
from support.regions import design_of, roads_km, towns_km
from support.streets import ONLY_TRENCHES, Streets

COARSE = {"design.site_spacing_km": 7, "design.reach_km": 70}
JOINT = {"design.method": "joint"}


@pytest.mark.parametrize(("seed", "cables"), [(0, "shared"), (1, "per-link")])
def test_on_a_line_it_agrees_with_the_exact_loading(seed, cables, tmp_path):
    random = np.random.default_rng(seed)
    places = {"Hub": (0, 0), "Near": (random.uniform(20, 60), 0), "Far": (random.uniform(72, 85), 0)}
    region = roads_km(list(places.values())), towns_km({"demand_gbps": [1, 40, 64]}, **places)
    settings = COARSE | {"loading.cables": cables, "costs.shelter": 40_000}
    joint = design_of(*region, settings | JOINT)
    staged = design_of(*region, settings | {"loading.method": "exact"})
    assert joint.summary()["total"]["lower_bound"] == pytest.approx(staged.summary()["cost"]["total"], rel=1e-6)
    assert check_design(joint.save(tmp_path)) == []


def test_with_only_trenches_priced_it_proves_the_steiner_tree():
    streets = Streets(0, size=3, count=4)
    summary = design_of(
        streets.roads, streets.towns(), ONLY_TRENCHES | JOINT | {"design.site_spacing_km": 99}
    ).summary()
    assert summary["total"]["lower_bound"] == pytest.approx(list(streets.subsets())[-1][1], rel=1e-4)


def test_it_digs_further_where_that_saves_cable():
    roads = roads_km([(0, 0), (10, 0), (10, 9), (0, 0)])
    towns = towns_km({"demand_gbps": [1, 1, 2000]}, Hub=(0, 0), Corner=(10, 0), City=(10, 9))
    settings = COARSE | {"costs.shelter": 1e6}
    staged = design_of(roads, towns, settings | {"design.method": "h1"}).summary()
    joint = design_of(roads, towns, settings | JOINT).summary()
    assert joint["cost"]["total"] < staged["cost"]["total"] and joint["total"]["gap"] < 1e-6
    assert joint["trench_km"] > staged["trench_km"]


def test_what_it_cannot_hold_is_refused():
    streets = Streets(0, size=6)
    with pytest.raises(InputError, match="site_spacing_km"):
        design_of(streets.roads, streets.towns(), JOINT)
    with pytest.raises(InputError, match=r"cannot be combined with budget\.total"):
        design_of(streets.roads, streets.towns(), JOINT | {"budget.total": 1})


@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_what_it_proves(seed):
    random = np.random.default_rng(seed)
    places = {"Hub": (0, 0)} | {name: tuple(random.uniform((15, -30), (60, 30))) for name in "ABC"}
    roads = roads_km(*([(15, 0), place] for place in places.values()))
    towns = towns_km({"demand_gbps": [1, *random.choice([1, 20, 64], 3)]}, **places)
    settings = {"design.site_spacing_km": 7, "costs.shelter": 20_000, "communities.max_drop_km": 1}
    joint, auto = (design_of(roads, towns, settings | more).summary() for more in (JOINT, {}))
    assert joint["total"]["gap"] < 1e-4
    assert auto["cost"]["total"] == pytest.approx(joint["total"]["lower_bound"], rel=2e-3)
