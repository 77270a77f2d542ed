"""Places core nodes on an existing network."""

import math
from collections.abc import Iterable
from numbers import Integral, Real

import numpy as np

from ...solvers.common.errors import NoSolutionError, TooLargeError
from ...solvers.common.kernel import Floats
from ...solvers.common.stop import Stop
from ...solvers.cores import METHODS, CorePlacement, CoreProblem, solve_cores
from ..ingest.networks.distances import read_distances
from ..ingest.networks.lists import read_edge_nodes
from ..model.networks import ExistingNetwork
from ..support.bugs import wrong_bounds_reported
from ..support.errors import InfeasibleError, InputError, counted, some_of
from ..support.interrupt import interruptible
from ..support.report import Report
from .cores_check import verify_cores
from .cores_result import Cores, named_cores
from .network import open_network

__all__ = ["Cores", "place_cores"]


def place_cores(
    network: object,
    *,
    edge_nodes: Iterable[object],
    count: int,
    hops: int,
    objective: str = "dist",
    method: str = "auto",
    distances: object = None,
    time_limit: float | None = None,
    seed: int = 0,
) -> Cores:
    """Choose `count` cores, so that each pair of edge nodes has two link-disjoint paths of at most `hops` links.

    `network` is a file, a design folder, a networkx graph or a GeoDataFrame of lines. A link is a shortest path of it,
    unless `distances`, a CSV or a DataFrame, gives the length from each row to each column; it may then be None.
    The objective "dist" minimises the longest link, and "path" the longest path.
    """
    _require_settings(count, hops, objective, method, time_limit, seed)
    report = Report()
    existing, distance = _network_and_distances(network, distances, report)
    problem = CoreProblem(distance, read_edge_nodes(existing, edge_nodes), int(count), int(hops), objective)
    if count > len(problem.candidates):
        raise InputError(
            f"{existing.source} has only {counted(len(problem.candidates), 'node')} besides the edge nodes, "
            f"so it cannot hold {counted(count, 'core')}. Lower the count."
        )
    if problem.directed:
        report.note("The distances are asymmetric, so each direction is routed on its own")
    with report.stage("place", "Placing core nodes"), interruptible(time_limit, report) as stop:
        placement = _solve(existing, problem, method, stop, int(seed))
    verify_cores(existing, problem, placement, by_links=distances is None)
    return named_cores(existing, problem, placement)


def _require_settings(count: int, hops: int, objective: str, method: str, time_limit: float | None, seed: int) -> None:
    for name, value, least in (("count", count, 0), ("hops", hops, 1), ("seed", seed, 0)):
        if not isinstance(value, Integral) or value < least:
            raise InputError(f"{name} must be a whole number from {least} up, not {value!r}.")
    for name, value, choices in (("objective", objective, ("dist", "path")), ("method", method, METHODS)):
        if value not in choices:
            raise InputError(f"{name} must be one of {some_of(choices)}, not {value!r}.")
    if time_limit is not None and not (isinstance(time_limit, Real) and 0 < time_limit < math.inf):
        raise InputError(f"time_limit must be a number above 0, not {time_limit!r}.")


def _network_and_distances(network: object, distances: object, report: Report) -> tuple[ExistingNetwork, Floats]:
    if distances is not None:
        existing = None if network is None else open_network(network, report)
        return read_distances(distances, existing, report)
    if network is None:
        raise InputError("Give a network, or a matrix with --distances.")
    existing = open_network(network, report)
    distance = existing.topology.distance
    return existing, np.minimum(distance, distance.T)  # the two directions differ by rounding


def _solve(network: ExistingNetwork, problem: CoreProblem, method: str, stop: Stop, seed: int) -> CorePlacement:
    try:
        with wrong_bounds_reported():
            return solve_cores(problem, method, stop, seed)
    except NoSolutionError as error:
        raise InfeasibleError(_why_infeasible(network, problem, error)) from None
    except TooLargeError as error:
        raise InputError(f"{network.source}: {error}. Use the method auto, with a time limit if need be.") from None


def _why_infeasible(network: ExistingNetwork, problem: CoreProblem, error: NoSolutionError) -> str:
    origin, target = problem.pairs[error.item]
    pair = f"{network.names[origin]} to {network.names[target]}"
    shortest = min(network.topology.distance[origin, target], problem.distance[origin, target])
    if network.link_count and math.isinf(shortest):
        return f"No path of {network.source} leads from {pair}. Add the missing link, or leave one of the two out."
    if problem.hops == 1:
        fix = "Raise the hop limit, as only one path can be a single link"
    elif np.isfinite(problem.distance).all():
        fix = "Raise the count, as the second path needs a node to pass"
    else:
        fix = "Raise the count or the hop limit, or add links"
    return (
        f"{pair} needs two link-disjoint paths of at most {counted(problem.hops, 'hop')}, "
        f"but with a count of {problem.count} {error}. {fix}."
    )
