"""Spends what is left of a limit: on more towns, or on more second routes."""

import numpy as np

from ...common.kernel import Floats, inner_kernel
from ..problem import NONE
from .connect import offer_second
from .ledger import Ledger, spent
from .model import Model
from .proposer import Proposer, aim_at, reprice, take_as_free
from .rules import host_of, option_price
from .service import serve
from .shedding import Shares
from .snapshots import CURRENT, TRIAL, restore, save


@inner_kernel
def fill(model: Model, ledger: Ledger, proposer: Proposer, shares: Shares, gain_price: float) -> None:
    """Add what promises most, while it fits the limit or gains its cost at this price."""
    terms = proposer.terms[0]
    usual_price = terms["gain_price"]
    terms["gain_price"] = gain_price
    for item in range(len(shares.is_chosen)):
        shares.is_chosen[item] = False
    misses = 0
    while misses < terms["most_misses"]:
        left = terms["limit"] - spent(ledger, model.budgeted)
        if terms["seeks_uptime"]:
            item = _most_exposed(model, ledger, shares)
            spare = 0.0 if terms["price"] else max(left, 0.0)
            is_added = item != NONE and offer_second(model, ledger, proposer, item, 1.0, spare)
            if is_added:
                take_as_free(model, ledger, proposer, item)
        else:
            item = _most_promising(model, ledger, proposer, shares, left)
            is_added = item != NONE and serve(model, ledger, proposer, item, _worth(model, proposer, item, left))
            if is_added and not gain_price and left >= 0 and spent(ledger, model.budgeted) > terms["limit"]:
                restore(model, ledger, TRIAL)  # the limit counts other allowances than the proposal did
                reprice(model, ledger, proposer, 0.0)
                is_added = False
        if item == NONE:
            break
        shares.is_chosen[item] = True
        misses += not is_added
    terms["gain_price"] = usual_price


@inner_kernel
def price_additions(model: Model, ledger: Ledger, proposer: Proposer, cost_to_add: Floats) -> None:
    """Write what each town that is left out would add to the cost, if it alone were served too, where that is NaN."""
    cost = spent(ledger, model.budgeted)
    save(ledger, CURRENT)
    proposer.terms[0]["is_trial"] = not model.rules.has_pairs  # whose demands should share what they dig
    for town in range(len(model.towns)):
        if ledger.towns[town]["option"] == NONE and np.isnan(cost_to_add[town]):
            if model.rules.has_pairs:
                reprice(model, ledger, proposer, 0.0)
            if serve(model, ledger, proposer, town, np.inf):
                cost_to_add[town] = spent(ledger, model.budgeted) - cost
                restore(model, ledger, CURRENT)
    proposer.terms[0]["is_trial"] = False


@inner_kernel
def _worth(model: Model, proposer: Proposer, town: int, left: float) -> float:
    """Say what a town may cost. What is left of the limit is spent, but never on a town that does not pay."""
    terms = proposer.terms[0]
    value = model.towns[town]["value"]
    spare = min(left, terms["price"] * value) if terms["price"] else left
    return max(spare, terms["gain_price"] * value * min(proposer.favour[town], 2.0))


@inner_kernel
def _most_promising(model: Model, ledger: Ledger, proposer: Proposer, shares: Shares, left: float) -> int:
    """Find the untried town with the most value for the least that it could cost, or NONE."""
    if not model.rules.has_pairs:
        aim_at(model, ledger, proposer, NONE)
    best = NONE
    most = 0.0
    for option in range(len(model.options)):
        town = model.options[option]["town"]
        host = model.options[option]["host"]
        if ledger.towns[town]["option"] != NONE or shares.is_chosen[town]:
            continue
        cost = option_price(model, ledger, option)
        if host == town and not model.rules.has_pairs:
            cost += _least_digging(model, proposer, model.towns[town]["node"])
        is_open = host in (NONE, town) or host_of(model, ledger, host) == host
        promise = model.towns[town]["value"] * min(proposer.favour[town], 2.0) / (cost + 100 * model.prices.per_m)
        if is_open and cost <= _worth(model, proposer, town, left) and promise > most:
            best = town
            most = promise
    ledger.totals[0]["work"] += len(model.options) // 4
    return best


@inner_kernel
def _least_digging(model: Model, proposer: Proposer, node: int) -> float:
    """Price the trench from a node to the nearest that is free."""
    cost = 0.0
    edge = proposer.to_go.via[node]
    while edge != NONE and proposer.dig[edge]:
        cost += model.edges[edge]["cost"] * (1 + model.leading.lease * model.edges[edge]["is_lease"])
        node = model.graph.ends[edge, 0] + model.graph.ends[edge, 1] - node
        edge = proposer.to_go.via[node]
    return cost


@inner_kernel
def _most_exposed(model: Model, ledger: Ledger, shares: Shares) -> int:
    """Draw an untried demand, the likelier the more downtime it has; or NONE."""
    best = NONE
    most = 0.0
    for demand in range(len(model.demands)):
        figures = ledger.figures[demand]
        downtime = figures["weight"] * figures["hours"] * np.random.random() ** 4
        is_apart = ledger.routes[2 * demand + 1]["size"] and figures["shared_m"] == 0
        if downtime > most and not (shares.is_chosen[demand] or is_apart or model.demands[demand]["is_protected"]):
            best = demand
            most = downtime
    return best
