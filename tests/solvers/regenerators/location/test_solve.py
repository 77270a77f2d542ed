from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from fibreplan.solvers.common.errors import NoSolutionError, TooLargeError
from fibreplan.solvers.common.stop import Stop
from fibreplan.solvers.regenerators.location import METHODS, locate_regenerators
from support.site_cases import FIGURE_1B, cut_off, matrix, scattered, small_cases

GENERAL = ("auto", "gh", "exact")


def assert_sound(placement, within, candidates, terminals, optimum):
    sites = placement.sites.tolist()
    assert sites == sorted(set(sites))
    assert candidates[sites].all()
    assert not cut_off(within, sites, terminals)
    assert placement.lower_bound <= optimum <= len(sites)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_and_its_bound_enclose_the_optimum(method):
    for seed, case in enumerate(small_cases(general=False)[: 15 if method == "brkga" else None]):
        placement = locate_regenerators(case.within, method, seed=seed)
        assert_sound(placement, *case)
        if method in ("auto", "exact"):
            assert placement.lower_bound == len(placement.sites)


@pytest.mark.parametrize("method", GENERAL)
def test_with_candidates_and_terminals_too(method):
    for seed, case in enumerate(small_cases(general=True)):
        placement = locate_regenerators(
            case.within, method, candidates=case.candidates, terminals=case.terminals, seed=seed
        )
        assert_sound(placement, *case)
        if method != "gh":
            assert placement.lower_bound == len(placement.sites)


@pytest.mark.parametrize("method", ["greedy", "h1", "h2", "grasp-h1"])
def test_the_local_search_leaves_no_two_sites_that_one_could_replace(method):
    for within, _, terminals, _ in small_cases(general=False)[:30]:
        sites = set(locate_regenerators(within, method).sites.tolist())
        for pair in combinations(sites, 2):
            assert all(cut_off(within, sites - set(pair) | {node}, terminals) for node in range(len(within)))


@pytest.mark.parametrize("method", METHODS)
def test_duartes_figure_1b(method):
    placement = locate_regenerators(FIGURE_1B, method)
    assert (placement.sites + 1).tolist() == [2, 7]
    assert placement.lower_bound == 2


def test_sites_need_not_be_connected():
    # Terminals 0 and 1 reach each other, as do 2 and 3 and so on round a square; each diagonal has its own site.
    within = matrix(nx.Graph([(0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (2, 4), (1, 5), (3, 5)]))
    terminals = np.arange(6) < 4
    for method in GENERAL:
        assert locate_regenerators(within, method, candidates=~terminals, terminals=terminals).sites.tolist() == [4, 5]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("nodes", [0, 1, 4])
def test_nodes_all_within_reach_need_no_site(method, nodes):
    placement = locate_regenerators(~np.eye(nodes, dtype=bool), method)
    assert (placement.sites.tolist(), placement.lower_bound) == ([], 0)


def test_an_infeasible_problem_names_a_pair_that_is_cut_off():
    random = np.random.default_rng(0)
    refused = 0
    for seed in range(100):
        within = matrix(nx.gnp_random_graph(9, 0.35, seed))
        candidates, terminals = random.random((2, 9)) < 0.6
        if pairs := cut_off(within, np.flatnonzero(candidates), terminals):
            with pytest.raises(NoSolutionError) as error:
                locate_regenerators(within, candidates=candidates, terminals=terminals)
            assert divmod(error.value.item, 9) in pairs
            refused += 1
    assert refused > 20


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "best"}, "no method 'best'"),
        ({"method": "h1", "terminals": np.arange(7) < 3}, "Use auto, gh or exact"),
        ({"candidates": np.arange(7)}, "True or False for each of the 7 nodes"),
        ({"terminals": np.ones(3, bool)}, "True or False for each of the 7 nodes"),
        ({"within": np.triu(FIGURE_1B)}, "symmetric"),
    ],
)
def test_bad_arguments_are_explained(arguments, message):
    with pytest.raises(ValueError, match=message):
        locate_regenerators(**{"within": FIGURE_1B, **arguments})


def test_exact_refuses_a_model_that_it_cannot_hold():
    with pytest.raises(TooLargeError, match="auto"):
        locate_regenerators(matrix(nx.gnp_random_graph(300, 0.3, 0)), "exact")


@pytest.mark.parametrize("method", METHODS)
def test_an_interrupted_search_still_answers(method):
    within = scattered(150, 9, 1)
    stop = Stop()
    stop.interrupt()
    placement = locate_regenerators(within, method, stop=stop)
    assert not cut_off(within, placement.sites, np.ones(len(within), bool))
    assert 0 < placement.lower_bound <= len(placement.sites)


@pytest.mark.parametrize("method", ["auto", "grasp-h1", "grasp-h2"])
def test_one_seed_gives_one_answer(method):
    first, second = (locate_regenerators(scattered(70, 10, 2), method, seed=5) for _ in range(2))
    assert (first.sites.tolist(), first.lower_bound) == (second.sites.tolist(), second.lower_bound)


@pytest.mark.parametrize("seed", range(4))
def test_auto_and_exact_agree_where_brute_force_cannot_go(seed):
    within = scattered(90, 20, seed)
    candidates = np.arange(90) % 7 > 0
    roles = {"candidates": candidates, "terminals": np.arange(90) % 2 > 0}
    auto, exact = (locate_regenerators(within, method, **roles) for method in ("auto", "exact"))
    assert_sound(auto, within, *roles.values(), optimum=len(exact.sites))
    assert auto.lower_bound == len(auto.sites) == exact.lower_bound


def test_a_long_time_limit_does_not_hold_up_a_proof():
    placement = locate_regenerators(matrix(nx.grid_2d_graph(6, 6)), stop=Stop(3600))
    assert placement.lower_bound == len(placement.sites) == 14
