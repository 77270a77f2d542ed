"""A large-neighbourhood search: take out the routes at a site, and put them back under a changed rule."""

from typing import NamedTuple

import numpy as np

from ..common.graph import row_starts
from ..common.kernel import Floats, Ints, inner_kernel, kernel, seed_kernels
from ..common.stop import Stop
from .problem import UNUSED, Loading, LoadingProblem, affordable_share
from .route_choice import choose_route
from .tally import Tally, count_routes, tally_of

_ROUTES_A_DEMAND = 500  # route choices at an effort of 1
_ROUNDS = 40
_HEAT = 0.25  # the first temperature, as a share of the mean price of equipment
_FORCE = 1e9  # outweighs any price, but not the penalty for an overload
_CROWD = 12  # a move of more routes than this is tried less often, in proportion
_REROUTE, _CLOSE, _OPEN, _SHIFT, _CONVERT, _UNEQUIP, _PREFER = range(7)


class _Visits(NamedTuple):
    """By site, the demands whose way passes it and at which of their stops."""

    sites: Ints
    first: Ints
    demand: Ints
    stop: Ints


def recreate_search(problem: LoadingProblem, start: Loading, stop: Stop, seed: int, effort: float = 1.0) -> Loading:
    """Anneal over technologies, points of regeneration and sites. Its work is in proportion to the demands."""
    visits = _visits(problem)
    best = start
    technology = start.technology.copy()
    if not len(visits.sites):
        return start
    seed_kernels(seed)
    prices = problem.equipment_cost[np.isfinite(problem.equipment_cost)]
    heat = _HEAT * prices.sum() / max(1, len(prices))
    work = int(effort * affordable_share(problem) * _ROUTES_A_DEMAND * _demands_paid_for(len(problem.kbps)) / _ROUNDS)
    tally, cost = tally_of(problem, technology)
    for done in range(1, _ROUNDS + 1):
        if not stop.seconds_left():
            break
        _anneal(problem, tally, visits, technology, heat * (1 - done / _ROUNDS) ** 2, work)
        tally, cost = tally_of(problem, technology)
        if cost < best.cost:
            best = Loading(technology.copy(), cost)
    return best


def _demands_paid_for(count: int) -> float:
    """Count beyond the first hundred for less: most of a large network's routes have little to choose."""
    return max(20, min(count, 60 + 0.4 * count))


def _visits(problem: LoadingProblem) -> _Visits:
    order = problem.stop_site.argsort(kind="stable")
    demand = np.searchsorted(problem.first_stop, order, side="right") - 1
    counts = np.bincount(problem.stop_site, minlength=len(problem.site_cost))
    sites = np.flatnonzero((counts > 0) & np.isfinite(problem.site_cost))
    return _Visits(sites, row_starts(counts), demand, order - problem.first_stop[demand])


@kernel
def _anneal(problem: LoadingProblem, tally: Tally, visits: _Visits, technology: Ints, heat: float, work: int) -> None:
    earlier = technology.copy()
    bias = np.zeros(tally.equipment_users.shape)
    demands = np.empty(len(visits.demand), np.int64)
    stops = np.empty(len(visits.demand), np.int64)
    while work > 0:
        work -= 1
        site = visits.sites[np.random.randint(0, len(visits.sites))]
        move = np.random.randint(0, _PREFER + 1)
        count = _gather(visits, site, move == _REROUTE, demands, stops)
        if np.random.random() * count > _CROWD:
            continue
        moved = demands[:count]
        if not _set_rule(problem, tally, move, site, moved[0], stops[0], bias):
            continue
        # Mostly a short part of each route changes, so that a move's work does not grow with the network.
        radius = np.random.randint(1, 4) if np.random.random() < 0.7 else len(problem.stop_site)
        change = count_routes(problem, tally, technology, moved, -1)
        for index in range(count):
            change += _put_back(problem, tally, moved[index : index + 1], stops[index], radius, bias, technology)
        bias[:] = 0.0
        work -= count
        if 0 < change < 40 * heat and count > 1:  # near enough: the first routes now see what the last ones built
            work -= count
            for index in range(count):
                one = moved[index : index + 1]
                change += count_routes(problem, tally, technology, one, -1)
                change += _put_back(problem, tally, one, stops[index], radius, bias, technology)
        if change <= -heat * np.log(1 - np.random.random()):
            _copy_routes(problem, moved, technology, earlier)
        else:
            count_routes(problem, tally, technology, moved, -1)
            _copy_routes(problem, moved, earlier, technology)
            count_routes(problem, tally, technology, moved, 1)


