"""A solution that can be changed, with running totals from which its true price follows without a recount."""

from typing import NamedTuple

import numpy as np

from ...common.kernel import Ints, Table, inner_kernel
from ...common.reference import by_reference
from ...loading.catalogue import AMPLIFIER, MULTIPLEXER, PORT
from ...loading.tally import extra_units
from ..problem import NONE, Allowances, record
from .model import Model

_JOINT_ROUNDING = 5e-7
EDGE_USE = record(
    strands=np.int64,
    on_route=np.int64,  # a stamp, like the next two
    on_other=np.int64,
    is_ruined=np.int64,
    is_exposed=np.bool_,  # it has been found in, or beside, both routes of a demand
)
SITE_USE = record(
    users=np.int64,  # of its shelter
    holders=np.int64,  # that need the shelter even if no route does
    towns=np.int64,  # with fibre
    backbone=np.int64,  # the one of those that is a backbone town, or NONE
    link=np.int64,  # the first of the lit links that leave it, or NONE
    is_common=np.int64,  # a stamp: both routes of a demand pass an edge of it
    is_stop=np.int64,  # a stamp: the other route has a shelter here
    is_ruined=np.int64,  # a stamp
)
# Routes that take the same edges and amplifiers between the same stops share a link, and so its strands.
LINK = record(
    start=np.int64,
    end=np.int64,
    first=np.int64,  # of its steps
    size=np.int64,
    length=np.float64,
    longest_span=np.float64,
    is_amplified=np.bool_,
    strands=np.int64,
    next=np.int64,
    twin=np.int64,  # the same link backwards, which is lit with it where signals are two-way; or NONE
)
LINK_HOP = record(link=np.int64, technology=np.int64)
ROUTE = record(first=np.int64, size=np.int64)  # of its hops; a size of 0 where there is none
TOWN_STATE = record(option=np.int64, home=np.int64)
FIGURES = record(
    faults=np.int64,
    shared_m=np.float64,
    excess_m=np.float64,
    ring_m=np.float64,  # as the limit on rings counts it
    hours=np.float64,
    weight=np.float64,
)
TOTALS = record(
    cost=np.float64,
    premium=np.float64,
    cable=np.float64,  # this and the next two are parts of the cost. With the two after, they are for allowances
    lease=np.float64,
    satellite=np.float64,
    cable_m=np.float64,
    crossings=np.int64,
    value=np.float64,
    downtime=np.float64,  # in hours a year, by each demand's weight
    excess_m=np.float64,  # that protected demands share beyond their least
    faults=np.int64,  # routes that are missing or break a rule, and required towns that are not served
    overload=np.float64,  # in strands
    links=np.int64,  # the rows that are taken, of each store
    hops=np.int64,
    steps=np.int64,
    stamp=np.int64,  # a number that no mark has yet
    work=np.int64,
)


@by_reference
class Ledger(NamedTuple):
    """Links and hops are only ever added, so a copy of `routes` and `towns` is enough to return to."""

    totals: Table  # one row
    towns: Table
    routes: Table
    figures: Table  # by demand
    hops: Table
    links: Table
    steps: Ints  # the edges of the links
    amplifiers: Ints  # by step: the node that it leads to, if it has an amplifier there; else NONE
    traffic: Ints  # by link and technology, in kbps
    edges: Table
    sites: Table
    equipment_users: Ints  # by site, incoming and outgoing technology; what is paid for has one more
    new_fittings: Ints  # by site, fitting and technology; below 0 where some that are paid for stand idle
    option_users: Ints  # by the number that options have in common if they share their price
    mast_links: Ints  # by town: the radio links that it hosts
    meetings: Ints  # scratch: the nodes at which two routes meet or part
    saved_totals: Table  # these three are by slot
    saved_towns: Table
    saved_routes: Table


@inner_kernel
def allowed(ledger: Ledger, allowances: Allowances) -> float:
    """Add up what some allowances add to the cost."""
    totals = ledger.totals[0]
    joints = np.ceil(totals["cable_m"] * allowances.joints_per_m - _JOINT_ROUNDING)
    works = allowances.cable * totals["cable"] + allowances.joint * joints + allowances.crossing * totals["crossings"]
    return works + allowances.lease * totals["lease"] + allowances.satellite * totals["satellite"]


