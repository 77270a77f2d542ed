"""Gives one demand its routes: a first, a second that keeps apart from it, and a home to pass."""

from typing import NamedTuple

import numpy as np

from ...common.graph import other_end
from ...common.kernel import Floats, inner_kernel
from ...common.paths import settle_next
from ..problem import NONE
from ..tuning import TUNING
from .ledger import Ledger, hop_span, route_m, step_span
from .model import Model
from .proposer import UNAIMED, Proposer, aim_at, lay_route, start_from
from .rules import assess, host_of, is_overlong, may_have_second, needs_route, request_of, set_route
from .untangle import untangle

_UNTANGLE, _FIRST_AGAIN, _SECOND_AGAIN = range(3)


class _Pair(NamedTuple):
    """Where the hops of a demand's two routes lie."""

    first_start: int
    first_size: int
    second_start: int
    second_size: int


@inner_kernel
def demerit(model: Model, ledger: Ledger) -> float:
    """Price the rules that a ledger breaks, and what its protected demands share."""
    totals = ledger.totals[0]
    return model.prices.fault * (totals["faults"] + totals["overload"]) + model.prices.shared_m * totals["excess_m"]


@inner_kernel
def connect(model: Model, ledger: Ledger, proposer: Proposer, demand: int, slack: float) -> bool:
    """Lay the routes that a demand needs, where they are missing or stale. Tells whether it then has a first."""
    if not needs_route(model, ledger, demand):
        return True
    row = model.demands[demand]
    first = 2 * demand
    is_protected = row["is_protected"] and may_have_second(model, ledger, demand)
    lacks_first = proposer.is_stale[first] or not ledger.routes[first]["size"]
    lacks_second = is_protected and (proposer.is_stale[first + 1] or not ledger.routes[first + 1]["size"])
    if lacks_first:
        if not is_protected:
            proposer.is_stale[first + 1] = True
            set_route(model, ledger, first + 1, 0, 0)
        toll = 0.0 if lacks_second or not is_protected else model.prices.shared_m
        if not lay_route(model, ledger, proposer, first, proposer.weight, toll, np.inf if toll else slack):
            set_route(model, ledger, first + 1, 0, 0)
            return False
    if lacks_second:
        lay_route(model, ledger, proposer, first + 1, proposer.weight, model.prices.shared_m, np.inf)
    if is_protected and (lacks_first or lacks_second):
        _take_apart(model, ledger, proposer, demand)
        _shorten_ring(model, ledger, proposer, demand)
        put_shorter_first(model, ledger, demand)
    if model.rules.has_tiers and ledger.towns[host_of(model, ledger, row["origin"])]["home"] == NONE:
        _choose_home(model, ledger, proposer, demand)
    return True


@inner_kernel
def _take_apart(model: Model, ledger: Ledger, proposer: Proposer, demand: int) -> None:
    """Lay the two routes in other ways, while they share more than they are known to need."""
    for attempt in (_UNTANGLE, _FIRST_AGAIN, _SECOND_AGAIN):
        if ledger.figures[demand]["excess_m"] > 1 or not ledger.routes[2 * demand + 1]["size"]:
            before = _demerit_but_length(model, ledger, demand) + ledger.totals[0]["cost"]
            earlier = _lay_again(model, ledger, proposer, demand, attempt, model.prices.shared_m)
            if _demerit_but_length(model, ledger, demand) + ledger.totals[0]["cost"] >= before:
                _put_back(model, ledger, demand, earlier)


@inner_kernel
def _shorten_ring(model: Model, ledger: Ledger, proposer: Proposer, demand: int) -> None:
    """Lay the two routes at ever higher prices of length, while they are too long. They must stay as far apart."""
    terms = proposer.terms[0]
    figures = ledger.figures[demand]
    usual = terms["haste"]
    allowed = _demerit_but_length(model, ledger, demand) + TUNING.sharing_allowed_m * model.prices.shared_m
    for share in TUNING.ring_hastes:
        if is_overlong(model, ledger, demand):
            terms["haste"] = share * model.prices.per_m
            terms["target"] = UNAIMED
            before = figures["ring_m"]
            earlier = _lay_again(model, ledger, proposer, demand, _UNTANGLE, (1 + share) * model.prices.shared_m)
            if figures["ring_m"] >= before or _demerit_but_length(model, ledger, demand) > allowed:
                _put_back(model, ledger, demand, earlier)
    if terms["haste"] != usual:
        terms["haste"] = usual
        terms["target"] = UNAIMED


@inner_kernel
def _demerit_but_length(model: Model, ledger: Ledger, demand: int) -> float:
    return demerit(model, ledger) - model.prices.fault * is_overlong(model, ledger, demand)


@inner_kernel
def _lay_again(model: Model, ledger: Ledger, proposer: Proposer, demand: int, attempt: int, toll: float) -> _Pair:
    """Lay one of the two routes again, or both, and return those that it had. It never loses its first."""
    first = 2 * demand
    one = ledger.routes[first]
    other = ledger.routes[first + 1]
    earlier = _Pair(one["first"], one["size"], other["first"], other["size"])
    is_laid = True
    if attempt == _UNTANGLE:
        is_dual_homed = model.demands[demand]["is_dual_homed"]
        untangle(model, ledger, proposer, request_of(model, ledger, first), is_dual_homed, toll)
        is_laid = lay_route(model, ledger, proposer, first, proposer.within, 0.0, np.inf)
    if is_laid:
        lay_route(model, ledger, proposer, first + (attempt != _FIRST_AGAIN), proposer.weight, toll, np.inf)
    if not one["size"]:
        _put_back(model, ledger, demand, earlier)
    return earlier


