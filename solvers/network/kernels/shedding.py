"""Brings a ledger down to a limit, by dropping what gains least for its money.

What is gained is value, by serving towns; or uptime, by second routes that are not required.
"""

from typing import NamedTuple

import numpy as np

from ...common.kernel import Flags, Floats, Ints, inner_kernel
from ...common.reference import by_reference
from ...loading.catalogue import PORT
from ..problem import NONE
from ..tuning import TUNING
from .ledger import Ledger, hop_span, route_m, spent
from .model import Model
from .proposer import Proposer, use_cost
from .rules import demand_span, host_of, needs_route, option_cost, set_option, set_route
from .service import release_dependants
from .snapshots import TRIAL, restore, save

_HALVINGS = 30
_MOST_FAVOUR = 1e3  # for a town that was forced in, so that others make room for it first


@by_reference
class Shares(NamedTuple):
    """An item is an edge or, counted after the edges, a shelter."""

    gain: Floats  # by route: infinite where it cannot be shed, and 0 where there is nothing to shed
    is_needed: Flags  # by town
    is_chosen: Flags  # by town or by demand, whichever are more
    item_gain: Floats  # of all the routes that use it
    item_cost: Floats  # their share of it, and of all that comes before it on their way
    items: Ints  # those of one route
    worst_ratio: Floats  # by demand: of cost to gain, among its items and for itself
    share: Floats  # by demand: of the cost


def new_shares(model: Model) -> Shares:
    item_count = len(model.edges) + len(model.sites)
    return Shares(
        gain=np.zeros(2 * len(model.demands)),
        is_needed=np.zeros(len(model.towns), bool),
        is_chosen=np.zeros(max(len(model.towns), len(model.demands)), bool),
        item_gain=np.zeros(item_count),
        item_cost=np.zeros(item_count),
        items=np.zeros(4 * item_count, np.int64),
        worst_ratio=np.zeros(len(model.demands)),
        share=np.zeros(len(model.demands)),
    )


@inner_kernel
def shed(model: Model, ledger: Ledger, proposer: Proposer, shares: Shares, limit: float) -> float:
    """Drop the branches that cost most for their gain, down to a limit. Returns that ratio for the worst that stays.

    Where the gain has a price, those that cost more than it go too.
    """
    most_ratio = proposer.terms[0]["price"] or np.inf
    seeks_profit = most_ratio < np.inf and not proposer.terms[0]["seeks_uptime"]
    while True:
        _set_gains(model, ledger, proposer, shares)
        ratio, worst_item, worst_demand = _find_worst(model, ledger, shares)
        if (spent(ledger, model.budgeted) <= limit and ratio <= most_ratio) or worst_demand == NONE:
            return ratio
        is_optional = seeks_profit and spent(ledger, model.budgeted) <= limit
        profit = _profit(model, ledger, most_ratio) if is_optional else 0.0
        if is_optional:
            save(ledger, TRIAL)
        _choose_users(model, ledger, shares, worst_item, worst_demand)
        _choose_batch(shares, ratio, TUNING.shed_at_once * (spent(ledger, model.budgeted) - limit))
        for demand in range(len(model.demands)):
            if shares.is_chosen[demand] and proposer.terms[0]["seeks_uptime"]:
                set_route(model, ledger, 2 * demand + 1, 0, 0)
            elif shares.is_chosen[demand]:
                set_option(model, ledger, _lesser_end(model, shares, demand), NONE)
        release_dependants(model, ledger)
        for demand in range(len(model.demands) if model.rules.has_tiers else 0):
            if needs_route(model, ledger, demand) and not ledger.routes[2 * demand]["size"]:  # it has lost its home
                set_option(model, ledger, _lesser_end(model, shares, demand), NONE)
        release_dependants(model, ledger)
        if is_optional and _profit(model, ledger, most_ratio) < profit:  # the shares only approximate what is saved
            restore(model, ledger, TRIAL)
            return ratio


