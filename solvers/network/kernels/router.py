"""Finds the cheapest way to add one route to a ledger: where to dig, where to regenerate, and in what.

It sets labels in order of their cost plus the least that is still to pay. A signal may share a link that is lit
already, or run in a new one, for as far as its technology reaches with or without amplifiers.
"""

from typing import NamedTuple

import numpy as np

from ...common.heap import pop
from ...common.kernel import Floats, inline_kernel, inner_kernel
from ...loading.catalogue import AMPLIFIER, MULTIPLEXER, PORT
from ..problem import NONE, TOKEN_PRICE
from ..tuning import TUNING
from .labels import ARRIVED, LEAVING, UNDER_WAY, Labels, Signal, forget_labels, offer
from .ledger import (
    Ledger,
    add_hop,
    amplifier_span,
    bundle_of,
    edge_cost,
    extra_load,
    is_within_reach,
    link_along,
    link_cable_m,
    step_span,
)
from .model import Model
from .rules import ON_BACKBONE, TO_HOME, Request, leg_after, may_end

_CHEAPEST, _WATCHED = -2, -1  # the attempts at a route before those with a price on length


class Tariff(NamedTuple):
    """The prices by which a route is proposed. The ledger then says what it truly costs."""

    weight: Floats  # by edge: for passing it, without more than its first strand
    to_go: Floats  # by node: the least of those weights to the target
    by_home: Floats  # by node: no less than that, and no more than the least by way of the route's home
    shelter: Floats  # by node
    plant: float  # the share of their price at which cables, fittings and equipment count
    haste: float  # for each metre, beyond the weights
    favoured: int  # a technology, or NONE
    disfavour: float  # for each metre in any other
    stamp: int  # with which the demand's other route is marked, or NONE
    limit: float  # no dearer route is wanted
    ignores_length: bool  # the cheapest route is wanted even if it is too long


@inner_kernel
def find_route(model: Model, ledger: Ledger, labels: Labels, request: Request, tariff: Tariff) -> int:
    """Write the hops of the cheapest route after the ledger's last, and count them: 0 if there is none.

    The length is watched only if the cheapest route is too long, so a limit that does not bind changes nothing. Where
    that has too many ways to weigh, length gets ever higher prices instead, until the cheapest is short enough.
    """
    longest_m = request.longest_m
    for attempt in range(_CHEAPEST, len(TUNING.detour_hastes)):
        haste = TUNING.detour_hastes[attempt] * model.prices.per_m if attempt >= 0 else 0.0
        watched_m = longest_m if attempt == _WATCHED else np.inf
        last = _settle(model, ledger, labels, request, _hastened(tariff, haste, longest_m), watched_m)
        is_conclusive = last == NONE and not (attempt == _WATCHED and labels.heap.size[0])
        size = _write_hops(model, ledger, labels, last)
        ledger.totals[0]["work"] += 8 * labels.made[0]
        forget_labels(labels)
        length = 0.0
        for hop in ledger.hops[ledger.totals[0]["hops"] - size : ledger.totals[0]["hops"]]:
            length += ledger.links[hop["link"]]["length"]
        if is_conclusive or (last != NONE and (length <= longest_m or tariff.ignores_length)):
            return size
    return 0


@inner_kernel
def _hastened(tariff: Tariff, haste: float, longest_m: float) -> Tariff:
    """Add a price for each metre, and raise the limit by what the longest route would pay of it."""
    return Tariff(
        tariff.weight,
        tariff.to_go,
        tariff.by_home,
        tariff.shelter,
        tariff.plant,
        tariff.haste + haste,
        tariff.favoured,
        tariff.disfavour,
        tariff.stamp,
        tariff.limit + (haste and haste * longest_m),
        tariff.ignores_length,
    )


