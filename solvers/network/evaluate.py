"""The true price of a solution, what it gains, and the rules that it breaks."""

from dataclasses import dataclass, replace
from itertools import groupby
from math import fsum

import numpy as np

from ..common.kernel import Floats, Ints
from ..loading import Catalogue
from .kernels.ledger import Ledger, allowed
from .kernels.rank import RANK_SIZE, write_rank
from .kernels.snapshots import ledger_of
from .part import trenches_of
from .problem import DETOUR_ALLOWANCE_M, NONE, NOTABLE_DETOUR, Aim, Problem, changed
from .solution import Solution

_NEARLY_LEAST = 1.001  # leaves room for a shelter up a spur


@dataclass(frozen=True)
class Evaluation:
    costs: dict[str, float]  # by part of the bill
    budgeted: float  # the allowances on those that count towards a limit
    premium: float  # what the search adds to them, for departing from an earlier design
    value: float
    downtime: float  # in hours a year, times the people of each town
    shared_m: Floats  # by demand: what its two routes share
    ring_m: Floats  # by demand: what counts against the limit on rings
    faulty: Ints  # the demands that lack a route, or have one that breaks a rule
    unserved: Ints  # the required towns that are left out
    overloaded: Ints  # the edges that carry more strands than they have
    exposed: Ints  # the edges that are in, or beside, both routes of some demand
    rank: tuple[float, ...]  # the lower, the better: see `write_rank`

    @property
    def cost(self) -> float:
        return round(fsum(self.costs.values()), 2)

    @property
    def spent(self) -> float:
        """What counts towards a limit."""
        return self.cost + self.budgeted

    @property
    def is_valid(self) -> bool:
        """Whether it keeps every rule, and the limit of the aim."""
        return self.rank[0] == 0


def evaluate(problem: Problem, solution: Solution, aim: Aim | None = None) -> Evaluation:
    """Price a solution to the cent, as its bill of materials would, and rank it by an aim."""
    aim = aim or Aim()
    has_seconds = (solution.hops["route"] % 2).any()
    part = trenches_of(problem if has_seconds else replace(problem, ground=None), solution)
    ledger = ledger_of(part.problem, part.model, part.shrink(solution))
    cable_m, cable_costs = _cables(problem.catalogue, *_cable_runs(part.problem, ledger))
    costs = {name: round(fsum(amounts), 2) for name, amounts in _amounts(part.problem, ledger, cable_costs).items()}
    leases = part.problem.edges["cost"][part.problem.edges["is_lease"]].round(2)
    ledger.totals[["cable", "cable_m", "lease"]] = costs["cable"], fsum(cable_m), fsum(leases)  # rounded as in the bill
    rank = np.zeros(RANK_SIZE)
    value_price = float(aim.price * aim.seeks_profit)
    write_rank(
        part.model, ledger, round(fsum(costs.values()), 2), float(aim.limit), aim.seeks_uptime, value_price, rank
    )
    downtime = problem.downtime_of(ledger.figures["hours"])
    if aim.price and aim.seeks_uptime:  # between pairs, the ledger's own downtime only approximates this
        rank[2] = 0
        rank[3] += aim.price * downtime
    if upheaval := problem.upheaval:
        held = upheaval.edges if aim.seeks_uptime else upheaval.first_edges
        if not np.isin(held, solution.used_edges).all():
            rank[1:3] *= 1 + upheaval.share
            rank[3] += upheaval.premium
    if problem.detour_premium:
        rank[3] += problem.detour_premium * _notable_detours_m(problem, solution)
    is_served = ledger.towns["option"] != NONE
    return Evaluation(
        costs=costs,
        budgeted=allowed(ledger, problem.budgeted),
        premium=float(ledger.totals[0]["premium"]),
        value=fsum(problem.towns["value"][is_served]),
        downtime=downtime,
        shared_m=ledger.figures["shared_m"],
        ring_m=ledger.figures["ring_m"],
        faulty=np.flatnonzero(ledger.figures["faults"]),
        unserved=np.flatnonzero(problem.towns["is_required"] & ~is_served),
        overloaded=part.chains.expand(np.flatnonzero(ledger.edges["strands"] > part.problem.edges["capacity"])),
        exposed=part.chains.expand(np.flatnonzero(ledger.edges["is_exposed"])),
        rank=tuple(rank.tolist()),
    )


