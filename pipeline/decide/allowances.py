"""States the estimate for the search, whose unit is what is built before engineering and contingency."""

import numpy as np
import shapely

from ...solvers.common.kernel import Ints
from ...solvers.network.problem import NO_ALLOWANCES, Allowances
from ..config import Config
from ..model.attached import Attached
from ..model.kinds import Kind, Status


def budget_unit(config: Config) -> float:
    """Give what one of the search's units takes of the budget."""
    return config.estimate.mark_up if config.budget.covers == "capital" else 1.0


def search_budget(config: Config) -> float:
    """Give the budget in the search's units; infinite if there is none."""
    return np.inf if config.budget.limit is None else config.budget.limit / budget_unit(config)


def lifetime_unit(config: Config) -> float:
    """Give the present cost of one of the search's units, with its upkeep."""
    return config.estimate.mark_up + config.estimate.upkeep * config.estimate.years_worth


def budgeted_allowances(config: Config) -> Allowances:
    """Say what the budget counts beside the total. What is paid by the year takes no capital."""
    return _allowances(config, 0.0, 1.0) if config.budget.covers == "capital" else NO_ALLOWANCES


def lifetime_allowances(config: Config) -> Allowances:
    """Say what the present cost counts beside the total. Leases and satellite need no upkeep."""
    return _allowances(config, 1 / lifetime_unit(config), config.estimate.mark_up / lifetime_unit(config))


def _allowances(config: Config, by_the_year: float, for_life: float) -> Allowances:
    """The last two say for how much a unit of a lease or of satellite counts, as it is paid in either way."""
    estimate = config.estimate
    return Allowances(
        cable=float(estimate.slack),
        joint=float(estimate.joint_cost),
        joints_per_m=(1 + estimate.slack) / (1000 * estimate.joint_km) if estimate.joint_km else 0.0,
        crossing=float(estimate.crossing_cost),
        lease=(for_life if config.existing.lease_per_m_year is None else by_the_year) - 1,
        satellite=(for_life if config.satellite.cost_year is None else by_the_year) - 1,
    )


def crossings_by_edge(attached: Attached) -> Ints:
    """Count the lines of output.crossings that each edge would be dug across: never fewer than the estimate lists."""
    graph = attached.graph
    counts = np.zeros(len(graph.ends), np.int64)
    if (crossings := attached.overlays.crossings) is None:
        return counts
    chains = graph.chains
    points = graph.segments.lonlat[np.insert(chains.heads, chains.first[:-1], chains.ends[:, 0])]
    lines = np.asarray(
        shapely.linestrings(points, indices=np.repeat(np.arange(len(counts)), np.diff(chains.first) + 1))
    )
    lines[np.isin(graph.kind, (Kind.LEASE, Kind.JOIN)) | (graph.status == Status.BUILT)] = None
    for meeting in crossings.crossed_by(lines, graph.segments.centre[0], each_alone=True):
        counts[meeting.trench] += 1
    return counts
