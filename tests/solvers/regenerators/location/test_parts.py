"""Each part alone, since on a small problem the entry point is done before most of them run."""

import networkx as nx
import numpy as np
import pytest

from fibreplan.solvers.common.kernel import seed_kernels
from fibreplan.solvers.common.stop import Stop
from fibreplan.solvers.regenerators.bits import pack, size, unpack
from fibreplan.solvers.regenerators.location.bounds import quick_bound
from fibreplan.solvers.regenerators.location.branch import branch_and_bound
from fibreplan.solvers.regenerators.location.constructions import gain
from fibreplan.solvers.regenerators.location.flow import solve_flows
from fibreplan.solvers.regenerators.location.problem import new_problem
from fibreplan.solvers.regenerators.location.recreate import recreate
from fibreplan.solvers.regenerators.location.reductions import reduce
from fibreplan.solvers.regenerators.location.relaxation import first_separators, relax
from fibreplan.solvers.regenerators.location.tree_bound import tree_bound
from fibreplan.solvers.regenerators.location.weighted import weighted_search
from support.site_cases import FIGURE_1B, cut_off, fewest_sites, matrix, scattered, small_cases


def problems(*kinds):
    seed_kernels(0)
    cases = [case for general in kinds or (False, True) for case in small_cases(general=general) if case.optimum]
    return [(new_problem(*case[:3]), case) for case in cases]


def plain(within):
    return new_problem(within, *np.ones((2, len(within)), bool))


def assert_optimal(problem, sites, case):
    assert case.candidates[problem.nodes(sites)].all()
    assert not cut_off(case.within, problem.nodes(sites), case.terminals)
    assert size(sites) == case.optimum


def test_greedys_first_gains_in_duartes_figure_1b():
    joined = pack(FIGURE_1B | np.eye(7, dtype=bool))
    everyone = pack(np.ones(7, bool))
    assert [gain(joined, node, everyone, np.empty(7, np.int64)) for node in range(7)] == [0, 5, 2, 2, 2, 2, 2]


@pytest.mark.parametrize("dominance", [False, True])
def test_reductions_keep_the_optimum(dominance):
    for problem, case in problems():
        reduced = reduce(problem, dominance=dominance)
        left = np.isin(np.arange(problem.node_count), reduced.nodes[reduced.problem.candidates])
        within = problem.joined(np.isin(np.arange(problem.node_count), reduced.fixed))
        assert len(reduced.fixed) + fewest_sites(within, left, case.terminals) == case.optimum


def test_no_bound_exceeds_the_optimum_and_every_separator_separates():
    for problem, case in problems():
        bound, separators = relax(problem, case.optimum + 2, 1e8, Stop())
        assert 0 < bound <= case.optimum
        assert 0 < quick_bound(problem) <= case.optimum
        assert all(cut_off(case.within, np.flatnonzero(case.candidates & ~row), case.terminals) for row in separators)


def test_the_tree_bound_holds_before_and_after_reduction():
    for problem, case in problems(False)[:12]:
        reduced = reduce(problem, dominance=True)
        for part, optimum in ((problem, case.optimum), (reduced.problem, case.optimum - len(reduced.fixed))):
            if optimum:
                assert tree_bound(part, first_separators(part), optimum + 1, Stop()) <= optimum


def test_the_tree_bound_beats_the_relaxation_on_a_geographic_network():
    problem = plain(scattered(70, 8, 0))
    bound, separators = relax(problem, 70, 1e8, Stop())
    sites, optimum = branch_and_bound(problem, separators, problem.bits.candidates, 1, 1e10, Stop())
    assert bound < tree_bound(problem, separators, optimum + 1, Stop()) <= optimum == size(sites)


def test_branching_alone_finds_and_proves_the_optimum():
    for problem, case in problems():
        sites, bound = branch_and_bound(problem, first_separators(problem), problem.bits.candidates, 1, 1e9, Stop())
        assert_optimal(problem, sites, case)
        assert bound == case.optimum


@pytest.mark.parametrize(("graph", "optimum"), [(nx.cycle_graph(30), 28), (nx.grid_2d_graph(6, 6), 14)])
def test_branching_on_more_separators_than_it_keeps(graph, optimum):
    problem = plain(matrix(graph))
    sites, bound = branch_and_bound(problem, first_separators(problem), problem.bits.candidates, 1, 1e10, Stop())
    assert size(sites) == bound == optimum


def test_the_flow_model_alone_finds_and_proves_the_optimum():
    for problem, case in problems()[::4]:
        sites, bound = solve_flows(problem, problem.bits.candidates, Stop())
        assert_optimal(problem, sites, case)
        assert bound == case.optimum


@pytest.mark.parametrize(("search", "kinds"), [(recreate, (False, True)), (weighted_search, (False,))])
def test_a_local_search_gets_from_all_candidates_to_the_optimum(search, kinds):
    for problem, case in problems(*kinds):
        assert_optimal(problem, search(problem, problem.bits.candidates, case.optimum, 1e8, Stop()), case)


@pytest.mark.parametrize("length", [1, 63, 64, 65, 200])
def test_bitsets_keep_their_members(length):
    flags = np.random.default_rng(length).random(length) < 0.7
    assert (unpack(pack(flags), length) == flags).all()
    assert size(pack(flags)) == flags.sum()