@inner_kernel
def _settle(model: Model, ledger: Ledger, labels: Labels, request: Request, tariff: Tariff, longest_m: float) -> int:
    """Settle labels until one has arrived, and return it, or NONE."""
    start = Signal(request.origin, 0, TO_HOME, LEAVING, 0.0, 0.0, 0.0, 0.0, 0.0, NONE, NONE, NONE)
    _stop(model, ledger, labels, request, tariff, start, NONE)
    most_labels = min(len(labels.rows), TUNING.most_watched_labels) if longest_m < np.inf else len(labels.rows)
    while labels.heap.size[0] and labels.made[0] < most_labels:
        label = pop(labels.heap)
        row = labels.rows[label]
        if row["is_beaten"]:
            continue
        if row["state"] == ARRIVED:
            return label
        if row["state"] == LEAVING:
            _ride(model, ledger, labels, request, tariff, label, longest_m)
        _run_on(model, ledger, labels, request, tariff, label, longest_m)
    return NONE


@inner_kernel
def _run_on(
    model: Model, ledger: Ledger, labels: Labels, request: Request, tariff: Tariff, label: int, longest_m: float
) -> None:
    """Take a signal along each edge of its node in a link of its own. If that has begun, also end or amplify it."""
    row = labels.rows[label]
    node = row["node"]
    kind = row["technology"]
    technology = model.technologies[kind]
    leg = row["leg"]
    signals, fibres = extra_load(model, kind, 0, request.kbps)
    strands = fibres * technology["strands"]
    fittings = tariff.plant * _end_cost(model, ledger, node, kind, signals, fibres)
    cost = row["cost"] + fittings * (row["state"] == LEAVING)
    is_empty = row["parent"] == NONE and may_end(model, request, leg, node)  # both ends are at one place
    if row["edge"] != NONE or is_empty:
        here = Signal(
            node, kind, leg, LEAVING, cost + fittings, 0.0, 0.0, row["delay"], row["length"], label, NONE, NONE
        )
        _stop(model, ledger, labels, request, tariff, here, row["edge"])
    if row["edge"] != NONE and row["hop_m"] and row["run"]:
        _amplify(model, ledger, labels, request, tariff, label, fibres)
    per_m = tariff.haste + tariff.disfavour * (kind != tariff.favoured)
    graph = model.graph
    for arc in range(graph.first[node], graph.first[node + 1]):
        edge = graph.edge[arc]
        head = graph.head[arc]
        metres = model.edges[edge]["length"]
        run = row["run"] + metres
        length = row["length"] + metres * (longest_m < np.inf)
        hop_m = row["hop_m"] + metres * (technology["amplified_reach"] > 0)
        if edge == row["edge"] or run > technology["reach"] or hop_m > technology["amplified_reach"]:
            continue
        further = cost + tariff.weight[edge] + per_m * metres
        further += _strand_cost(model, ledger, tariff, edge, strands, model.cable_price[strands])
        key = further + _to_go(model, tariff, leg, head)
        if key < tariff.limit and length + model.sites[head]["to_hub_m"] <= longest_m:
            onward = Signal(head, kind, leg, UNDER_WAY, further, run, hop_m, row["delay"], length, label, edge, NONE)
            offer(labels, onward, key)


@inline_kernel
def _to_go(model: Model, tariff: Tariff, leg: int, node: int) -> float:
    """Give the least that a signal has still to pay."""
    weights = tariff.by_home[node] if leg == TO_HOME else tariff.to_go[node]
    return weights + tariff.haste * model.sites[node]["to_hub_m"]


@inner_kernel
def _amplify(
    model: Model, ledger: Ledger, labels: Labels, request: Request, tariff: Tariff, label: int, fibres: int
) -> None:
    """Take a signal through an amplifier. It may then turn back, as from a shelter up a spur."""
    row = labels.rows[label]
    node = row["node"]
    kind = row["technology"]
    amplifiers = _fitting_cost(model, ledger, node, AMPLIFIER, kind, fibres)
    cost = row["cost"] + tariff.plant * max(amplifiers, TOKEN_PRICE)
    cost += _shelter_price(model, ledger, request, tariff, node, False, row["edge"])
    key = cost + _to_go(model, tariff, row["leg"], node)
    if key < tariff.limit:
        onward = Signal(
            node, kind, row["leg"], UNDER_WAY, cost, 0.0, row["hop_m"], row["delay"], row["length"], label, NONE, NONE
        )
        offer(labels, onward, key)


