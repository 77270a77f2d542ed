"""A Lagrangian lower bound on the cost of any loading of a problem.

The price of each site and piece of equipment is split among the demands that could use it, and each strand pays a
toll in each section. Every demand then takes its own cheapest route. Any split and any tolls give a bound; they are
moved towards what the routes use.
"""

import math
from typing import NamedTuple

import numpy as np

from ..common.kernel import Flags, Floats, Ints, inner_kernel, kernel
from ..common.stop import Stop
from .problem import UNUSED, LoadingProblem, affordable_share
from .route_choice import cheapest_route
from .steps import link_sections, price_steps, strands_alone
from .tally import needs_equipment

_STEPS = 120


class _Shares(NamedTuple):
    """Each claim on an item bears part of its price, in proportion to a weight that grows when the claim is used."""

    item: Ints
    price: Floats  # by claim, the whole item's
    weight: Floats
    used: Flags

    def costs(self) -> Floats:
        self.weight[:] /= np.bincount(self.item, self.weight)[self.item]
        self.used[:] = False
        return self.price * self.weight

    def learn(self, rate: float) -> None:
        self.weight[self.used] *= 1 + rate


def _shares(item: Ints, price: Floats) -> _Shares:
    return _Shares(item, price[item], np.ones(len(item)), np.zeros(len(item), bool))


def loading_bound(problem: LoadingProblem, stop: Stop) -> float:
    """Holds for the problem's ways and sites."""
    pairs, passes = problem.equipment_cost.size, link_sections(problem)
    dug = problem.cable_length
    strands, price = _corners(*price_steps(problem))
    always = _always_used(problem)
    # The least cable of a section that may stay empty is charged to its link if it has only one, else to none.
    own = ~always & (passes.sum(axis=0) == 1)
    links = _shares(problem.option_link, passes @ (dug * own) * price[0])
    sites = _shares(problem.stop_site, problem.site_cost)
    equipment = _shares(
        (pairs * problem.stop_site[:, None] + np.arange(pairs)).ravel(),
        np.tile(problem.equipment_cost.ravel(), len(problem.site_cost)),
    )
    width = _least_strands(problem)
    slope = np.append(np.diff(price) / np.diff(strands), 0.0).max()
    toll, best, technology = np.zeros(len(dug)), 0.0, np.full(len(problem.option_link), UNUSED)
    steps = math.ceil(_STEPS * math.sqrt(affordable_share(problem)))  # a step reads no sections, so fewer are cut
    for step in range(steps):
        pass_cost = equipment.costs().reshape(-1, pairs) + sites.costs()[:, None]
        load = np.zeros(len(problem.link_ends))
        costs = links.costs(), passes @ (toll * dug), width, pass_cost.reshape(-1, *problem.equipment_cost.shape)
        routes = _route_all(problem, *costs, technology, load, equipment.used, sites.used)
        links.used[:] = technology != UNUSED
        net = price - toll[:, None] * strands
        cables = np.where(always, net.min(axis=1), np.minimum(0, net.min(axis=1) - own * price[0]))
        best = max(best, routes + float(dug @ cables))
        if not stop.seconds_left():
            break
        rate = 1 - step / steps
        for shares in (links, sites, equipment):
            shares.learn(rate)
        wanted, laid = load @ passes, strands[net.argmin(axis=1)] * (always | (cables < 0))
        toll = np.maximum(0, toll + 0.1 * rate**2 * slope * (wanted - laid) / np.maximum(1, np.maximum(wanted, laid)))
    return best * (1 - 1e-12)


def _corners(strands: Ints, price: Floats) -> tuple[Ints, Floats]:
    """The lower convex hull of the steps above none, where a price less a toll is least."""
    hull: list[tuple[int, float]] = []
    for x, y in zip(strands[1:].tolist(), price[1:].tolist(), strict=True):
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) < (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return np.array([it[0] for it in hull]), np.array([it[1] for it in hull])


def _least_strands(problem: LoadingProblem) -> Floats:
    """By option and technology, a part of its link's strands: whole ones where no other option has the link."""
    demand = np.repeat(np.arange(len(problem.kbps)), np.diff(problem.first_option))
    alone = np.bincount(problem.option_link)[problem.option_link, None] == 1
    return np.where(alone, strands_alone(problem)[demand], problem.kbps[demand, None] / problem.kbps_per_strand)


@kernel
def _always_used(problem: LoadingProblem) -> Flags:
    """The sections that are in every option by which some demand can get past one of its stops."""
    always = np.zeros(len(problem.capacity), np.bool_)
    count = np.zeros(len(problem.capacity), np.int64)
    for demand in range(len(problem.kbps)):
        first, end = problem.first_option[demand], problem.first_option[demand + 1]
        crossing = 0
        for stop in range(problem.first_stop[demand + 1] - problem.first_stop[demand]):
            newest = -1
            for option in range(first, end):
                sign = int(problem.option_stops[option, 0] == stop) - int(problem.option_stops[option, 1] == stop)
                if sign:
                    link, crossing = problem.option_link[option], crossing + sign
                    newest = link if sign > 0 else newest
                    for position in range(problem.first_section[link], problem.first_section[link + 1]):
                        count[problem.sections[position]] += sign
            if newest >= 0:
                for position in range(problem.first_section[newest], problem.first_section[newest + 1]):
                    always[problem.sections[position]] |= count[problem.sections[position]] == crossing
    return always


@kernel
def _route_all(
    problem: LoadingProblem,
    option_cost: Floats,
    link_toll: Floats,
    width: Floats,
    pass_cost: Floats,
    technology: Ints,
    load: Floats,
    equipment_used: Flags,
    site_used: Flags,
) -> float:
    total, kinds = 0.0, width.shape[1]
    for demand in range(len(problem.kbps)):
        first, end = problem.first_option[demand], problem.first_option[demand + 1]
        first_stop, end_stop = problem.first_stop[demand], problem.first_stop[demand + 1]
        hop_cost = np.empty((end - first, kinds))
        for option in range(first, end):
            for kind in range(kinds):
                cost = option_cost[option] + link_toll[problem.option_link[option]] * width[option, kind]
                hop_cost[option - first, kind] = cost if problem.option_allows[option, kind] else np.inf
        total += cheapest_route(problem, demand, hop_cost, pass_cost[first_stop:end_stop], technology)
        incoming = 0
        for option in range(first, end):
            kind, start = technology[option], problem.option_stops[option, 0]
            if kind != UNUSED:
                load[problem.option_link[option]] += width[option, kind]
                _mark(equipment_used, site_used, kinds, first_stop + start, incoming, kind, start == 0)
                incoming = kind
        _mark(equipment_used, site_used, kinds, end_stop - 1, incoming, 0, True)
    return total


@inner_kernel
def _mark(
    equipment_used: Flags, site_used: Flags, kinds: int, stop: int, incoming: int, outgoing: int, at_end: bool
) -> None:
    if needs_equipment(incoming, outgoing, at_end):
        equipment_used[(stop * kinds + incoming) * kinds + outgoing] = site_used[stop] = True
