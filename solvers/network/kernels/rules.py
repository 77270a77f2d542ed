"""The rules of a design, and the only two ways to change a ledger, which keep its count of those that are broken."""

from typing import NamedTuple

import numpy as np

from ...common.kernel import inner_kernel
from ...loading.problem import DELAY_ROUNDING
from ..problem import DETOUR_ALLOWANCE_M, HOURS_A_YEAR, NONE
from .exposure import beside_m, mark_routes
from .ledger import Ledger, amplifier_span, count_route, count_shelter, hop_span, is_within_reach, route_m
from .model import Model

# The legs of a route through the tiers. Without tiers it is all the last.
TO_HOME, ON_BACKBONE, FROM_HOME = range(3)


class Request(NamedTuple):
    """What is asked of one route. Its places are nodes."""

    origin: int
    target: int  # NONE for any hub
    entry: int  # where it must be switched on to the backbone, or NONE
    exit: int  # where it must be switched off again, or NONE to stay on it
    kbps: int
    delay: float  # that its equipment may add
    longest_m: float
    barred: int  # the other route's hub, if this one must do without it; else NONE


@inner_kernel
def host_of(model: Model, ledger: Ledger, town: int) -> int:
    """Name the town at which another's traffic enters the fibre, or NONE."""
    option = ledger.towns[town]["option"]
    return NONE if option == NONE else model.options[option]["host"]


@inner_kernel
def demand_span(model: Model, town: int) -> slice:
    """Find a town's part of `town_demands`."""
    return slice(model.first_demand[town], model.first_demand[town + 1])


@inner_kernel
def needs_route(model: Model, ledger: Ledger, demand: int) -> bool:
    """Tell whether a demand must be carried by fibre: its towns are served, and not by radio straight to a hub."""
    row = model.demands[demand]
    host = host_of(model, ledger, row["origin"])
    if host == NONE:
        return False
    if row["destination"] != NONE:
        return host_of(model, ledger, row["destination"]) != NONE
    return host == row["origin"] or not model.towns[host]["is_hub"]


@inner_kernel
def may_have_second(model: Model, ledger: Ledger, demand: int) -> bool:
    """Tell whether a demand is carried by fibre all the way."""
    origin = model.demands[demand]["origin"]
    return host_of(model, ledger, origin) == origin and needs_route(model, ledger, demand)


@inner_kernel
def is_crowded_out(model: Model, ledger: Ledger, town: int) -> bool:
    """Tell whether a town's radio link leads to a mast that has too many."""
    host = host_of(model, ledger, town)
    return host not in (NONE, town) and ledger.mast_links[host] > model.rules.links_per_mast


@inner_kernel
def option_price(model: Model, ledger: Ledger, option: int) -> float:
    """Price an option as things stand: at nothing if its link is there, and at infinity if its mast is full."""
    row = model.options[option]
    if ledger.option_users[model.option_links[option]]:
        return 0.0
    is_full = row["host"] not in (NONE, row["town"]) and ledger.mast_links[row["host"]] >= model.rules.links_per_mast
    return np.inf if is_full else option_cost(model, option)


@inner_kernel
def option_cost(model: Model, option: int) -> float:
    """Price an option as proposals see it."""
    row = model.options[option]
    return row["cost"] * (1 + model.leading.satellite * (row["host"] == NONE))


@inner_kernel
def is_supported(model: Model, ledger: Ledger, town: int) -> bool:
    """Tell whether a served town has those that it depends on: its radio's host, its named home, or a partner."""
    host = host_of(model, ledger, town)
    row = model.towns[town]
    if host == NONE:
        return True
    if host != town:
        return host_of(model, ledger, host) == host and not is_crowded_out(model, ledger, town)
    if row["home"] != NONE and host_of(model, ledger, row["home"]) != row["home"]:
        return False
    has_partner = not model.rules.has_pairs or row["is_hub"] or row["home"] == town
    for demand in model.town_demands[demand_span(model, town)]:
        has_partner = has_partner or needs_route(model, ledger, demand)
    return has_partner