@inner_kernel
def _ride(
    model: Model, ledger: Ledger, labels: Labels, request: Request, tariff: Tariff, label: int, longest_m: float
) -> None:
    """Take a signal from its stop to the end of each lit link that leaves there."""
    row = labels.rows[label]
    kind = row["technology"]
    technology = model.technologies[kind]
    per_m = tariff.haste + tariff.disfavour * (kind != tariff.favoured)
    number = ledger.sites[row["node"]]["link"]
    while number != NONE:
        link = ledger.links[number]
        end = link["end"]
        length = row["length"] + link["length"] * (longest_m < np.inf)
        traffic = ledger.traffic[bundle_of(model, ledger, number, kind), kind]
        is_shared = traffic > 0 or model.rules.cables_by_link
        is_short = length + model.sites[end]["to_hub_m"] <= longest_m
        if is_shared and is_short and link["size"] and is_within_reach(model, ledger, number, kind):
            signals, fibres = extra_load(model, kind, traffic, request.kbps)
            fittings = _end_cost(model, ledger, row["node"], kind, signals, fibres)
            fittings += _end_cost(model, ledger, end, kind, signals, fibres)
            cost = row["cost"] + tariff.plant * fittings + per_m * link["length"]
            extra = fibres * technology["strands"]
            own_cable = model.cable_price[link["strands"] + extra] - model.cable_price[link["strands"]]
            edges = ledger.steps[step_span(ledger, number)]
            for edge in edges:
                cost += tariff.weight[edge]
                if extra:
                    cost += _strand_cost(model, ledger, tariff, edge, extra, own_cable)
            for step, node in enumerate(ledger.amplifiers[amplifier_span(ledger, number)]):
                if node != NONE:
                    cost += tariff.plant * _fitting_cost(model, ledger, node, AMPLIFIER, kind, fibres)
                    cost += _shelter_price(model, ledger, request, tariff, node, False, edges[step])
            there = Signal(end, kind, row["leg"], LEAVING, cost, 0.0, 0.0, row["delay"], length, label, NONE, number)
            _stop(model, ledger, labels, request, tariff, there, edges[-1])
        number = link["next"]


@inner_kernel
def _stop(
    model: Model, ledger: Ledger, labels: Labels, request: Request, tariff: Tariff, signal: Signal, last_edge: int
) -> None:
    """Take a signal through a stop: out of it in each technology, or to its end."""
    node = signal.node
    leg = leg_after(request, signal.leg, node)
    is_start = signal.parent == NONE
    may_arrive = may_end(model, request, leg, node)
    is_end = may_arrive and not is_start
    to_go = _to_go(model, tariff, leg, node)
    shelter = _shelter_price(model, ledger, request, tariff, node, is_start or is_end, last_edge)
    # On the way to its home, another backbone town may regenerate a signal, but not switch it.
    is_other_switch = leg == TO_HOME and not is_start and ledger.sites[node]["backbone"] != NONE
    for outgoing in range(1 if is_end else len(model.technologies)):
        cost = signal.cost
        delay = signal.delay
        if signal.technology or outgoing or not (is_start or is_end):
            unit = model.equipment[signal.technology, outgoing]
            is_new = ledger.equipment_users[node, signal.technology, outgoing] == 0
            cost += shelter + tariff.plant * unit["cost"] * is_new if unit["is_sold"] else np.inf
            delay += unit["delay"]
        is_allowed = may_arrive or leg != ON_BACKBONE or model.technologies[outgoing]["is_backbone"]
        is_allowed = is_allowed and (outgoing == signal.technology or not is_other_switch)
        if is_allowed and delay <= request.delay and cost + to_go < tariff.limit:
            state = ARRIVED if is_end else LEAVING
            onward = Signal(
                node, outgoing, leg, state, cost, 0.0, 0.0, delay, signal.length, signal.parent, NONE, signal.link
            )
            offer(labels, onward, cost + to_go)