@inner_kernel
def spent(ledger: Ledger, allowances: Allowances) -> float:
    """Give the cost as the search counts it, with its premiums and some allowances."""
    return ledger.totals[0]["cost"] + ledger.totals[0]["premium"] + allowed(ledger, allowances)


@inner_kernel
def edge_cost(model: Model, edge: int, strands: int) -> float:
    """Price an edge that carries some strands: its trench, and its cable unless that is its links' own."""
    row = model.edges[edge]
    if strands == 0:
        return row["cost"] + row["cable_m"] * model.cable_price[1] if row["is_kept"] else 0.0
    if strands <= row["laid"] or (model.rules.cables_by_link and row["laid"] == 0):
        return row["cost"]
    return row["cost"] + row["cable_m"] * model.cable_price[min(strands - row["laid"], len(model.cable_price) - 1)]


@inner_kernel
def count_works(model: Model, ledger: Ledger, edge: int, strands: int, sign: int) -> None:
    """Count for the allowances what `edge_cost` prices (sign 1), or take that out (-1)."""
    row = model.edges[edge]
    totals = ledger.totals[0]
    if not (len(model.cable_count) and (strands or row["is_kept"])):
        return
    totals["lease"] += sign * row["cost"] * row["is_lease"]
    totals["crossings"] += sign * row["crossings"]
    lacking = max(strands - row["laid"], 0) if strands else 1
    if not (strands and link_cable_m(model, edge)):
        _count_cable(model, ledger, lacking, sign * row["cable_m"])


@inner_kernel
def _count_cable(model: Model, ledger: Ledger, strands: int, metres: float) -> None:
    strands = min(strands, len(model.cable_count) - 1)
    ledger.totals[0]["cable"] += metres * model.cable_price[strands]
    ledger.totals[0]["cable_m"] += metres * model.cable_count[strands]


@inner_kernel
def link_cable_m(model: Model, edge: int) -> float:
    """Measure the cable of its own that a link needs along an edge."""
    row = model.edges[edge]
    return row["cable_m"] if model.rules.cables_by_link and row["laid"] == 0 else 0.0


@inner_kernel
def extra_load(model: Model, technology: int, traffic: int, kbps: int) -> tuple[int, int]:
    """Count the signals and the fibres that some traffic more, or less, lights."""
    row = model.technologies[technology]
    signals = extra_units(traffic, kbps, row["kbps"])
    if signals and row["fibre_kbps"] > row["kbps"]:
        return signals, extra_units(traffic, kbps, row["fibre_kbps"])
    return signals, signals


@inner_kernel
def bundle_of(model: Model, ledger: Ledger, link: int, technology: int) -> int:
    """Name the link under which the traffic of this one is counted."""
    twin = ledger.links[link]["twin"]
    return twin if NONE < twin < link and model.technologies[technology]["is_two_way"] else link