@inner_kernel
def request_of(model: Model, ledger: Ledger, route: int) -> Request:
    """Say what is asked of a route. A first passes the homes, if they are chosen; a second goes straight."""
    row = model.demands[route // 2]
    host = host_of(model, ledger, row["origin"])
    origin = model.towns[host]["node"]
    destination = row["destination"]
    target = NONE if destination == NONE else model.towns[destination]["node"]
    delay = model.rules.max_delay - model.rules.radio_delay * (host != row["origin"]) + DELAY_ROUNDING
    home = ledger.towns[host]["home"]
    far_home = NONE if destination == NONE else ledger.towns[destination]["home"]
    barred = NONE
    if row["is_dual_homed"] and ledger.routes[route ^ 1]["size"]:
        barred = ledger.links[ledger.hops[hop_span(ledger, route ^ 1)][-1]["link"]]["end"]
    if route % 2:
        is_backbone = home == host and far_home == destination
        return Request(origin, target, origin if is_backbone else NONE, NONE, row["kbps"], delay, np.inf, barred)
    shortest_m = model.sites[origin]["to_hub_m"] if destination == NONE else row["shortest_m"]
    longest_m = np.inf
    if model.rules.max_detour < np.inf:
        longest_m = max(model.rules.max_detour * shortest_m, shortest_m + DETOUR_ALLOWANCE_M)
    entry = NONE if home == NONE else model.towns[home]["node"]
    exit_node = NONE if far_home == NONE else model.towns[far_home]["node"]
    return Request(origin, target, entry, exit_node, row["kbps"], delay, longest_m, barred)


@inner_kernel
def leg_after(request: Request, leg: int, node: int) -> int:
    """Give the leg on which a route goes on from a stop."""
    if request.entry == NONE:
        return FROM_HOME
    if leg == TO_HOME and node == request.entry:
        leg = ON_BACKBONE
    return FROM_HOME if leg == ON_BACKBONE and node == request.exit else leg


@inner_kernel
def may_end(model: Model, request: Request, leg: int, node: int) -> bool:
    """Tell whether a route is complete at a stop from which it would go on in this leg."""
    is_target = model.sites[node]["is_hub"] if request.target == NONE else node == request.target
    return is_target and node != request.barred and (leg == FROM_HOME or (leg == ON_BACKBONE and request.exit == NONE))


@inner_kernel
def set_route(model: Model, ledger: Ledger, route: int, first: int, size: int) -> None:
    """Give a route these hops in place of its own; none, to take it out."""
    row = ledger.routes[route]
    if size or row["size"]:
        count_route(model, ledger, route, -1)
        row["first"] = first
        row["size"] = size
        count_route(model, ledger, route, 1)
        assess(model, ledger, route // 2)


@inner_kernel
def set_option(model: Model, ledger: Ledger, town: int, option: int) -> None:
    """Serve a town by an option, or NONE. Its demands lose their routes, and it loses a home that it did not name."""
    for demand in model.town_demands[demand_span(model, town)]:
        for route in range(2 * demand, 2 * demand + 2):
            count_route(model, ledger, route, -1)
            ledger.routes[route]["size"] = 0
    _count_option(model, ledger, town, -1)
    ledger.towns[town]["option"] = option
    ledger.towns[town]["home"] = model.towns[town]["home"] if host_of(model, ledger, town) == town else NONE
    _count_option(model, ledger, town, 1)
    for demand in model.town_demands[demand_span(model, town)]:
        assess(model, ledger, demand)


@inner_kernel
def _count_option(model: Model, ledger: Ledger, town: int, sign: int) -> None:
    option = ledger.towns[town]["option"]
    if option == NONE:
        return
    row = model.towns[town]
    totals = ledger.totals[0]
    host = model.options[option]["host"]
    ledger.option_users[model.option_links[option]] += sign
    if ledger.option_users[model.option_links[option]] == max(sign, 0):
        totals["cost"] += sign * model.options[option]["cost"]
        totals["satellite"] += sign * model.options[option]["cost"] * (host == NONE)
        if host not in (NONE, town):
            ledger.mast_links[host] += sign
    totals["value"] += sign * row["value"]
    totals["faults"] -= sign * row["is_required"]
    if host != town:
        return
    site = ledger.sites[row["node"]]
    site["towns"] += sign
    if row["has_shelter"]:
        site["holders"] += sign
        count_shelter(model, ledger, row["node"], sign)
    if row["home"] == town:
        site["backbone"] = _backbone_at(model, ledger, row["node"], NONE if sign > 0 else town)


@inner_kernel
def _backbone_at(model: Model, ledger: Ledger, node: int, leaving: int) -> int:
    """Name a backbone town with fibre at a node: a hub if there is one, else the first; or NONE."""
    found = NONE
    for town in range(len(model.towns) - 1, -1, -1):
        row = model.towns[town]
        is_here = row["node"] == node and row["home"] == town and ledger.towns[town]["option"] != NONE
        if is_here and town != leaving and (found == NONE or row["is_hub"] or not model.towns[found]["is_hub"]):
            found = town
    return found


@inner_kernel
def assess(model: Model, ledger: Ledger, demand: int) -> None:
    """Bring a demand's figures up to date: its faults, what its routes share, and its downtime."""
    figures = ledger.figures[demand]
    _count_figures(ledger, demand, -1)
    figures["faults"] = 0
    figures["shared_m"] = figures["excess_m"] = figures["ring_m"] = figures["hours"] = 0.0
    first = 2 * demand
    has_first = ledger.routes[first]["size"] > 0
    has_second = ledger.routes[first + 1]["size"] > 0
    row = model.demands[demand]
    if needs_route(model, ledger, demand):
        is_protected = row["is_protected"] and may_have_second(model, ledger, demand)
        figures["faults"] += not (has_first and keeps_rules(model, ledger, first))
        figures["faults"] += not keeps_rules(model, ledger, first + 1) if has_second else is_protected
    else:
        figures["faults"] += has_first or has_second
    if has_first:
        marks = mark_routes(model, ledger, first)
        hours_per_m = model.rules.hours_per_m
        figures["hours"] = hours_per_m * marks.route_m
        if has_second:
            near_m, weighed_m = beside_m(model, ledger, first, marks)
            shared_m = marks.common_m + near_m
            apart = max(0.0, marks.route_m - shared_m) * max(0.0, marks.other_m - shared_m)
            figures["shared_m"] = marks.common_m + weighed_m
            figures["excess_m"] = (figures["shared_m"] - row["least_shared_m"]) * row["is_protected"]
            figures["hours"] = hours_per_m * shared_m + hours_per_m**2 * apart / HOURS_A_YEAR
            figures["faults"] += _shares_a_shelter(ledger, first, marks.stamp)
            figures["ring_m"] = marks.route_m + marks.other_m - 2 * marks.common_m
            if row["is_protected"]:
                figures["ring_m"] = route_m(ledger, first) + route_m(ledger, first + 1)
            figures["faults"] += is_overlong(model, ledger, demand)
    _count_figures(ledger, demand, 1)


@inner_kernel
def is_overlong(model: Model, ledger: Ledger, demand: int) -> bool:
    """Tell whether a demand's ring is beyond the limit, and longer than it is known to have to be."""
    row = model.demands[demand]
    return ledger.figures[demand]["ring_m"] > max(row["max_ring_m"], row["least_ring_m"])


@inner_kernel
def _count_figures(ledger: Ledger, demand: int, sign: int) -> None:
    figures = ledger.figures[demand]
    totals = ledger.totals[0]
    totals["faults"] += sign * figures["faults"]
    totals["excess_m"] += sign * figures["excess_m"]
    totals["downtime"] += sign * figures["weight"] * figures["hours"]


@inner_kernel
def _shares_a_shelter(ledger: Ledger, route: int, stamp: int) -> bool:
    """Tell whether both routes need one shelter, other than on a trench that they share anyway."""
    is_shared = False
    for position, hop in enumerate(ledger.hops[hop_span(ledger, route)]):
        is_shared |= position > 0 and _is_others(ledger, ledger.links[hop["link"]]["start"], stamp)
        for node in ledger.amplifiers[amplifier_span(ledger, hop["link"])]:
            is_shared |= node != NONE and _is_others(ledger, node, stamp)
    return is_shared


@inner_kernel
def _is_others(ledger: Ledger, node: int, stamp: int) -> bool:
    return ledger.sites[node]["is_stop"] == stamp and ledger.sites[node]["is_common"] != stamp


@inner_kernel
def keeps_rules(model: Model, ledger: Ledger, route: int) -> bool:
    """Tell whether a route joins its ends by way of its homes, within the limits and with what can be bought."""
    request = request_of(model, ledger, route)
    node = request.origin
    leg = leg_after(request, TO_HOME, node)
    incoming = 0
    delay = length = 0.0
    is_valid = route % 2 == 1 or request.entry != NONE or not model.rules.has_tiers
    hops = ledger.hops[hop_span(ledger, route)]
    for position in range(len(hops) + 1):
        outgoing = hops[position]["technology"] if position < len(hops) else 0
        if incoming or outgoing or 0 < position < len(hops):
            is_valid &= model.equipment[incoming, outgoing]["is_sold"] and not model.sites[node]["is_barred"]
            delay += model.equipment[incoming, outgoing]["delay"]
        if position < len(hops):
            number = hops[position]["link"]
            link = ledger.links[number]
            is_valid &= link["start"] == node and link["end"] != request.barred
            is_valid &= is_within_reach(model, ledger, number, outgoing)
            is_valid &= leg != ON_BACKBONE or model.technologies[outgoing]["is_backbone"] or link["size"] == 0
            for site in ledger.amplifiers[amplifier_span(ledger, number)]:
                is_valid &= site == NONE or not (site == request.barred or model.sites[site]["is_barred"])
            length += link["length"]
            node = link["end"]
            leg = leg_after(request, leg, node)
        incoming = outgoing
    return is_valid and may_end(model, request, leg, node) and delay <= request.delay and length <= request.longest_m
