"""Serves towns: each by its cheapest option, and all those that a change has left wanting."""

import numpy as np

from ...common.kernel import inner_kernel
from ..problem import NONE
from .connect import connect, demerit, offer_second
from .ledger import Ledger, spent
from .model import Model
from .proposer import Proposer, take_as_free
from .rules import demand_span, host_of, is_crowded_out, is_supported, option_price, set_option, set_route
from .snapshots import TRIAL, restore, save


@inner_kernel
def serve_waiting(model: Model, ledger: Ledger, proposer: Proposer) -> None:
    """Lay every route that is missing or stale, and serve the towns that must be. Those on fibre go first."""
    release_dependants(model, ledger)
    for wants_fibre in (True, False):
        for town in proposer.order:
            if ledger.totals[0]["work"] > proposer.terms[0]["last_work"]:
                return
            is_forced = proposer.favour[town] == np.inf
            if wants_fibre != (is_forced or host_of(model, ledger, town) == town):
                continue
            _connect_town(model, ledger, proposer, town)
            is_wanted = ledger.towns[town]["option"] == NONE and (is_forced or model.towns[town]["is_required"])
            if is_wanted and serve(model, ledger, proposer, town, np.inf):
                _connect_town(model, ledger, proposer, town)


@inner_kernel
def _connect_town(model: Model, ledger: Ledger, proposer: Proposer, town: int) -> None:
    """Lay the routes of a town's demands. A demand that can have none loses a town."""
    for demand in model.town_demands[demand_span(model, town)]:
        first = 2 * demand
        routes = ledger.routes[first]["first"], ledger.routes[first + 1]["first"]
        if not connect(model, ledger, proposer, demand, np.inf):
            set_option(model, ledger, _weaker_end(model, demand), NONE)
            release_dependants(model, ledger)
            continue
        if proposer.terms[0]["seeks_uptime"] and proposer.is_stale[first + 1]:
            set_route(model, ledger, first + 1, 0, 0)
            take_as_free(model, ledger, proposer, demand)
            offer_second(model, ledger, proposer, demand, proposer.favour[town], 0.0)
        if routes != (ledger.routes[first]["first"], ledger.routes[first + 1]["first"]):
            take_as_free(model, ledger, proposer, demand)


@inner_kernel
def _weaker_end(model: Model, demand: int) -> int:
    """Name the end of a demand that can best be left out."""
    origin = model.demands[demand]["origin"]
    other = model.demands[demand]["destination"]
    if other == NONE or model.towns[other]["is_hub"]:
        return origin
    is_firmer = model.towns[origin]["is_required"] and not model.towns[other]["is_required"]
    return other if is_firmer or model.towns[origin]["is_hub"] else origin


@inner_kernel
def serve(model: Model, ledger: Ledger, proposer: Proposer, town: int, worth: float) -> bool:
    """Serve a town for at most `worth`: by fibre, if that costs less than the wireless options that are open."""
    wireless_cost = _order_options(model, ledger, proposer, town)
    while True:
        option = _next_option(model, proposer, town)
        if option == NONE:
            return False
        proposer.option_key[option] = np.inf
        limit = worth
        if model.options[option]["host"] == town and wireless_cost < worth:
            limit = wireless_cost
            wireless_cost = np.inf
            proposer.option_key[option] = model.prices.fault  # fibre gets another try if none of those works
        if option_price(model, ledger, option) <= limit and _take(model, ledger, proposer, option, limit):
            return True


@inner_kernel
def _order_options(model: Model, ledger: Ledger, proposer: Proposer, town: int) -> float:
    """Give a town's options the keys by which they are tried. Returns the cost of the best open wireless one."""
    first = model.first_option[town]
    key = proposer.option_key
    wireless_cost = np.inf
    for option in range(first, model.first_option[town + 1]):
        host = model.options[option]["host"]
        key[option] = option_price(model, ledger, option) * (1 + 1e-6 * np.random.random())  # ties fall at random
        if host != NONE and host != town and host_of(model, ledger, host) != host:
            # To give the host fibre for this town's sake is a last resort.
            key[option] = np.inf if model.options[first]["host"] == town else model.prices.fault * (1 + option - first)
        elif host != town and proposer.favour[town] < np.inf:
            wireless_cost = min(wireless_cost, key[option])
    return wireless_cost


