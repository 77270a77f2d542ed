"""The prices by which routes are proposed, and the laying of one route at those prices."""

from typing import NamedTuple

import numpy as np

from ...common.heap import clear, push
from ...common.kernel import Flags, Floats, Ints, Table, inner_kernel
from ...common.paths import Paths, add_source, new_paths, settle_next
from ...common.reference import by_reference
from ..problem import HOURS_A_YEAR, NONE, TOKEN_PRICE, record
from ..tuning import TUNING
from .exposure import add_tolls, mark_routes
from .labels import Labels, new_labels
from .ledger import Ledger, amplifier_span, edge_cost, hop_span, step_span
from .model import Model
from .router import Tariff, find_route
from .rules import request_of, set_route

LEAST_HASTE = 1e-3  # the price of a metre of route, as a share of a trench's, that only breaks ties
UNAIMED = -2  # in place of a target: the weights and `to_go` are out of date
_MOST_TRIES = 3  # to lay a route that overloads no lease
TERMS = record(
    haste=np.float64,  # the price of a metre of route, which must be above 0 to choose among built trenches
    plant=np.float64,  # this and the next two are as in a tariff
    favoured=np.int64,
    disfavour=np.float64,
    target=np.int64,  # to which `to_go` leads
    limit=np.float64,  # this and the next two are as in an aim
    seeks_uptime=np.bool_,
    price=np.float64,
    gain_price=np.float64,  # what a unit of value, or of downtime, is worth
    most_value=np.float64,  # of all the towns that have an option
    most_misses=np.int64,  # after which filling a limit ends
    is_trial=np.bool_,  # routes are only priced, so nothing becomes free
    ignores_length=np.bool_,  # as in a tariff
    heat=np.float64,
    work=np.int64,  # after which annealing pauses
    last_work=np.float64,  # after which a move is given up
)


@by_reference
class Proposer(NamedTuple):
    """What it takes as free stays so until it is repriced, even if the routes that used it are taken out."""

    terms: Table  # one row
    dig: Floats  # by edge: the price of its first strand
    shelter: Floats  # by node
    weight: Floats  # by edge: that, with the haste
    to_go: Paths
    is_stale: Flags  # by route: it is to be laid again
    favour: Floats  # by town: the factor on its value or its downtime. An infinite one must have fibre
    order: Ints  # in which the towns take their turns
    foci: Ints  # the nodes about which to ruin; none for anywhere
    labels: Labels
    # Scratch.
    within: Floats  # the weights of some edges alone
    tolled: Floats
    paths: Paths  # with room for two states of each node
    by_home: Paths
    option_key: Floats


def new_proposer(model: Model) -> Proposer:
    """Make a proposer, which must be priced before it is used."""
    node_count = len(model.sites)
    edge_count = len(model.edges)
    return Proposer(
        terms=np.zeros(1, TERMS),
        dig=np.zeros(edge_count),
        shelter=np.zeros(node_count),
        weight=np.zeros(edge_count),
        to_go=new_paths(node_count),
        is_stale=np.zeros(2 * len(model.demands), bool),
        favour=np.ones(len(model.towns)),
        order=np.arange(len(model.towns)),
        foci=np.zeros(0, np.int64),
        labels=new_labels(node_count, len(model.technologies)),
        within=np.zeros(edge_count),
        tolled=np.zeros(edge_count),
        paths=new_paths(2 * node_count),
        by_home=new_paths(node_count),
        option_key=np.zeros(len(model.options)),
    )


@inner_kernel
def dig_price(model: Model, edge: int) -> float:
    """Price the first strand in an edge."""
    return max(0.0, use_cost(model, edge, 1)) + model.edges[edge]["premium"]


@inner_kernel
def use_cost(model: Model, edge: int, strands: int) -> float:
    """Price some strands in an edge as proposals see them."""
    row = model.edges[edge]
    cost = edge_cost(model, edge, strands) - edge_cost(model, edge, 0)
    crossings = row["crossings"] * (strands > 0 and not row["is_kept"])
    return cost * (1 + model.leading.lease * row["is_lease"]) + model.leading.crossing * crossings


