"""Fills a ledger from a solution, reads one from it, and returns it to an earlier state."""

import numpy as np

from ...common.kernel import Floats, Ints, Table, inner_kernel
from ..problem import NONE, Problem
from ..solution import HOP, SERVICE, Solution
from . import ledger as rows
from .ledger import Ledger, add_hop, count_shelter, count_works, edge_cost, link_along
from .model import Model
from .rules import assess, set_option, set_route

# The states that can be saved at one time. Each is younger than the one before it.
BEST, CURRENT, TRIAL = range(3)
_MOST_MEETINGS = 200


def ledger_of(problem: Problem, model: Model, solution: Solution, spare_steps: int = 0) -> Ledger:
    """Enter a solution in a new ledger, which has room for routes of so many more edges."""
    ways = 1 + model.technologies["is_two_way"].any()
    hop_count = ways * len(solution.hops) + spare_steps // 4
    step_count = ways * len(solution.edges) + spare_steps
    town_count = len(problem.towns)
    route_count = 2 * len(problem.demands)
    ledger = Ledger(
        totals=np.zeros(1, rows.TOTALS),
        towns=np.full(town_count, NONE, rows.TOWN_STATE),
        routes=np.zeros(route_count, rows.ROUTE),
        figures=np.zeros(len(problem.demands), rows.FIGURES),
        hops=np.zeros(hop_count, rows.LINK_HOP),
        links=np.zeros(hop_count, rows.LINK),
        steps=np.zeros(step_count, np.int64),
        amplifiers=np.zeros(step_count, np.int64),
        traffic=np.zeros((hop_count, len(model.technologies)), np.int64),
        edges=np.zeros(len(problem.edges), rows.EDGE_USE),
        sites=np.zeros(len(problem.sites), rows.SITE_USE),
        equipment_users=problem.paid_equipment.astype(np.int64),
        new_fittings=-problem.paid_fittings,
        option_users=np.zeros(len(problem.options), np.int64),
        mast_links=np.zeros(town_count, np.int64),
        meetings=np.zeros(_MOST_MEETINGS, np.int64),
        saved_totals=np.zeros(TRIAL + 1, rows.TOTALS),
        saved_towns=np.zeros((TRIAL + 1, town_count), rows.TOWN_STATE),
        saved_routes=np.zeros((TRIAL + 1, route_count), rows.ROUTE),
    )
    ledger.sites["backbone"] = ledger.sites["link"] = NONE
    ledger.figures["weight"] = _weights(problem)
    ledger.totals["faults"] = problem.towns["is_required"].sum()
    steps = np.column_stack((solution.edges, np.where(solution.is_amplified, solution.heads, NONE)))
    _enter(model, ledger, _options_of(problem, solution), solution.service, solution.hops, steps)
    return ledger


def solution_of(model: Model, ledger: Ledger) -> Solution:
    """Read the solution that a ledger holds."""
    option = ledger.towns["option"]
    service = np.zeros(len(option), SERVICE)
    service["is_served"] = option != NONE
    service["host"] = np.where(option == NONE, NONE, model.options["host"][option])
    service["home"] = ledger.towns["home"]
    taken = ledger.hops[_ranges(ledger.routes)]
    links = ledger.links[taken["link"]]
    hops = np.zeros(len(taken), HOP)
    hops["route"] = np.repeat(np.arange(len(ledger.routes)), ledger.routes["size"])
    hops["technology"] = taken["technology"]
    for field in ("start", "end", "size"):
        hops[field] = links[field]
    steps = _ranges(links)
    edges = ledger.steps[steps]
    return Solution(service, hops, edges, _heads(model.graph.ends, hops, edges), ledger.amplifiers[steps] != NONE)


@inner_kernel
def save(ledger: Ledger, slot: int) -> None:
    ledger.saved_totals[slot] = ledger.totals[0]
    for town in range(len(ledger.towns)):
        ledger.saved_towns[slot, town] = ledger.towns[town]
    for route in range(len(ledger.routes)):
        ledger.saved_routes[slot, route] = ledger.routes[route]


