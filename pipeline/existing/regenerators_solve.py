"""Runs the solver for a question about regenerators, and explains a question that has no answer."""

from itertools import pairwise

import numpy as np

from ...solvers.common.errors import NoSolutionError, TooLargeError
from ...solvers.common.graph import flags_at
from ...solvers.common.kernel import Flags
from ...solvers.common.stop import Stop
from ...solvers.common.topology import ROUNDING
from ...solvers.regenerators import location, placement
from ...solvers.regenerators.result import Placement
from ..model.networks import ExistingNetwork
from ..support.bugs import wrong_bounds_reported
from ..support.errors import InfeasibleError, InputError
from .question import Question


def solve_question(network: ExistingNetwork, question: Question, method: str, stop: Stop, seed: int) -> Placement:
    """Run the solver, and turn its failures into errors that the user can act on."""
    _require_method(question, method)
    try:
        with wrong_bounds_reported():
            return _solve(question, method, stop, seed)
    except NoSolutionError as error:
        raise InfeasibleError(f"{network.source}: {_why_not(network, question, error)}") from None
    except (ValueError, TooLargeError) as error:
        raise InputError(f"--method {method}: {error}") from None
    except TimeoutError:
        raise InfeasibleError(
            "Time ran out before a placement was found or proven impossible. Give a longer --time-limit."
        ) from None


def _require_method(question: Question, method: str) -> None:
    if question.routes is not None:
        problem = "given routes"
        methods = placement.ROUTE_METHODS
    elif question.requests is not None:
        problem = "given requests"
        methods = placement.REQUEST_METHODS
    else:
        problem = "joining terminals"
        methods = location.METHODS
    if method not in methods:
        raise InputError(f'There is no method "{method}" for {problem}. Choose one of: {", ".join(methods)}.')


def _solve(question: Question, method: str, stop: Stop, seed: int) -> Placement:
    topology = question.topology
    reach = question.reach
    limit = question.site_limit

    def flags(nodes: list[int] | None) -> Flags | None:
        return None if nodes is None else flags_at(topology.node_count, np.array(nodes, np.int64))

    common = {"candidates": flags(question.candidates), "stop": stop, "seed": seed}
    if question.routes is not None:
        return placement.place_on_routes(topology, reach, question.routes, method, site_limit=limit, **common)
    if question.requests is not None:
        requests = np.array(question.requests, np.int64).reshape(-1, 2)
        return placement.place_for_requests(topology, reach, requests, method, site_limit=limit, **common)
    return location.locate_regenerators(topology.within(reach), method, terminals=flags(question.terminals), **common)


def _why_not(network: ExistingNetwork, question: Question, error: NoSolutionError) -> str:
    """Explain in the user's names why there is no placement, and what to change."""
    topology = question.topology
    names = network.names
    given = question.routes or question.requests
    limited = f"with a limit of {question.site_limit} at a site, {str(error).rstrip('.')}. Raise --site-limit."
    if error.item < 0:
        return limited
    nodes = given[error.item] if given else divmod(error.item, topology.node_count)
    origin, *_, destination = nodes
    pair = f"{names[origin]} and {names[destination]} cannot communicate"
    if given:
        pair += f" ({'route' if question.routes else 'request'} {error.item + 1})"
    if topology.distance[origin, destination] == np.inf:
        return f"{pair}: no links join them. Add one."
    lengths = question.link_lengths()
    way = nodes if question.routes else topology.path(origin, destination)[0]
    tail, head = max(pairwise(way), key=lambda step: lengths[step])
    longest = lengths[tail, head]
    if longest > question.reach * ROUNDING:
        return f"{pair}: the link {names[tail]} - {names[head]} is {longest:g} km, beyond the reach. Raise the reach."
    if question.site_limit is not None:
        return f"{pair}: {limited}"
    return f"{pair}: the candidate sites between them are too far apart. Add candidates, or raise the reach."