@inner_kernel
def shelter_price(model: Model, node: int) -> float:
    """Price a shelter. One that costs nothing has a token price, or nothing would keep routes from stopping there."""
    site = model.sites[node]
    return 0.0 if site["stands"] else max(site["cost"] + site["premium"], TOKEN_PRICE)


@inner_kernel
def reprice(model: Model, ledger: Ledger, proposer: Proposer, noise: float) -> None:
    """Take what the ledger holds as free, and the rest at its price, with trenches up to `noise` dearer."""
    for edge in range(len(model.edges)):
        is_free = ledger.edges[edge]["strands"] > 0
        proposer.dig[edge] = 0.0 if is_free else dig_price(model, edge) * (1 + noise * np.random.random())
    for node in range(len(model.sites)):
        proposer.shelter[node] = 0.0 if ledger.sites[node]["users"] else shelter_price(model, node)
    proposer.terms[0]["target"] = UNAIMED
    ledger.totals[0]["work"] += len(model.edges)


@inner_kernel
def take_as_free(model: Model, ledger: Ledger, proposer: Proposer, demand: int) -> None:
    """Let later routes have what those of a demand use for nothing."""
    if proposer.terms[0]["is_trial"]:
        return
    for route in range(2 * demand, 2 * demand + 2):
        for hop in ledger.hops[hop_span(ledger, route)]:
            for node in (ledger.links[hop["link"]]["start"], ledger.links[hop["link"]]["end"]):
                if ledger.sites[node]["users"]:
                    proposer.shelter[node] = 0.0
            for node in ledger.amplifiers[amplifier_span(ledger, hop["link"])]:
                if node != NONE:
                    proposer.shelter[node] = 0.0
            for edge in ledger.steps[step_span(ledger, hop["link"])]:
                if proposer.dig[edge]:
                    proposer.dig[edge] = 0.0
                    proposer.weight[edge] = proposer.terms[0]["haste"] * model.edges[edge]["length"]
                    for end in model.graph.ends[edge]:
                        push(proposer.to_go.heap, end, proposer.to_go.distance[end])


@inner_kernel
def aim_at(model: Model, ledger: Ledger, proposer: Proposer, target: int) -> None:
    """Bring the weights up to date, and the least of them from each node to a target."""
    terms = proposer.terms[0]
    if terms["target"] != target:
        terms["target"] = target
        for edge in range(len(model.edges)):
            proposer.weight[edge] = proposer.dig[edge] + terms["haste"] * model.edges[edge]["length"]
        start_from(model, ledger, proposer.to_go, target, NONE)
    _settle_all(model, ledger, proposer.weight, proposer.to_go)


@inner_kernel
def start_from(model: Model, ledger: Ledger, paths: Paths, source: int, barred: int) -> None:
    """Begin shortest paths anew, from a node or, if that is NONE, from the hubs that are not barred."""
    clear(paths.heap)
    for node in range(len(paths.distance)):
        paths.distance[node] = np.inf
        paths.via[node] = NONE
    if source != NONE:
        add_source(paths, source, 0.0)
    for node in range(len(model.sites) if source == NONE else 0):
        if model.sites[node]["is_hub"] and node != barred:
            add_source(paths, node, 0.0)
    ledger.totals[0]["work"] += len(model.sites) // 4