@inner_kernel
def _profit(model: Model, ledger: Ledger, price: float) -> float:
    return price * ledger.totals[0]["value"] - spent(ledger, model.lifetime)


@inner_kernel
def _choose_users(model: Model, ledger: Ledger, shares: Shares, worst_item: int, worst_demand: int) -> None:
    """Choose a demand and those that use an item. Also note each demand's worst ratio."""
    for demand in range(len(model.demands)):
        shares.is_chosen[demand] = demand == worst_demand
        for route in range(2 * demand, 2 * demand + 2):
            for item in shares.items[: _list_items(model, ledger, shares, route)]:
                shares.is_chosen[demand] |= item == worst_item
                if shares.item_cost[item]:
                    ratio = shares.item_cost[item] / shares.item_gain[item]
                    shares.worst_ratio[demand] = max(shares.worst_ratio[demand], ratio)


@inner_kernel
def _choose_batch(shares: Shares, ratio: float, amount: float) -> None:
    """Also choose the next worst, as long as their shares come to no more than an amount."""
    low = 0.0
    for _ in range(_HALVINGS * (amount > 0)):
        middle = (low + ratio) / 2
        total = 0.0
        for demand in range(len(shares.share)):
            total += shares.share[demand] * (shares.worst_ratio[demand] > middle)
        low, ratio = (low, middle) if total <= amount else (middle, ratio)
    for demand in range(len(shares.share) * (amount > 0)):
        shares.is_chosen[demand] |= shares.worst_ratio[demand] > ratio


@inner_kernel
def _lesser_end(model: Model, shares: Shares, demand: int) -> int:
    """Name the town that goes if a demand is shed."""
    origin = model.demands[demand]["origin"]
    other = model.demands[demand]["destination"]
    if other == NONE or shares.is_needed[other]:
        return origin
    return other if shares.is_needed[origin] or model.towns[other]["value"] < model.towns[origin]["value"] else origin


@inner_kernel
def _set_gains(model: Model, ledger: Ledger, proposer: Proposer, shares: Shares) -> None:
    _mark_needed(model, ledger, shares)
    for demand in range(len(model.demands)):
        row = model.demands[demand]
        town = _lesser_end(model, shares, demand)
        favour = min(max(proposer.favour[town], 1 / _MOST_FAVOUR), _MOST_FAVOUR)
        gain = favour * model.towns[town]["value"] / len(model.town_demands[demand_span(model, town)])
        if shares.is_needed[town] or proposer.terms[0]["seeks_uptime"]:  # for which only second routes go
            gain = np.inf
        if ledger.towns[town]["option"] == NONE or (model.rules.has_pairs and not needs_route(model, ledger, demand)):
            gain = 0.0
        shares.gain[2 * demand] = gain
        if proposer.terms[0]["seeks_uptime"] and not row["is_protected"]:
            figures = ledger.figures[demand]
            hours = model.rules.hours_per_m * route_m(ledger, 2 * demand) - figures["hours"]
            gain = favour * max(1e-9, figures["weight"] * hours)
        shares.gain[2 * demand + 1] = gain if ledger.routes[2 * demand + 1]["size"] else 0.0


@inner_kernel
def _mark_needed(model: Model, ledger: Ledger, shares: Shares) -> None:
    """Mark the required towns, and the hosts, partners and homes that they depend on."""
    for town in range(len(model.towns)):
        shares.is_needed[town] = model.towns[town]["is_required"]
    for town in range(len(model.towns)):
        host = host_of(model, ledger, town)
        if model.towns[town]["is_required"] and host != NONE:
            shares.is_needed[host] = True
            for demand in model.town_demands[demand_span(model, town)]:
                row = model.demands[demand]
                if model.rules.has_pairs and not model.towns[town]["is_hub"] and needs_route(model, ledger, demand):
                    shares.is_needed[row["origin"]] = shares.is_needed[row["destination"]] = True
                    break
    for town in range(len(model.towns)):
        if shares.is_needed[town] and ledger.towns[town]["home"] != NONE:
            shares.is_needed[ledger.towns[town]["home"]] = True