@inner_kernel
def count_route(model: Model, ledger: Ledger, route: int, sign: int) -> None:
    """Add a route to the totals (sign 1) or take it out (-1)."""
    kbps = sign * model.demands[route // 2]["kbps"]
    first = ledger.routes[route]["first"]
    size = ledger.routes[route]["size"]
    incoming = 0
    for position in range(first, first + size):
        link = ledger.hops[position]["link"]
        technology = ledger.hops[position]["technology"]
        if position > first or technology:
            _count_pass(model, ledger, ledger.links[link]["start"], incoming, technology, sign)
        if position == first + size - 1 and technology:
            _count_pass(model, ledger, ledger.links[link]["end"], technology, 0, sign)
        bundle = bundle_of(model, ledger, link, technology)
        signals, fibres = extra_load(model, technology, ledger.traffic[bundle, technology], kbps)
        ledger.traffic[bundle, technology] += kbps
        if fibres:
            _count_fibres(model, ledger, link, technology, fibres)
        if signals:
            for node in (ledger.links[link]["start"], ledger.links[link]["end"]):
                _count_fittings(model, ledger, node, PORT, technology, signals)
                _count_fittings(model, ledger, node, MULTIPLEXER, technology, fibres)
        incoming = technology


@inner_kernel
def count_shelter(model: Model, ledger: Ledger, node: int, extra: int) -> None:
    """Count more users of a shelter, or fewer."""
    before = ledger.sites[node]["users"]
    ledger.sites[node]["users"] += extra
    built = min(before + extra, 1) - min(before, 1)
    ledger.totals[0]["cost"] += built * model.sites[node]["cost"]
    ledger.totals[0]["premium"] += built * model.sites[node]["premium"]


@inner_kernel
def _count_pass(model: Model, ledger: Ledger, node: int, incoming: int, outgoing: int, sign: int) -> None:
    count_shelter(model, ledger, node, sign)
    ledger.equipment_users[node, incoming, outgoing] += sign
    if ledger.equipment_users[node, incoming, outgoing] == max(sign, 0):
        ledger.totals[0]["cost"] += sign * model.equipment[incoming, outgoing]["cost"]


@inner_kernel
def _count_fittings(model: Model, ledger: Ledger, node: int, fitting: int, technology: int, extra: int) -> None:
    before = ledger.new_fittings[node, fitting, technology]
    ledger.new_fittings[node, fitting, technology] += extra
    ledger.totals[0]["cost"] += model.fitting_cost[fitting, technology] * (max(0, before + extra) - max(0, before))


@inner_kernel
def _count_fibres(model: Model, ledger: Ledger, number: int, technology: int, fibres: int) -> None:
    totals = ledger.totals[0]
    link = ledger.links[number]
    extra = fibres * model.technologies[technology]["strands"]
    own_cable = model.cable_price[link["strands"] + extra] - model.cable_price[link["strands"]]
    for edge in ledger.steps[link["first"] : link["first"] + link["size"]]:
        before = ledger.edges[edge]["strands"]
        after = before + extra
        capacity = model.edges[edge]["capacity"]
        ledger.edges[edge]["strands"] = after
        totals["cost"] += edge_cost(model, edge, after) - edge_cost(model, edge, before)
        totals["cost"] += link_cable_m(model, edge) * own_cable
        if len(model.cable_count):
            count_works(model, ledger, edge, before, -1)
            count_works(model, ledger, edge, after, 1)
            _count_cable(model, ledger, link["strands"], -link_cable_m(model, edge))
            _count_cable(model, ledger, link["strands"] + extra, link_cable_m(model, edge))
        totals["premium"] += model.edges[edge]["premium"] * (min(after, 1) - min(before, 1))
        totals["overload"] += max(0.0, after - capacity) - max(0.0, before - capacity)
    for node in ledger.amplifiers[amplifier_span(ledger, number)]:
        if node != NONE:
            _count_fittings(model, ledger, node, AMPLIFIER, technology, fibres)
            count_shelter(model, ledger, node, fibres)
    totals["work"] += link["size"]
    _light(ledger, number, link["strands"] + extra)
    if link["twin"] != NONE and model.technologies[technology]["is_two_way"]:
        _light(ledger, link["twin"], ledger.links[link["twin"]]["strands"] + extra)


@inner_kernel
def _light(ledger: Ledger, number: int, strands: int) -> None:
    """Set a link's strands. It is listed at its start while it has any."""
    link = ledger.links[number]
    site = ledger.sites[link["start"]]
    if link["strands"] == 0:
        link["next"] = site["link"]
        site["link"] = number
    elif strands == 0 and site["link"] == number:
        site["link"] = link["next"]
    elif strands == 0:
        before = site["link"]
        while ledger.links[before]["next"] != number:
            before = ledger.links[before]["next"]
        ledger.links[before]["next"] = link["next"]
    link["strands"] = strands


@inner_kernel
def link_along(model: Model, ledger: Ledger, start: int, end: int, size: int, since: int) -> int:
    """Find the link along the steps that were just written after the last, or make a new one of them.

    It must be lit, or be one of those from `since` on, which are of the route that is being written.
    """
    first = ledger.totals[0]["steps"]
    number = ledger.sites[start]["link"]
    while number != NONE:
        if _has_steps(ledger, number, first, size):
            return number
        number = ledger.links[number]["next"]
    for number in range(since, ledger.totals[0]["links"]):
        if ledger.links[number]["start"] == start and _has_steps(ledger, number, first, size):
            return number
    number = _add_link(model, ledger, start, end, size)
    if start != end and _has_two_way(model):
        for step in range(size):
            back = first + size - 1 - step
            ledger.steps[first + size + step] = ledger.steps[back]
            ledger.amplifiers[first + size + step] = ledger.amplifiers[back - 1] if back > first else NONE
        twin = _add_link(model, ledger, end, start, size)
        ledger.links[number]["twin"] = twin
        ledger.links[twin]["twin"] = number
    return number


@inner_kernel
def _has_two_way(model: Model) -> bool:
    count = 0
    for technology in model.technologies:
        count += technology["is_two_way"]
    return count > 0


@inner_kernel
def _add_link(model: Model, ledger: Ledger, start: int, end: int, size: int) -> int:
    totals = ledger.totals[0]
    first = totals["steps"]
    number = totals["links"]
    totals["links"] += 1
    totals["steps"] += size
    link = ledger.links[number]
    link["start"] = start
    link["end"] = end
    link["first"] = first
    link["size"] = size
    link["twin"] = NONE
    link["length"] = link["longest_span"] = span = 0.0
    link["is_amplified"] = False
    for step in range(first, first + size):
        metres = model.edges[ledger.steps[step]]["length"]
        link["length"] += metres
        span += metres
        link["longest_span"] = max(link["longest_span"], span)
        if ledger.amplifiers[step] != NONE:
            link["is_amplified"] = True
            span = 0.0
    return number


@inner_kernel
def _has_steps(ledger: Ledger, number: int, first: int, size: int) -> bool:
    """Tell whether a link has the same edges and amplifiers as some steps."""
    link = ledger.links[number]
    if link["size"] != size:
        return False
    for step in range(size):
        own = link["first"] + step
        if ledger.steps[own] != ledger.steps[first + step] or ledger.amplifiers[own] != ledger.amplifiers[first + step]:
            return False
    return True


@inner_kernel
def add_hop(ledger: Ledger, link: int, technology: int) -> None:
    """Write a hop after the last."""
    hop = ledger.hops[ledger.totals[0]["hops"]]
    hop["link"] = link
    hop["technology"] = technology
    ledger.totals[0]["hops"] += 1


@inner_kernel
def new_stamp(ledger: Ledger) -> int:
    ledger.totals[0]["stamp"] += 1
    return ledger.totals[0]["stamp"]


@inner_kernel
def hop_span(ledger: Ledger, route: int) -> slice:
    """Find a route's part of the hops."""
    first = ledger.routes[route]["first"]
    return slice(first, first + ledger.routes[route]["size"])


@inner_kernel
def step_span(ledger: Ledger, link: int) -> slice:
    """Find a link's part of the steps."""
    first = ledger.links[link]["first"]
    return slice(first, first + ledger.links[link]["size"])


@inner_kernel
def amplifier_span(ledger: Ledger, link: int) -> slice:
    """Find a link's part of the steps if any of them has an amplifier, and else none."""
    first = ledger.links[link]["first"]
    return slice(first, first + ledger.links[link]["size"] * ledger.links[link]["is_amplified"])


@inner_kernel
def is_within_reach(model: Model, ledger: Ledger, link: int, technology: int) -> bool:
    """Tell whether a technology can carry a signal from end to end of a link."""
    row = ledger.links[link]
    limits = model.technologies[technology]
    is_short = not row["is_amplified"] or row["length"] <= limits["amplified_reach"]
    return is_short and row["longest_span"] <= limits["reach"]


@inner_kernel
def route_m(ledger: Ledger, route: int) -> float:
    metres = 0.0
    for hop in ledger.hops[hop_span(ledger, route)]:
        metres += ledger.links[hop["link"]]["length"]
    return metres