@inner_kernel
def _shelter_price(
    model: Model, ledger: Ledger, request: Request, tariff: Tariff, node: int, is_end: bool, last_edge: int
) -> float:
    if node == request.barred and not is_end:
        return np.inf
    site = ledger.sites[node]
    if site["is_stop"] == tariff.stamp and not is_end:
        is_along = ledger.edges[last_edge]["on_other"] == tariff.stamp and model.edges[last_edge]["length"] > 0
        return 0.0 if is_along or site["is_common"] == tariff.stamp else np.inf
    if site["holders"]:
        return 0.0
    return np.inf if model.sites[node]["is_barred"] else tariff.shelter[node]


@inner_kernel
def _strand_cost(model: Model, ledger: Ledger, tariff: Tariff, edge: int, extra: int, own_cable: float) -> float:
    """Price more strands in an edge, beyond its first. `own_cable` is what they add to a metre of a link's own."""
    strands = ledger.edges[edge]["strands"]
    cable = edge_cost(model, edge, strands + extra) - edge_cost(model, edge, max(strands, 1))
    overload = min(extra, max(0.0, strands + extra - model.edges[edge]["capacity"]))
    return tariff.plant * max(0.0, cable + link_cable_m(model, edge) * own_cable) + model.prices.fault * overload


@inner_kernel
def _end_cost(model: Model, ledger: Ledger, node: int, technology: int, signals: int, fibres: int) -> float:
    """Price the ports and the multiplexers at one end of a link."""
    ports = _fitting_cost(model, ledger, node, PORT, technology, signals)
    return ports + _fitting_cost(model, ledger, node, MULTIPLEXER, technology, fibres)


@inner_kernel
def _fitting_cost(model: Model, ledger: Ledger, node: int, fitting: int, technology: int, extra: int) -> float:
    price = model.fitting_cost[fitting, technology]
    return price and price * max(0, extra + min(0, ledger.new_fittings[node, fitting, technology]))


@inner_kernel
def _write_hops(model: Model, ledger: Ledger, labels: Labels, last: int) -> int:
    """Write the route that ends with a label, and count its hops: 0 if there is no such label, or no room."""
    rows = labels.rows
    totals = ledger.totals[0]
    # The list of rivals is no longer needed, so it is made to lead forwards along the route.
    label = following = NONE
    count = 0
    while last != NONE:
        label = last
        last = rows[label]["parent"]
        rows[label]["rival"] = following
        following = label
        count += 1
    room = min(len(ledger.hops) - totals["hops"], len(ledger.links) - totals["links"])
    if not 0 < 2 * count <= min(room, len(ledger.steps) - totals["steps"]):
        return 0
    first = totals["hops"]
    first_link = totals["links"]
    stop = rows[label]
    size = 0
    while rows[label]["rival"] != NONE:
        label = rows[label]["rival"]
        row = rows[label]
        if row["state"] == UNDER_WAY and row["edge"] == NONE:
            ledger.amplifiers[totals["steps"] + size - 1] = row["node"]
        elif row["state"] == UNDER_WAY:
            ledger.steps[totals["steps"] + size] = row["edge"]
            ledger.amplifiers[totals["steps"] + size] = NONE
            size += 1
        else:
            link = row["link"]
            if link == NONE:
                link = link_along(model, ledger, stop["node"], row["node"], size, first_link)
            add_hop(ledger, link, stop["technology"])
            stop = row
            size = 0
    return totals["hops"] - first