@inner_kernel
def _find_worst(model: Model, ledger: Ledger, shares: Shares) -> tuple[float, int, int]:
    """Find the worst ratio of cost to gain, of all that use one item or of one demand. Also returns those.

    Each item's cost is shared by gain. In a tree, the shares that come before an item are the cost of its branch.
    """
    for item in range(len(shares.item_gain)):
        shares.item_gain[item] = shares.item_cost[item] = 0.0
    for route in range(len(shares.gain)):
        for item in shares.items[: _list_items(model, ledger, shares, route)]:
            shares.item_gain[item] += shares.gain[route]
    for demand in range(len(shares.share)):
        shares.worst_ratio[demand] = shares.share[demand] = 0.0
    ratio = cost = 0.0
    worst_item = worst_demand = NONE
    for route in range(len(shares.gain) - 1, -1, -1):
        gain = shares.gain[route]
        cost = 0.0 if route % 2 else cost  # a first route bears its second
        if not 0 < gain < np.inf:
            continue
        own = _own_cost(model, ledger, route)
        cost += own
        shares.worst_ratio[route // 2] = max(shares.worst_ratio[route // 2], own / gain)
        if own > ratio * gain:
            ratio, worst_item, worst_demand = own / gain, NONE, route // 2
        for item in shares.items[: _list_items(model, ledger, shares, route)]:
            cost += _price_of(model, ledger, item) * gain / shares.item_gain[item]
            shares.item_cost[item] += cost
            if shares.item_cost[item] / shares.item_gain[item] > ratio:
                ratio, worst_item, worst_demand = shares.item_cost[item] / shares.item_gain[item], item, route // 2
        shares.share[route // 2] = cost
    return float(ratio), worst_item, worst_demand


@inner_kernel
def _own_cost(model: Model, ledger: Ledger, route: int) -> float:
    """Price what a route alone pays: its town's option, and its part of the strands and ports that it shares."""
    row = model.demands[route // 2]
    option = ledger.towns[row["origin"]]["option"]
    cost = 1e-9 + option_cost(model, option) / ledger.option_users[model.option_links[option]] * (1 - route % 2)
    for hop in ledger.hops[hop_span(ledger, route)]:
        technology = model.technologies[hop["technology"]]
        strands = technology["strands"] * technology["kbps"] / technology["fibre_kbps"]
        cable = model.prices.strand_m * ledger.links[hop["link"]]["length"] * strands
        cost += (cable + 2 * model.fitting_cost[PORT, hop["technology"]]) * row["kbps"] / technology["kbps"]
    return float(cost)


@inner_kernel
def _list_items(model: Model, ledger: Ledger, shares: Shares, route: int) -> int:
    """List the shelters and the edges of a route, in travel order, and count them."""
    count = 0
    for hop in ledger.hops[hop_span(ledger, route)]:
        link = ledger.links[hop["link"]]
        if count + 2 * link["size"] < len(shares.items):
            shares.items[count] = len(model.edges) + link["start"]
            count += 1
            for step in range(link["first"], link["first"] + link["size"]):
                shares.items[count] = ledger.steps[step]
                count += 1
                if link["is_amplified"] and ledger.amplifiers[step] != NONE:
                    shares.items[count] = len(model.edges) + ledger.amplifiers[step]
                    count += 1
    ledger.totals[0]["work"] += count // 4
    return count


@inner_kernel
def _price_of(model: Model, ledger: Ledger, item: int) -> float:
    """Give what would be saved if no route used an item."""
    node = item - len(model.edges)
    if node < 0:
        return use_cost(model, item, ledger.edges[item]["strands"])
    return model.sites[node]["cost"] if ledger.sites[node]["users"] and not model.sites[node]["is_kept"] else 0.0