@inner_kernel
def lay_route(
    model: Model, ledger: Ledger, proposer: Proposer, route: int, weight: Floats, toll: float, slack: float
) -> bool:
    """Replace a route by the cheapest at these weights, which are no less than the proposer's; or by none.

    It pays `toll` for each metre that it shares with the other route, and at most `slack` beyond the least weights.
    """
    terms = proposer.terms[0]
    if model.demands[route // 2]["is_dual_homed"] and not toll and not route % 2:
        set_route(model, ledger, route + 1, 0, 0)  # which is to be laid next, and must not bar its hub meanwhile
    request = request_of(model, ledger, route)
    aim_at(model, ledger, proposer, request.target)
    to_go = proposer.to_go.distance
    limit = to_go[request.origin] + slack
    stamp = NONE
    haste = 0.0
    if toll and ledger.routes[route ^ 1]["size"]:
        marks = mark_routes(model, ledger, route)
        stamp = marks.stamp
        per_m = _length_price(model, proposer, route // 2, toll, marks.other_m)
        for edge in range(len(weight)):
            proposer.tolled[edge] = weight[edge] + per_m * model.edges[edge]["length"]
        weight = proposer.tolled
        for hop in ledger.hops[hop_span(ledger, route ^ 1)]:
            for edge in ledger.steps[step_span(ledger, hop["link"])]:
                add_tolls(model, ledger, edge, marks.meetings, toll, weight)
        start_from(model, ledger, proposer.paths, request.target, request.barred)
        _settle_all(model, ledger, weight, proposer.paths)
        to_go = proposer.paths.distance
    elif terms["seeks_uptime"] and terms["favoured"] == NONE:
        haste = terms["gain_price"] * ledger.figures[route // 2]["weight"] * model.rules.hours_per_m
    by_home = to_go
    if stamp != NONE and request.entry not in (NONE, request.origin):  # or a toll on that way would show too late
        start_from(model, ledger, proposer.by_home, request.entry, NONE)
        proposer.by_home.distance[request.entry] = to_go[request.entry]
        _settle_all(model, ledger, weight, proposer.by_home)
        by_home = proposer.by_home.distance
    set_route(model, ledger, route, 0, 0)
    proposer.is_stale[route] = False
    overload = ledger.totals[0]["overload"]
    size = 0
    for tries_left in range(_MOST_TRIES - 1, -1, -1):
        tariff = Tariff(
            weight,
            to_go,
            by_home,
            proposer.shelter,
            terms["plant"],
            haste,
            terms["favoured"],
            terms["disfavour"],
            stamp,
            limit,
            terms["ignores_length"],
        )
        size = find_route(model, ledger, proposer.labels, request, tariff)
        set_route(model, ledger, route, ledger.totals[0]["hops"] - size, size)
        if ledger.totals[0]["overload"] <= overload or not tries_left:
            break
        _shun_overloads(model, ledger, route, weight, proposer.tolled)
        weight = proposer.tolled
        set_route(model, ledger, route, 0, 0)
    return size > 0


@inner_kernel
def _shun_overloads(model: Model, ledger: Ledger, route: int, weight: Floats, shunning: Floats) -> None:
    """Weigh down the leases that a route overloads. The router cannot see that it passes one twice."""
    for edge in range(len(weight)):
        shunning[edge] = weight[edge]
    for hop in ledger.hops[hop_span(ledger, route)]:
        for edge in ledger.steps[step_span(ledger, hop["link"])]:
            shunning[edge] += model.prices.fault * (ledger.edges[edge]["strands"] > model.edges[edge]["capacity"])


@inner_kernel
def _length_price(model: Model, proposer: Proposer, demand: int, toll: float, first_m: float) -> float:
    """Price a metre of a second route that is not required. Its cut matters only while the first is down."""
    row = model.demands[demand]
    if row["is_protected"]:
        return 0.0
    is_priced = proposer.terms[0]["seeks_uptime"] and proposer.terms[0]["price"] > 0
    coincidence = first_m * model.rules.hours_per_m / HOURS_A_YEAR * is_priced
    return toll * coincidence + TUNING.limited_haste * model.prices.per_m * (row["max_ring_m"] < np.inf)


@inner_kernel
def _settle_all(model: Model, ledger: Ledger, weight: Floats, paths: Paths) -> None:
    while paths.heap.size[0]:
        settle_next(model.graph, weight, paths, np.inf)
        ledger.totals[0]["work"] += 2
