"""A solution that is being changed within a part of the graph: the way in to the kernels, and out again."""

from typing import NamedTuple

import numpy as np

from ..common.graph import flags_at
from ..common.kernel import Flags, Floats, Ints, seed_kernels
from ..common.paths import shortest_paths
from ..common.stop import Stop
from .kernels.ledger import allowed
from .kernels.proposer import LEAST_HASTE, new_proposer, reprice
from .kernels.rank import RANK_SIZE, write_rank
from .kernels.shedding import new_shares
from .kernels.snapshots import BEST, ledger_of, restore, save, solution_of
from .kernels.tasks import ANNEAL, FIT, PRICE_ADDITIONS, PRICE_GAIN, SERVE, SETTLE_HOMES, STRAIGHTEN, Findings, perform
from .part import Part
from .problem import NONE, Aim
from .solution import Solution
from .tuning import TUNING

_SPARE_STEPS = 400_000
_SPARE_STEPS_A_DEMAND = 2000
_WORK_A_SLICE = 200_000  # between two looks at the clock
# In following a proposal, equipment counts for less than a short detour, and a second route for far more than it gains.
_PLANT_SHARE = LEAST_HASTE / 5
_RING_FAVOUR = 1000
_ANYWHERE = np.zeros(0, np.int64)


class Figures(NamedTuple):
    cost: float
    spent: float  # with the allowances that are budgeted
    value: float  # where it is money, less what it must pay for
    downtime: float