def knowing(problem: Problem, found: Evaluation) -> Problem:
    """Take a solution's protected routes as the best that can be had: in what they share, and if too long in length."""
    demands = problem.demands
    is_overlong = problem.has_overlong_ring(found.ring_m)
    least_ring_m = np.where(is_overlong, _NEARLY_LEAST * found.ring_m, demands["least_ring_m"])
    return replace(problem, demands=changed(demands, least_shared_m=found.shared_m, least_ring_m=least_ring_m))


def _notable_detours_m(problem: Problem, solution: Solution) -> float:
    """Add up by how much the first routes are beyond a notable detour, where their shortest ways are known."""
    demands = problem.demands
    node = problem.towns["node"][demands["origin"]]
    shortest_m = np.where(demands["destination"] == NONE, problem.sites["to_hub_m"][node], demands["shortest_m"])
    usual_m = np.maximum(NOTABLE_DETOUR * shortest_m, shortest_m + DETOUR_ALLOWANCE_M)
    beyond_m = solution.route_lengths(problem)[:, 0] - usual_m
    return float(beyond_m[(beyond_m > 0) & (shortest_m > 0) & (node != NONE)].sum())


def _amounts(problem: Problem, ledger: Ledger, cable_costs: Floats) -> dict[str, Floats]:
    """List what each thing on the bill costs, by part. The problem's edges must be the trenches."""
    catalogue = problem.catalogue
    is_new = (ledger.equipment_users > 0) & ~problem.paid_equipment
    equipment = (is_new * np.nan_to_num(catalogue.equipment_cost, posinf=0)).sum(axis=(1, 2))
    taken = ledger.towns["option"][ledger.towns["option"] != NONE]
    options = problem.options[taken[np.unique(problem.option_links[taken], return_index=True)[1]]]
    fittings = (ledger.new_fittings.clip(0) * catalogue.fitting_cost).sum(axis=2)
    return {
        "trench": problem.edges["cost"].round(2),
        "shelter": problem.sites["cost"][ledger.sites["users"] > 0],
        "cable": cable_costs,
        "equipment": np.append(equipment, fittings).round(2),
        "radio": options["cost"][options["host"] != NONE],
        "satellite": options["cost"][options["host"] == NONE],
    }


def _cable_runs(problem: Problem, ledger: Ledger) -> tuple[Floats, Ints]:
    """List the length and the strands of each run of cable: a trench, or what a link passes of such trenches."""
    edges = problem.edges
    length = edges["cable_m"].round(3)
    used = ledger.edges["strands"]
    is_by_link = problem.rules.cables_by_link & (used > 0) & (edges["laid"] == 0) & (edges["cable_m"] > 0)
    runs = [*zip(length, np.maximum(used - edges["laid"], edges["is_kept"]) * ~is_by_link, strict=True)]
    for link in ledger.links[: ledger.totals[0]["links"] * problem.rules.cables_by_link]:
        for has_cable, run in groupby(ledger.steps[link["first"] :][: link["size"]], key=is_by_link.__getitem__):
            runs.append((length[[*run]].sum().round(3), link["strands"] * has_cable))
    return np.array([run[0] for run in runs], float), np.array([run[1] for run in runs], np.int64)


def _cables(catalogue: Catalogue, length: Floats, strands: Ints) -> tuple[Floats, Floats]:
    """List the length and the cost of each cable in some runs."""
    laid = [
        (length[strands == count], catalogue.cable_cost[cable])
        for count in np.unique(strands).tolist()
        for cable in catalogue.cables_for(count)
    ]
    costs = [(metres * price).round(2) for metres, price in laid]
    return np.concatenate([length[:0], *(metres for metres, _ in laid)]), np.concatenate([length[:0], *costs])
