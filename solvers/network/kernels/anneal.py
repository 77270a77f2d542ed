"""Ruins and recreates parts of a design, and accepts each change by its true price."""

import numpy as np

from ...common.kernel import Floats, inner_kernel
from ..problem import NONE
from ..tuning import RUIN
from .connect import demerit, nearest_backbone, put_shorter_first
from .filling import fill
from .ledger import Ledger, spent
from .model import Model
from .proposer import Proposer, aim_at, lay_route, reprice
from .rank import RANK_SIZE, is_better, write_rank
from .ruin import ruin
from .rules import demand_span, host_of, request_of, set_route
from .service import release_dependants, serve_waiting
from .shedding import Shares, shed
from .snapshots import BEST, CURRENT, restore, save


@inner_kernel
def anneal(model: Model, ledger: Ledger, proposer: Proposer, shares: Shares, ranks: Floats) -> bool:
    """Try moves until the ledger has done the terms' work, and tell whether it has room for more.

    `ranks` has that of the state that is saved as the best, and room for two more.
    """
    terms = proposer.terms[0]
    totals = ledger.totals[0]
    best, now, trial = ranks[0], ranks[1], ranks[2]
    write_rank(model, ledger, totals["cost"], terms["limit"], terms["seeks_uptime"], terms["price"], now)
    while totals["work"] < terms["work"]:
        if not _has_room(ledger):
            return False
        save(ledger, CURRENT)
        if not ruin(model, ledger, proposer, shares):
            continue
        terms["last_work"] = np.inf if now[0] >= 1 else totals["work"] + RUIN.most_work
        recreate(model, ledger, proposer, shares)
        is_given_up = totals["work"] > terms["last_work"]
        terms["last_work"] = np.inf
        if is_given_up:
            restore(model, ledger, CURRENT)
            continue
        write_rank(model, ledger, totals["cost"], terms["limit"], terms["seeks_uptime"], terms["price"], trial)
        change = model.prices.fault * (trial[0] - now[0]) + trial[3] - now[3]
        change += terms["gain_price"] * (trial[1] - now[1] + trial[2] - now[2])
        is_best = is_better(trial, best)
        if is_best or change < -terms["heat"] * np.log(1 - np.random.random()):
            for place in range(RANK_SIZE):
                now[place] = trial[place]
                best[place] = trial[place] if is_best else best[place]
            if is_best:
                save(ledger, BEST)
        else:
            restore(model, ledger, CURRENT)
    return True


@inner_kernel
def recreate(model: Model, ledger: Ledger, proposer: Proposer, shares: Shares) -> None:
    """Complete a ledger, add what is worth its price, shed what the limit cannot hold, and spend what is left."""
    terms = proposer.terms[0]
    serve_waiting(model, ledger, proposer)
    if ledger.totals[0]["value"] < terms["most_value"] or terms["seeks_uptime"]:
        fill(model, ledger, proposer, shares, terms["gain_price"])
    if spent(ledger, model.budgeted) > terms["limit"]:
        shed(model, ledger, proposer, shares, terms["limit"])
        reprice(model, ledger, proposer, 0.0)
        if not (terms["price"] and terms["seeks_uptime"]):
            fill(model, ledger, proposer, shares, 0.0)


@inner_kernel
def straighten(model: Model, ledger: Ledger, proposer: Proposer, ranks: Floats) -> None:
    """Lay again both routes of each demand that has two, and keep what is better: trenches have come since."""
    terms = proposer.terms[0]
    totals = ledger.totals[0]
    now, trial = ranks[1], ranks[2]
    for demand in range(len(model.demands)):
        if not ledger.routes[2 * demand + 1]["size"] or not _has_room(ledger):
            continue
        for second_leads in (False, True):
            if second_leads and not (model.rules.has_tiers and ledger.figures[demand]["shared_m"]):
                break
            write_rank(model, ledger, totals["cost"], terms["limit"], terms["seeks_uptime"], terms["price"], now)
            save(ledger, CURRENT)
            reprice(model, ledger, proposer, 0.0)
            if second_leads:
                _lay_second_first(model, ledger, proposer, demand)
            else:
                proposer.is_stale[2 * demand] = proposer.is_stale[2 * demand + 1] = True
                serve_waiting(model, ledger, proposer)
            cost = totals["cost"]
            write_rank(model, ledger, cost, terms["limit"], terms["seeks_uptime"], terms["price"], trial)
            if not is_better(trial, now):
                restore(model, ledger, CURRENT)