@inner_kernel
def _put_back(model: Model, ledger: Ledger, demand: int, pair: _Pair) -> None:
    set_route(model, ledger, 2 * demand, pair.first_start, pair.first_size)
    set_route(model, ledger, 2 * demand + 1, pair.second_start, pair.second_size)


@inner_kernel
def put_shorter_first(model: Model, ledger: Ledger, demand: int) -> None:
    """Swap a demand's two routes if the second is the shorter, unless that breaks a rule."""
    first = 2 * demand
    if ledger.routes[first + 1]["size"] and route_m(ledger, first + 1) < route_m(ledger, first):
        before = demerit(model, ledger) + model.prices.shared_m
        _swap_routes(model, ledger, first)
        if demerit(model, ledger) > before:
            _swap_routes(model, ledger, first)


@inner_kernel
def _swap_routes(model: Model, ledger: Ledger, first: int) -> None:
    start = ledger.routes[first]["first"]
    size = ledger.routes[first]["size"]
    set_route(model, ledger, first, ledger.routes[first + 1]["first"], ledger.routes[first + 1]["size"])
    set_route(model, ledger, first + 1, start, size)


@inner_kernel
def _choose_home(model: Model, ledger: Ledger, proposer: Proposer, demand: int) -> None:
    """Lead a route by way of the backbone town that is nearest along the trenches.

    Where that would break a limit or cost it protection, its home is the first that it passes, or else its hub.
    """
    first = 2 * demand
    host = host_of(model, ledger, model.demands[demand]["origin"])
    direct = ledger.routes[first]["first"], ledger.routes[first]["size"]
    aim_at(model, ledger, proposer, NONE)
    for edge in range(len(model.edges)):
        proposer.within[edge] = np.inf if proposer.dig[edge] else proposer.weight[edge]
    node = model.towns[host]["node"]
    passed = ledger.sites[node]["backbone"]
    for hop in ledger.hops[hop_span(ledger, first)]:
        for edge in ledger.steps[step_span(ledger, hop["link"])]:
            proposer.within[edge] = proposer.weight[edge]
            node = other_end(model.graph.ends, edge, node)
            passed = ledger.sites[node]["backbone"] if passed == NONE else passed
    hub = ledger.sites[node]["backbone"]
    ledger.towns[host]["home"] = hub
    assess(model, ledger, demand)
    before = demerit(model, ledger) + model.prices.shared_m
    ring_m = ledger.figures[demand]["ring_m"]
    nearest = nearest_backbone(model, ledger, proposer, host, proposer.within)
    for home in (nearest, passed if passed != nearest else hub):
        if home == hub:
            break
        ledger.towns[host]["home"] = home
        is_laid = lay_route(model, ledger, proposer, first, proposer.within, model.prices.shared_m, np.inf)
        # A ring that is too long is one fault however long it is, and so is a route that is lost with it.
        is_worse = is_overlong(model, ledger, demand) and ledger.figures[demand]["ring_m"] > ring_m + 1
        if is_laid and not is_worse and demerit(model, ledger) <= before:
            return
        ledger.towns[host]["home"] = hub
        set_route(model, ledger, first, direct[0], direct[1])


@inner_kernel
def nearest_backbone(model: Model, ledger: Ledger, proposer: Proposer, town: int, weight: Floats) -> int:
    """Find the backbone town with fibre that is nearest at some weights, or NONE."""
    paths = proposer.paths
    start_from(model, ledger, paths, model.towns[town]["node"], NONE)
    while paths.heap.size[0]:
        backbone = ledger.sites[settle_next(model.graph, weight, paths, np.inf)]["backbone"]
        if backbone != NONE:
            return backbone
    return NONE


@inner_kernel
def offer_second(model: Model, ledger: Ledger, proposer: Proposer, demand: int, favour: float, worth: float) -> bool:
    """Lay a second route that is not required, and keep it if the downtime that it saves is worth its price.

    It may also cost up to `worth`, whatever it saves. With a `favour` above 1 it stands in for its neighbours too.
    """
    second = 2 * demand + 1
    proposer.is_stale[second] = False
    figures = ledger.figures[demand]
    is_open = may_have_second(model, ledger, demand) and not model.demands[demand]["is_protected"]
    if not (is_open and figures["weight"] and ledger.routes[second - 1]["size"]):
        return False
    totals = ledger.totals[0]
    earlier = ledger.routes[second]["first"], ledger.routes[second]["size"]
    cost = totals["cost"] + demerit(model, ledger)
    hours = figures["hours"]
    price = max(proposer.terms[0]["gain_price"] * figures["weight"] * favour, worth / max(hours, 1e-9))
    lay_route(model, ledger, proposer, second, proposer.weight, price * model.rules.hours_per_m, np.inf)
    extra = totals["cost"] + demerit(model, ledger) - cost
    saved = hours - figures["hours"]
    if saved > 1e-3 * hours and extra <= max(
        worth, proposer.terms[0]["gain_price"] * figures["weight"] * favour * saved
    ):
        put_shorter_first(model, ledger, demand)
        return True
    set_route(model, ledger, second, earlier[0], earlier[1])
    return False
