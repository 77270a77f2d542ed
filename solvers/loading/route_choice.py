"""The cheapest way to carry one demand: where to regenerate, and in what."""

import numpy as np

from ..common.kernel import Floats, Ints, inner_kernel, kernel
from .problem import DELAY_ROUNDING, UNUSED, LoadingProblem
from .tally import Tally, cable_change, extra_strands, needs_equipment

# Cost, delay, the label before it on the route, option, technology, and the label before it in its list.
_Label = tuple[float, float, int, int, int, int]


@kernel
def choose_route(
    problem: LoadingProblem, tally: Tally, demand: int, bias: Floats, low: int, high: int, technology: Ints
) -> bool:
    """Write the demand's cheapest route on top of the tally, which must not hold it; False if it has none.

    Only the part between stops `low` and `high` changes. `bias`, by site and incoming and outgoing technology,
    is added to the cost of passing equipment.
    """
    kinds = len(problem.kbps_per_strand)
    hop_cost = np.empty((problem.first_option[demand + 1] - problem.first_option[demand], kinds))
    pass_cost = np.zeros((problem.first_stop[demand + 1] - problem.first_stop[demand], kinds, kinds))
    _price_hops(problem, tally, demand, low, high, technology, hop_cost)
    _price_passes(problem, tally, demand, low, high, bias, pass_cost)
    return cheapest_route(problem, demand, hop_cost, pass_cost, technology) < np.inf


@inner_kernel
def _price_hops(
    problem: LoadingProblem, tally: Tally, demand: int, low: int, high: int, technology: Ints, hop_cost: Floats
) -> None:
    for row in range(len(hop_cost)):
        option = problem.first_option[demand] + row
        link = problem.option_link[option]
        is_free = low <= problem.option_stops[option, 0] and problem.option_stops[option, 1] <= high
        for kind in range(hop_cost.shape[1]):
            hop_cost[row, kind] = 0.0 if technology[option] == kind else np.inf
            if is_free and problem.option_allows[option, kind]:
                extra = extra_strands(problem, tally, link, kind, problem.kbps[demand])
                hop_cost[row, kind] = cable_change(problem, tally, link, extra) if extra else 0.0


@inner_kernel
def _price_passes(
    problem: LoadingProblem, tally: Tally, demand: int, low: int, high: int, bias: Floats, pass_cost: Floats
) -> None:
    for stop in range(low, high + 1):
        site = problem.stop_site[problem.first_stop[demand] + stop]
        shelter = 0.0 if tally.site_users[site] else problem.site_cost[site]
        for incoming in range(pass_cost.shape[1]):
            for outgoing in range(pass_cost.shape[1]):
                pass_cost[stop, incoming, outgoing] = shelter + bias[site, incoming, outgoing]
                if not tally.equipment_users[site, incoming, outgoing]:
                    pass_cost[stop, incoming, outgoing] += problem.equipment_cost[incoming, outgoing]


@kernel
def cheapest_route(
    problem: LoadingProblem, demand: int, hop_cost: Floats, pass_cost: Floats, technology: Ints
) -> float:
    """Write the cheapest route within the delay limit and return its cost, or leave it and return infinity.

    Costs are by the demand's own options and stops.
    """
    first, end = problem.first_option[demand], problem.first_option[demand + 1]
    last, kinds = len(pass_cost) - 1, hop_cost.shape[1]
    labels = [(0.0, 0.0, -1, -1, 0, -1)]
    arrived = np.empty((last + 1, kinds), np.int64)
    arrived[:] = -1
    arrived[0, 0] = 0
    option, leaving = first, -1
    allowance = problem.max_delay[demand] + DELAY_ROUNDING
    for stop in range(last + 1):
        onward = option
        while option < end and problem.option_stops[option, 0] == stop:
            option += 1
        for outgoing in range(kinds if stop < last else 1):
            leaving = -1
            for incoming in range(kinds):
                label, cost, delay = arrived[stop, incoming], 0.0, 0.0
                if needs_equipment(incoming, outgoing, stop == 0 or stop == last):
                    cost, delay = pass_cost[stop, incoming, outgoing], problem.equipment_delay[incoming, outgoing]
                while label >= 0 and cost < np.inf:
                    total, waited = labels[label][0] + cost, labels[label][1] + delay
                    if waited <= allowance and not _beaten(labels, leaving, total, waited):
                        labels.append((total, waited, label, -1, outgoing, leaving))
                        leaving = len(labels) - 1
                    label = labels[label][5]
            for hop in range(onward, option):
                label, cost, to = leaving, hop_cost[hop - first, outgoing], problem.option_stops[hop, 1]
                while label >= 0 and cost < np.inf:
                    total, waited = labels[label][0] + cost, labels[label][1]
                    if not _beaten(labels, arrived[to, outgoing], total, waited):
                        labels.append((total, waited, labels[label][2], hop, outgoing, arrived[to, outgoing]))
                        arrived[to, outgoing] = len(labels) - 1
                    label = labels[label][5]
    return _write_cheapest(labels, leaving, first, end, technology)


@kernel
def _beaten(labels: list[_Label], rival: int, cost: float, delay: float) -> bool:
    while rival >= 0 and (labels[rival][0] > cost or labels[rival][1] > delay):
        rival = labels[rival][5]
    return rival >= 0


@kernel
def _write_cheapest(labels: list[_Label], label: int, first: int, end: int, technology: Ints) -> float:
    least, best = np.inf, -1
    while label >= 0:
        if labels[label][0] < least:
            least, best = labels[label][0], labels[label][2]
        label = labels[label][5]
    if best >= 0:
        for option in range(first, end):
            technology[option] = UNUSED
    while best > 0:
        technology[labels[best][3]] = labels[best][4]
        best = labels[best][2]
    return least
