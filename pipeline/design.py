"""Stage 4: where to trench and where to build shelters."""

from dataclasses import dataclass

import numpy as np

from ..solvers.errors import NoSolutionError, TooLargeError
from ..solvers.kernel import Floats, Ints
from ..solvers.network import NetworkDesign, NetworkProblem, solve_network
from .config import Config
from .errors import InfeasibleError, InputError
from .interrupt import interruptible
from .mark.attach import Marked
from .report import Report


@dataclass(frozen=True)
class Civil:
    """The best designs, cheapest first. Their costs leave out the required shelters; the bound includes them."""

    designs: list[NetworkDesign]
    required_shelters: Ints
    lower_bound: float | None


def design_network(marked: Marked, config: Config, report: Report) -> Civil:
    hub = marked.node[marked.hub]
    required = np.union1d(marked.node[marked.connected & marked.communities.wants_shelter], [hub])
    problem = network_problem(marked, required, config)
    with interruptible(config.design.time_limit_s, report) as stop:
        try:
            result = solve_network(problem, config.design.method, stop=stop, seed=config.design.seed)
        except NoSolutionError as error:
            stranded = int(np.flatnonzero(marked.node == problem.pairs[error.item, 0])[0])
            raise InfeasibleError(
                f"{marked.communities.label(stranded)} has no route within design.reach_km. Raise it."
            ) from None
        except TooLargeError as error:
            raise InputError(f'design.method = "exact": {error} Use "auto", which also gives a bound.') from None
    fixed = config.costs.shelter * len(required)
    return Civil(result.designs, required, result.lower_bound + fixed)


def network_problem(marked: Marked, required_shelters: Ints, config: Config) -> NetworkProblem:
    network, hub = marked.network, marked.node[marked.hub]
    shelter_cost: Floats = np.full(len(network.vertex_of_node), float(config.costs.shelter))
    shelter_cost[required_shelters] = 0
    origins = np.setdiff1d(marked.node[marked.connected], [hub])
    pairs = np.column_stack((origins, np.full(len(origins), hub)))
    return NetworkProblem(network.ends, network.length_m, network.cost, shelter_cost, config.design.reach_m, pairs)