@inner_kernel
def restore(model: Model, ledger: Ledger, slot: int) -> None:
    """Return to a saved state, which ends the younger ones."""
    for town in range(len(ledger.towns)):
        saved = ledger.saved_towns[slot, town]
        if ledger.towns[town]["option"] != saved["option"]:
            set_option(model, ledger, town, saved["option"])
        ledger.towns[town]["home"] = saved["home"]
    for route in range(len(ledger.routes)):
        earlier = ledger.saved_routes[slot, route]
        if ledger.routes[route]["first"] != earlier["first"] or ledger.routes[route]["size"] != earlier["size"]:
            set_route(model, ledger, route, earlier["first"], earlier["size"])
    totals = ledger.totals[0]
    totals["links"] = ledger.saved_totals[slot]["links"]
    totals["hops"] = ledger.saved_totals[slot]["hops"]
    totals["steps"] = ledger.saved_totals[slot]["steps"]


@inner_kernel
def _enter(model: Model, ledger: Ledger, options: Ints, service: Table, hops: Table, steps: Ints) -> None:
    totals = ledger.totals[0]
    for edge in range(len(model.edges)):
        totals["cost"] += edge_cost(model, edge, 0)
        count_works(model, ledger, edge, 0, 1)
    for node in range(len(model.sites)):
        if model.sites[node]["is_kept"]:
            ledger.sites[node]["holders"] += 1
            count_shelter(model, ledger, node, 1)
    for town in range(len(options)):
        set_option(model, ledger, town, options[town])
        if ledger.towns[town]["home"] == NONE:
            ledger.towns[town]["home"] = service[town]["home"]
    step = first = first_link = 0
    for position in range(len(hops)):
        hop = hops[position]
        for offset in range(hop["size"]):
            ledger.steps[totals["steps"] + offset] = steps[step + offset, 0]
            ledger.amplifiers[totals["steps"] + offset] = steps[step + offset, 1]
        step += hop["size"]
        link = link_along(model, ledger, hop["start"], hop["end"], hop["size"], first_link)
        add_hop(ledger, link, hop["technology"])
        if position + 1 == len(hops) or hops[position + 1]["route"] != hop["route"]:
            set_route(model, ledger, hop["route"], first, position + 1 - first)
            first = position + 1
            first_link = totals["links"]
    for demand in range(len(model.demands)):
        assess(model, ledger, demand)


def _options_of(problem: Problem, solution: Solution) -> Ints:
    """By town, the option by which it is served, or NONE."""
    taken = problem.options_of(solution.service)
    options = np.full(len(problem.towns), NONE)
    options[problem.options["town"][taken]] = taken
    return options


def _weights(problem: Problem) -> Floats:
    """Share each town's people among its demands. One with none counts as one, and so takes a ring that is free."""
    ends = problem.dependants
    counts = np.bincount(ends[ends != NONE], minlength=len(problem.towns))
    return np.where(ends == NONE, 0, (problem.towns["people"].clip(1) / counts.clip(1))[ends]).sum(axis=1)


def _ranges(table: Table) -> Ints:
    """List the positions that some rows span, each with a first and a size."""
    sizes = table["size"]
    return np.repeat(table["first"] - (sizes.cumsum() - sizes), sizes) + np.arange(sizes.sum())


def _heads(ends: Ints, hops: Table, edges: Ints) -> Ints:
    """Find the node that each edge leads to. Along a hop, the ends of its edges so far cancel out but for two."""
    passed: Ints = np.append(0, np.bitwise_xor.accumulate(ends[edges, 0] ^ ends[edges, 1]))
    before = passed[hops["size"].cumsum() - hops["size"]]
    return np.bitwise_xor(passed[1:], np.repeat(before ^ hops["start"], hops["size"]))
