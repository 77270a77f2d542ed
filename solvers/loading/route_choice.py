"""The cheapest way to carry one demand on top of all the others: where to regenerate, and in what."""

import numpy as np

from ..kernel import Floats, Ints, inner_kernel, kernel
from .problem import DELAY_ROUNDING, UNUSED, LoadingProblem
from .tally import Tally, cable_change, extra_strands, needs_equipment


@kernel
def choose_route(problem: LoadingProblem, tally: Tally, demand: int, bias: Floats, technology: Ints) -> bool:
    """Write the demand's cheapest route within the delay limit into `technology`; False if it has none.

    The demand must not be in the tally. `bias`, by site and outgoing technology, is added to the cost.
    """
    first, end = problem.first_option[demand], problem.first_option[demand + 1]
    last_stop, kinds = problem.option_stops[first:end, 1].max(), len(problem.kbps_per_strand)
    # A label is (cost, delay, parent, option, technology, the previous label at its stop in its technology).
    labels = [(0.0, 0.0, -1, -1, 0, -1)]
    newest = np.full((last_stop + 1, kinds), -1, np.int64)
    newest[0, 0] = 0
    for option in range(first, end):
        link, (start, stop) = problem.option_link[option], problem.option_stops[option]
        site = problem.link_ends[link, 0]
        for outgoing in range(kinds):
            if not problem.option_allows[option, outgoing]:
                continue
            extra = extra_strands(problem, tally, link, outgoing, problem.kbps[demand])
            onward = cable_change(problem, tally, link, extra) + bias[site, outgoing]
            for incoming in range(kinds):
                cost, delay = _passing(problem, tally, site, incoming, outgoing, start == 0)
                if stop == last_stop:
                    arriving = _passing(problem, tally, problem.link_ends[link, 1], outgoing, 0, True)
                    cost, delay = cost + arriving[0], delay + arriving[1]
                parent = newest[start, incoming]
                while parent >= 0 and cost < np.inf:
                    total, waited = labels[parent][0] + cost + onward, labels[parent][1] + delay
                    rival = newest[stop, outgoing]
                    while rival >= 0 and (labels[rival][0] > total or labels[rival][1] > waited):
                        rival = labels[rival][5]
                    if rival < 0 and waited <= problem.max_delay + DELAY_ROUNDING:
                        labels.append((total, waited, parent, option, outgoing, newest[stop, outgoing]))
                        newest[stop, outgoing] = len(labels) - 1
                    parent = labels[parent][5]
    best = -1
    for label in range(1, len(labels)):
        arrived = problem.option_stops[labels[label][3], 1] == last_stop
        if arrived and (best < 0 or labels[label][0] < labels[best][0]):
            best = label
    if best < 0:
        return False
    technology[first:end] = UNUSED
    while best > 0:
        _, _, best, option, outgoing, _ = labels[best]
        technology[option] = outgoing
    return True


@inner_kernel
def _passing(
    problem: LoadingProblem, tally: Tally, site: int, incoming: int, outgoing: int, at_end: bool
) -> tuple[float, float]:
    """The added cost and delay of passing a site."""
    if not needs_equipment(incoming, outgoing, at_end):
        return 0.0, 0.0
    cost = 0.0 if tally.equipment_users[site, incoming, outgoing] else problem.equipment_cost[incoming, outgoing]
    return cost + (0.0 if tally.site_users[site] else problem.site_cost[site]), problem.equipment_delay[
        incoming, outgoing
    ]
