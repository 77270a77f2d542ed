"""The entry point: check the problem, and run the chosen method."""

import numpy as np

from ...common.errors import NoSolutionError
from ...common.kernel import Flags, Ints, seed_kernels
from ...common.stop import Stop
from ..bits import size
from ..result import Placement
from . import auto, duarte, flow
from .bounds import quick_bound
from .gh import gh
from .problem import Problem, new_problem
from .reductions import reduce

_RLP_METHODS = ("greedy", "h1", "h2", "grasp-greedy", "grasp-h1", "grasp-h2", "brkga")
METHODS: tuple[str, ...] = ("auto", *_RLP_METHODS, "gh", "exact")


def locate_regenerators(
    within: Flags,
    method: str = "auto",
    *,
    candidates: Flags | None = None,
    terminals: Flags | None = None,
    stop: Stop | None = None,
    seed: int = 0,
) -> Placement:
    """Choose few candidates as sites, so that every two terminals have a path whose inner nodes are all sites.

    `within` is the reach graph, as from `Topology.within`. `candidates` and `terminals` hold a flag for each node;
    None means all nodes. If nodes u and v of n cannot communicate, NoSolutionError has the item `u * n + v`.
    """
    if method not in METHODS:
        raise ValueError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")
    within = _reach_graph(within)
    candidates = _flags(candidates, len(within), "candidates")
    terminals = _flags(terminals, len(within), "terminals")
    if method in _RLP_METHODS and not (candidates & terminals).all():
        raise ValueError(
            f"The method {method} needs every node to be both a candidate site and a terminal. Use auto, gh or exact."
        )
    problem = new_problem(within, candidates, terminals)
    if not problem.needy.any():
        return Placement(np.empty(0, np.int64), 0)
    _check_feasible(problem)
    stop = stop or Stop()
    random = np.random.default_rng(seed)
    seed_kernels(int(random.integers(2**32)))
    if method not in _RLP_METHODS:
        return _solve_reduced(problem, method, stop)
    reduced = reduce(problem, dominance=True)
    bound = max(quick_bound(problem), len(reduced.fixed) + quick_bound(reduced.problem))
    return Placement(problem.nodes(_run_duarte(problem, method, bound, stop, random)), bound)


def _reach_graph(within: Flags) -> Flags:
    within = np.array(within, bool)
    if within.ndim != 2 or not np.array_equal(within, within.T):
        raise ValueError("The reach graph must be a square, symmetric matrix.")
    np.fill_diagonal(within, False)
    return within


def _flags(flags: Flags | None, node_count: int, name: str) -> Flags:
    flags = np.ones(node_count, bool) if flags is None else np.asarray(flags)
    if flags.shape != (node_count,) or flags.dtype != bool:
        raise ValueError(f"The {name} must be True or False for each of the {node_count} nodes.")
    return flags


def _check_feasible(problem: Problem) -> None:
    unmet = problem.unmet(problem.candidates)
    if unmet.any():
        item = int(unmet.argmax())
        one, other = divmod(item, problem.node_count)
        raise NoSolutionError(f"Nodes {one} and {other} cannot communicate, even with a site at every candidate.", item)


def _run_duarte(problem: Problem, method: str, bound: int, stop: Stop, random: np.random.Generator) -> Ints:
    if method == "brkga":
        return duarte.brkga(problem, bound, stop, random)
    if method.startswith("grasp-"):
        return duarte.grasp(problem, method.removeprefix("grasp-"), bound, stop)
    return duarte.construct(problem, method, stop)


def _solve_reduced(problem: Problem, method: str, stop: Stop) -> Placement:
    reduced = reduce(problem, dominance=method != "gh")
    rest = reduced.problem
    fixed_count = len(reduced.fixed)
    if not rest.needy.any():
        return Placement(np.sort(reduced.fixed), fixed_count)
    bound = max(quick_bound(rest), quick_bound(problem) - fixed_count)
    if method == "auto":
        sites, bound = auto.search(rest, bound, stop)
    else:
        sites = gh(rest, stop)
    if method == "exact" and size(sites) > bound:
        sites, proven = flow.solve_flows(rest, sites, stop)
        bound = max(bound, proven)
    return Placement(reduced.restore(sites), fixed_count + bound)