@inner_kernel
def _lay_second_first(model: Model, ledger: Ledger, proposer: Proposer, demand: int) -> None:
    """Lay a second route straight, so that the first may reach its home the other way round.

    If that way is too long, it breaks a rule. A search for the best that is short enough could take minutes.
    """
    set_route(model, ledger, 2 * demand, 0, 0)
    proposer.terms[0]["ignores_length"] = True
    for route in (2 * demand + 1, 2 * demand):
        lay_route(model, ledger, proposer, route, proposer.weight, model.prices.shared_m, np.inf)
    proposer.terms[0]["ignores_length"] = False
    put_shorter_first(model, ledger, demand)


@inner_kernel
def _has_room(ledger: Ledger) -> bool:
    totals = ledger.totals[0]
    return 2 * max(totals["hops"], totals["links"]) <= len(ledger.hops) and 2 * totals["steps"] <= len(ledger.steps)


@inner_kernel
def settle_homes(model: Model, ledger: Ledger, proposer: Proposer) -> None:
    """Move each town to the home that has come to be its nearest, where that breaks no rule and digs nothing."""
    for edge in range(len(model.edges)):
        proposer.dig[edge] = np.inf if proposer.dig[edge] else 0.0
    for town in range(len(model.towns)):
        home = ledger.towns[town]["home"]
        if host_of(model, ledger, town) != town or model.towns[town]["home"] != NONE:
            continue
        aim_at(model, ledger, proposer, NONE)
        nearest = nearest_backbone(model, ledger, proposer, town, proposer.weight)
        if nearest in (home, NONE) or _is_too_far_round(model, ledger, proposer, town, nearest):
            continue
        before = demerit(model, ledger) + model.prices.shared_m
        outlay = spent(ledger, model.budgeted)
        save(ledger, CURRENT)
        ledger.towns[town]["home"] = NONE
        release_dependants(model, ledger)
        serve_waiting(model, ledger, proposer)
        for demand in model.town_demands[demand_span(model, town)]:
            second = ledger.saved_routes[CURRENT, 2 * demand + 1]
            if ledger.routes[2 * demand]["size"] and not ledger.routes[2 * demand + 1]["size"]:
                set_route(model, ledger, 2 * demand + 1, second["first"], second["size"])
        if demerit(model, ledger) > before or _has_lost(model, ledger, proposer, outlay):
            restore(model, ledger, CURRENT)


@inner_kernel
def _is_too_far_round(model: Model, ledger: Ledger, proposer: Proposer, town: int, home: int) -> bool:
    """Tell whether the trenches by way of the home that was just found are too long a way to a hub."""
    node = model.towns[home]["node"]
    metres = (proposer.paths.distance[node] + proposer.to_go.distance[node]) / proposer.terms[0]["haste"]
    for demand in model.town_demands[demand_span(model, town)]:
        request = request_of(model, ledger, 2 * demand)
        if request.target == NONE and metres > request.longest_m + 1:
            return True
    return False


@inner_kernel
def _has_lost(model: Model, ledger: Ledger, proposer: Proposer, earlier_outlay: float) -> bool:
    """Tell whether a change has cost value, or uptime that is sought, or has spent beyond the limit."""
    terms = proposer.terms[0]
    totals = ledger.totals[0]
    earlier = ledger.saved_totals[CURRENT]
    if terms["seeks_uptime"] and totals["downtime"] > earlier["downtime"] * (1 + 1e-9):
        return True
    is_affordable = spent(ledger, model.budgeted) <= max(earlier_outlay, terms["limit"])
    return totals["value"] < earlier["value"] * (1 - 1e-12) or not is_affordable