@inner_kernel
def _gather(visits: _Visits, site: int, only_few: bool, demands: Ints, stops: Ints) -> int:
    """List the demands that pass a site, in random order."""
    count = 0
    for visit in range(visits.first[site], visits.first[site + 1]):
        if count == 0 or visits.demand[visit] != visits.demand[visit - 1]:
            other = np.random.randint(0, count + 1)
            demands[count] = demands[other]
            stops[count] = stops[other]
            demands[other] = visits.demand[visit]
            stops[other] = visits.stop[visit]
            count += 1
    return min(count, np.random.randint(1, _CROWD + 1)) if only_few else count


@inner_kernel
def _set_rule(
    problem: LoadingProblem, tally: Tally, move: int, site: int, demand: int, stop: int, bias: Floats
) -> bool:
    """Bias the choice of routes. False if the move makes no sense at this site."""
    kinds = bias.shape[1]
    first = problem.first_stop[demand]
    kind = np.random.randint(0, kinds)
    other = np.random.randint(0, kinds)
    count = problem.first_stop[demand + 1] - first
    if not tally.site_users[site] and move != _OPEN and move != _SHIFT:
        return False
    if move == _UNEQUIP:
        if not tally.equipment_users[site, kind, other]:
            return False
        bias[site, kind, other] = _FORCE
    elif move == _CLOSE:
        _favour(bias, site, kinds, 0.0, _FORCE)
    elif move == _CONVERT:
        _favour(bias, site, kind, 0.0, _FORCE)
    elif move == _PREFER:
        for onward in range(first + stop, first + min(count - 1, stop + np.random.randint(1, count + 1))):
            _favour(bias, problem.stop_site[onward], kind, 0.0, _FORCE)
    elif move != _REROUTE:
        if move == _SHIFT:  # open this site in place of the next one in use, before or after it
            step = 2 * np.random.randint(0, 2) - 1
            stop += step
            while 0 <= stop < count and not tally.site_users[problem.stop_site[first + stop]]:
                stop += step
            if tally.site_users[site] or not 0 <= stop < count:
                return False
            _favour(bias, problem.stop_site[first + stop], kinds, 0.0, _FORCE)
        _favour(bias, site, kind, -_FORCE / 4, 0.0)
    return True


@inner_kernel
def _favour(bias: Floats, site: int, kind: int, leaving_in_it: float, otherwise: float) -> None:
    for incoming in range(bias.shape[1]):
        for outgoing in range(bias.shape[1]):
            bias[site, incoming, outgoing] = leaving_in_it if outgoing == kind else otherwise


@kernel
def _put_back(
    problem: LoadingProblem, tally: Tally, one: Ints, stop: int, radius: int, bias: Floats, technology: Ints
) -> float:
    """Choose a route anew from `radius` regenerations before a stop to as many after it, and count it."""
    demand = one[0]
    first = problem.first_option[demand]
    end = problem.first_option[demand + 1]
    low = stop
    high = stop
    before = radius
    after = radius
    for offset in range(end - first):
        back = end - 1 - offset
        ahead = first + offset
        if before and technology[back] != UNUSED and problem.option_stops[back, 0] < stop:
            low = problem.option_stops[back, 0]
            before = before - 1
        if after and technology[ahead] != UNUSED and problem.option_stops[ahead, 1] > stop:
            high = problem.option_stops[ahead, 1]
            after = after - 1
    choose_route(problem, tally, demand, bias, low, high, technology)
    return count_routes(problem, tally, technology, one, 1)


@inner_kernel
def _copy_routes(problem: LoadingProblem, demands: Ints, source: Ints, target: Ints) -> None:
    for demand in demands:
        for option in range(problem.first_option[demand], problem.first_option[demand + 1]):
            target[option] = source[option]
