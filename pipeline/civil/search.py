"""Stage 4: where to trench and where to build shelters."""

from dataclasses import dataclass, replace

import numpy as np

from ...solvers.civil import CivilProblem, Layout, solve_civil
from ...solvers.civil.bounds.combined import lower_bound
from ...solvers.common.errors import NoSolutionError, TooLargeError
from ...solvers.common.kernel import Flags, Floats, Ints
from ..attach.communities import Attached
from ..config import Config
from ..support.errors import InfeasibleError, InputError
from ..support.interrupt import interruptible
from ..support.report import Report


@dataclass(frozen=True)
class Civil:
    """The best designs, cheapest first. Their costs leave out the required shelters; the bound includes them."""

    designs: list[Layout]
    required_shelters: Ints
    lower_bound: float | None


def design_network(marked: Attached, config: Config, report: Report, barred: Flags | None = None) -> Civil:
    """`barred` marks edges that may not be used."""
    sheltered = marked.connected & (marked.communities.wants_shelter | marked.demands.backbone)
    required = np.union1d(marked.node[sheltered], [marked.node[marked.hub]])
    problem = civil_problem(marked, required, config)
    if barred is not None:
        problem = replace(problem, length=np.where(barred, 2 * problem.reach, problem.length))
    with interruptible(config.design.time_limit_s, report) as stop:
        try:
            searched = _with_cables_in_mind(problem, marked, config)
            result = solve_civil(searched, config.design.method, stop=stop, seed=config.design.seed)
            bound = result.lower_bound  # valid, since no cost was raised
            if searched is not problem and len(result.best.edges):
                best = problem.layout(result.best.edges, result.best.shelters)
                bound = min(best.cost, max(bound, lower_bound(problem, best, stop, config.design.seed)))
        except NoSolutionError as error:
            stranded = int(np.flatnonzero(marked.node == problem.pairs[error.item, 0])[0])
            raise InfeasibleError(
                f"{marked.communities.label(stranded)} has no route within design.reach_km. Raise it."
            ) from None
        except TooLargeError as error:
            raise InputError(f'design.method = "exact": {error} Use "auto", which also gives a bound.') from None
    # Pairs that pass through tiers are all joined to the hub, which a cheaper design might not need to do.
    is_restricted = marked.demands.are_given and marked.demands.backbone.any()
    fixed = config.costs.shelter * len(np.setdiff1d(required, marked.existing_shelters))
    return Civil(result.layouts, required, None if is_restricted else bound + fixed)


def _with_cables_in_mind(problem: CivilProblem, marked: Attached, config: Config) -> CivilProblem:
    """A trench needs a cable and a lease does not, so the search sees leases as cheaper in that proportion."""
    trench, cable = config.costs.trench_per_m, min(cable.cost_per_m for cable in config.cables)
    if not (marked.network.is_lease.any() and cable):
        return problem
    return replace(
        problem, edge_cost=problem.edge_cost * np.where(marked.network.is_lease, trench / (trench + cable), 1)
    )


def civil_problem(marked: Attached, required_shelters: Ints, config: Config) -> CivilProblem:
    """With tiers, whoever reaches the hub's shelter reaches every home through it, so the hub is all that is asked."""
    network, hub = marked.network, marked.node[marked.hub]
    shelter_cost: Floats = np.full(len(network.vertex_of_node), float(config.costs.shelter))
    shelter_cost[required_shelters] = shelter_cost[marked.existing_shelters] = 0
    if marked.demands.are_given and not marked.demands.backbone.any():
        pairs = np.unique(np.sort(marked.node[[pair[:2] for pair in marked.demands.pairs]]), axis=0)
        pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    else:
        origins = np.setdiff1d(marked.node[marked.connected], [hub])
        pairs = np.column_stack((origins, np.full(len(origins), hub)))
    return CivilProblem(network.ends, network.length_m, network.cost, shelter_cost, config.design.reach_m, pairs)