@inner_kernel
def _next_option(model: Model, proposer: Proposer, town: int) -> int:
    """Name a town's option with the least finite key, or NONE."""
    best = NONE
    least = np.inf
    for option in range(model.first_option[town], model.first_option[town + 1]):
        if proposer.option_key[option] < least:
            best = option
            least = proposer.option_key[option]
    return best


@inner_kernel
def _take(model: Model, ledger: Ledger, proposer: Proposer, option: int, worth: float) -> bool:
    """Take an option with what it depends on, unless that costs more than `worth` or, within a limit, breaks a rule."""
    town = model.options[option]["town"]
    cost = spent(ledger, model.leading)
    before = demerit(model, ledger) - model.prices.fault * model.towns[town]["is_required"]
    save(ledger, TRIAL)
    set_option(model, ledger, town, option)
    needed = _needed_by(model, ledger, town)
    if needed != NONE:
        set_option(model, ledger, needed, model.first_option[needed])
    is_served = is_supported(model, ledger, town) and (needed == NONE or is_supported(model, ledger, needed))
    for own in (needed, town):
        if own != NONE:
            for demand in model.town_demands[demand_span(model, own)]:
                is_served = is_served and connect(model, ledger, proposer, demand, worth)
                if is_served and (model.rules.has_pairs or worth == np.inf or own == needed):
                    take_as_free(model, ledger, proposer, demand)
    harm = demerit(model, ledger) - before
    if is_served and (worth == np.inf or spent(ledger, model.leading) - cost + max(0.0, harm) <= worth):
        for demand in model.town_demands[demand_span(model, town)]:
            take_as_free(model, ledger, proposer, demand)
        return True
    restore(model, ledger, TRIAL)
    return False


@inner_kernel
def _needed_by(model: Model, ledger: Ledger, town: int) -> int:
    """Name a town that must get fibre for another to be served, or NONE."""
    if is_supported(model, ledger, town):
        return NONE
    needed = host_of(model, ledger, town)
    home = model.towns[town]["home"]
    demands = model.town_demands[demand_span(model, town)]
    if needed == town and home != NONE and host_of(model, ledger, home) != home:
        needed = home
    elif needed == town and len(demands):
        pair = model.demands[demands[np.random.randint(len(demands))]]
        needed = pair["origin"] + pair["destination"] - town
    first = model.first_option[needed]
    has_fibre_option = first < model.first_option[needed + 1] and model.options[first]["host"] == needed
    return needed if has_fibre_option and needed != town else NONE


@inner_kernel
def release_dependants(model: Model, ledger: Ledger) -> None:
    """Drop the towns that have lost what they depend on, and take out the routes that have lost a home."""
    for town in range(len(model.towns)):  # a crowded mast first loses those that a trench could reach
        if model.towns[town]["node"] != NONE and is_crowded_out(model, ledger, town):
            set_option(model, ledger, town, NONE)
    has_changed = True
    while has_changed:
        has_changed = False
        for town in range(len(model.towns)):
            home = ledger.towns[town]["home"]
            if not is_supported(model, ledger, town):
                set_option(model, ledger, town, NONE)
                has_changed = True
            elif home != NONE and host_of(model, ledger, home) != home:
                ledger.towns[town]["home"] = NONE
    for demand in range(len(model.demands) if model.rules.has_tiers else 0):
        host = host_of(model, ledger, model.demands[demand]["origin"])
        if host != NONE and ledger.towns[host]["home"] == NONE:
            set_route(model, ledger, 2 * demand + 1, 0, 0)
            set_route(model, ledger, 2 * demand, 0, 0)