class Workspace:
    """Solutions go in and come out in terms of the whole problem."""

    def __init__(self, part: Part, solution: Solution, aim: Aim, seed: int) -> None:
        self._part = part
        self._aim = aim
        self._model = model = part.model._replace(leading=part.whole.allowances_for(aim))
        self._enter(part.shrink(solution))
        self._proposer = new_proposer(model)
        self._shares = new_shares(model)
        self._findings = Findings(np.zeros((3, RANK_SIZE)), np.full(len(model.towns), np.nan))
        self._terms = self._proposer.terms[0]
        self._terms["limit"] = aim.limit
        self._terms["last_work"] = np.inf
        self._terms["seeks_uptime"] = aim.seeks_uptime
        self._terms["price"] = aim.price
        self._terms["most_value"] = model.towns["value"][np.unique(model.options["town"])].sum() * (1 - 1e-12)
        seed_kernels(seed)

    def finish(self) -> Solution:
        """Settle the homes, and give the solution."""
        if self._model.rules.has_tiers:
            self._calm()
            self._perform(SETTLE_HOMES)
        return self.solution()

    def solution(self) -> Solution:
        return self._part.expand(solution_of(self._model, self._ledger))

    def follow(
        self, edges: Ints, shelters: Ints, stale: Ints, *, is_final: bool = False, is_far_first: bool = False
    ) -> None:
        """Lay the missing routes and the stale ones by their shortest ways along a proposal, and dig what it lacks.

        Unless that `is_final`, their equipment is yet to be chosen, and counts for little.
        """
        part = self._part
        proposer = self._proposer
        self._calm()
        proposer.dig[np.setdiff1d(part.edge_of[edges], [NONE])] = 0
        proposer.shelter[part.node_of(np.intersect1d(shelters, part.nodes))] = 0
        proposer.is_stale[stale] = True
        # As a rule the nearest to a hub go first, so that each finds most of its way lit.
        to_hub_m = self._model.sites["to_hub_m"][self._model.towns["node"]]
        proposer.order[:] = np.argsort(-to_hub_m if is_far_first else to_hub_m, kind="stable")
        self._terms["plant"] = 1 if is_final else _PLANT_SHARE
        if self._aim.seeks_uptime:
            people = self._model.towns["people"].sum()
            self._terms["gain_price"] = self._model.prices.per_m / (self._model.rules.hours_per_m * people)
            proposer.favour[:] = _RING_FAVOUR
        self._perform(SERVE)

    def fit(self, limit: float, *, is_thorough: bool = True) -> None:
        """Shed what a limit cannot hold, and add what it can. Unless it is thorough, a few misses end that."""
        self._calm()
        self._terms["limit"] = limit
        if is_thorough:
            self._terms["most_misses"] = len(self._shares.is_chosen)
        self._perform(FIT)

    def straighten(self) -> None:
        """Let each demand with two routes take better ones."""
        self._calm()
        self._perform(STRAIGHTEN)

    def figures(self) -> Figures:
        problem = self._part.problem
        value = problem.towns["value"][self._ledger.towns["option"] != NONE].sum()
        downtime = problem.downtime_of(self._ledger.figures["hours"])
        cost = float(self._ledger.totals[0]["cost"])
        if problem.value_price:
            value -= (cost + allowed(self._ledger, problem.lifetime)) / problem.value_price
        return Figures(cost, cost + allowed(self._ledger, problem.budgeted), float(value), downtime)

    def costs_to_add(self, is_asked: Flags | bool = True) -> Floats:
        """Price each town that is left out as if it alone were added; NaN for the others, and where none can be."""
        costs = self._findings.cost_to_add
        costs[:] = np.where(is_asked, np.nan, np.inf)  # the kernel prices only what is NaN
        problem = self._part.problem
        if len(problem.demands) > TUNING.few_demands and not problem.rules.has_pairs:
            is_protected = flags_at(len(costs), problem.demands["origin"][problem.demands["is_protected"]])
            costs[is_protected] = np.inf
            self._keep_to_cheapest_ways()
            self._perform(PRICE_ADDITIONS)
            costs[is_protected & is_asked] = np.nan
        self._calm()
        self._terms["haste"] *= 10  # which spares the router a search of the whole network for each
        self._perform(PRICE_ADDITIONS)
        return np.where(is_asked, costs, np.nan)

    def _keep_to_cheapest_ways(self) -> None:
        """Dig only along each node's cheapest way to a hub, and make any way aside too dear to explore."""
        self._calm()
        problem = self._part.problem
        dig = self._proposer.dig
        via = shortest_paths(problem.graph, dig + self._terms["haste"] * problem.length, problem.hub_nodes).via
        dig[(dig > 0) & ~flags_at(len(dig), via[via >= 0])] = np.inf
        self._terms["haste"] = TUNING.pricing_haste * self._model.prices.per_m

    def anneal(self, stop: Stop, work: float, warmth: float, foci: Ints = _ANYWHERE) -> None:
        """Ruin and recreate, anywhere or about some nodes, while cooling. End with the best that was met."""
        self._proposer = self._proposer._replace(foci=self._part.node_of(np.intersect1d(foci, self._part.nodes)))
        self._calm()
        self._terms["gain_price"] = self._gain_price()
        served = np.count_nonzero(self._ledger.towns["option"] != NONE)
        heat = warmth * TUNING.heat * self.figures().cost / served
        self._terms["work"] = min(_WORK_A_SLICE, work / 20)
        write_rank(self._model, self._ledger, self.figures().cost, *self._aim, self._findings.ranks[0])
        save(self._ledger, BEST)
        done = 0
        while (progress := stop.progress(done, work)) < 1:
            self._ledger.totals["work"] = 0
            self._terms["heat"] = heat * TUNING.cooling**progress
            has_room = self._perform(ANNEAL)
            done += self._ledger.totals["work"][0]
            if not has_room:
                restore(self._model, self._ledger, BEST)
                self._enter(solution_of(self._model, self._ledger))
                save(self._ledger, BEST)
        restore(self._model, self._ledger, BEST)

    def _perform(self, task: int) -> bool:
        return perform(task, self._model, self._ledger, self._proposer, self._shares, self._findings)

    def _enter(self, solution: Solution) -> None:
        spare = _SPARE_STEPS + _SPARE_STEPS_A_DEMAND * len(self._model.demands) + 4 * len(solution.edges)
        self._ledger = ledger_of(self._part.problem, self._model, solution, spare)

    def _calm(self) -> None:
        """Propose by true prices alone."""
        terms = self._terms
        terms["haste"] = LEAST_HASTE * self._model.prices.per_m
        terms["plant"] = 1
        terms["favoured"] = NONE
        terms["most_misses"] = TUNING.most_misses
        terms["disfavour"] = 0
        terms["gain_price"] = self._aim.price * self._aim.seeks_uptime
        self._proposer.favour[:] = 1
        self._proposer.is_stale[:] = False
        reprice(self._model, self._ledger, self._proposer, 0.0)

    def _gain_price(self) -> float:
        """Price a unit of gain as the dearest that is bought, or as what is unspent could pay for the rest."""
        if self._aim.price:
            return self._aim.price
        value, downtime = self._ledger.totals[["value", "downtime"]].item()
        lacking = downtime if self._aim.seeks_uptime else self._terms["most_value"] - value
        if self._aim.limit == np.inf:
            return self._model.prices.fault / self._model.towns["value"].sum()
        self._perform(PRICE_GAIN)
        unspent = self._aim.limit - self.figures().spent
        return max(self._terms["gain_price"], unspent / lacking if lacking > 0 else 0.0)
