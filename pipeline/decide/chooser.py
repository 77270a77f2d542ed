"""Turns the services that the coverage search proposes into drafts, and so learns their true cost."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...solvers.common.graph import flags_at
from ...solvers.common.kernel import Flags, Ints
from ...solvers.common.paths import shortest_paths
from ...solvers.common.stop import Stop
from ...solvers.coverage.problem import Service
from ...solvers.coverage.search import CoverageSearch
from ..civil.search import choose_civil, civil_along
from ..config import Config
from ..model.attached import Attached
from ..support.errors import UnservableError
from .draft import Draft, draft_of
from .menu import Menu, Overheads

_MOST_REFUSALS = 200
_MOST_ENUMERATED = 40
_FEW_TOWNS = 8


class Offer(NamedTuple):
    """A service at the search's prices, and as it would really be built."""

    service: Service
    draft: Draft


class Chooser:
    """`floor` searches at the least prices, and gives the bounds. `guide` adds what shelters and equipment cost."""

    def __init__(self, attached: Attached, config: Config, stop: Stop) -> None:
        self.config = config
        self.menu = Menu(attached, config)
        self._stop = stop
        self._drafts: dict[bytes, Draft] = {}
        self._is_barred = np.zeros(len(self.menu.options), bool)
        self.problem = self.menu.problem()
        self.floor = CoverageSearch(self.problem, config.design.seed)
        self.guide = CoverageSearch(self.problem, config.design.seed)

    def calibrate(self, offer: Offer) -> None:
        """Search from now on with what an offer really costs spread over its metres and its protected communities."""
        civil = self.menu.civil
        service = offer.service
        protected = int((offer.draft.attached.demands.protected & ~offer.draft.attached.is_hub).sum())
        dug = civil.edge_cost[offer.draft.equipped.scheme.layout.edges].sum()
        second_routes = max(0.0, dug - civil.edge_cost[service.edges].sum()) if protected else 0.0
        known = self.menu.problem(Overheads(0, 0)).service(service.edges, service.options).cost + second_routes
        extra = max(0.0, offer.draft.total - self.menu.fixed_cost - known)
        metres = max(civil.length[service.edges].sum(), 1.0)
        self.problem = self.menu.problem(Overheads(extra / metres, second_routes / max(protected, 1)))
        self.guide = CoverageSearch(self.problem, self.config.design.seed)
        self.guide.bar(np.flatnonzero(self._is_barred))

    @property
    def is_possible(self) -> Flags:
        """By community, whether some way to serve it is still open."""
        return flags_at(len(self.problem.value), self.problem.options.town[~self._is_barred])

    def offer(self, propose: Callable[[], Service | None], beside: Ints | None = None) -> Offer | None:
        """Draft what is proposed. An option that breaks a limit is barred, and another proposal is asked for.

        `beside` has further edges that second routes may use.
        """
        refusals = 0
        while service := propose():
            try:
                return Offer(service, self._draft(service, beside))
            except UnservableError as error:
                refusals += 1
                if refusals > _MOST_REFUSALS:
                    raise
                self._bar(service, error)
        return None

    def searched(self, offer: Offer, stop: Stop) -> Offer:
        """Search at full length for the trenches and shelters of an offer's communities."""
        attached = offer.draft.attached
        try:
            draft = draft_of(
                attached, choose_civil(attached, self.config, stop, is_bounded=False), self.config, self._stop
            )
        except UnservableError:
            return offer
        return Offer(offer.service, draft) if draft.total < offer.draft.total else offer

    def enumerated(self, best: Offer, limit: float | None) -> Offer:
        """In a small case, try each choice that the least prices say could beat the best."""
        if not self.floor.is_exact:
            return best
        budget = None if limit is None else limit - self.menu.fixed_cost
        model = self.floor.exact_model(budget, self.problem.is_required & self.is_possible)
        for _ in range(_MOST_ENUMERATED if self.menu.is_servable.sum() <= _FEW_TOWNS else _MOST_ENUMERATED // 10):
            found = model.solve(self._stop)
            if found is None:
                break
            least = found.cost + self.menu.fixed_cost
            if (least >= best.draft.total - 0.5) if limit is None else (found.value <= best.draft.value):
                break
            model.exclude(found.options)
            service = self.floor.expanded(found)
            try:
                draft = self._draft(service, None)
            except UnservableError:
                continue
            if draft.total < best.draft.total if limit is None else draft.total <= limit:
                best = Offer(service, draft)
        return best

    def _draft(self, service: Service, beside: Ints | None) -> Draft:
        edges = service.edges if beside is None else np.union1d(service.edges, beside)
        key = np.concatenate((service.options, [-1], edges)).tobytes()
        if key not in self._drafts:
            attached = self.menu.serving(service.options, ~self.is_possible)
            self._drafts[key] = draft_of(attached, civil_along(attached, edges, self.config), self.config, self._stop)
        return self._drafts[key]

    def _bar(self, service: Service, error: UnservableError) -> None:
        """Bar the option at fault and, for a radio link, its community's links to hosts that are no nearer a hub."""
        options = self.problem.options
        at_fault = service.options[options.town[service.options] == error.community]
        if not len(at_fault):
            raise error
        if self.menu.options[at_fault[0]].link:
            civil = self.menu.civil
            metres = shortest_paths(civil.graph, civil.length, [self.problem.root]).distance[options.node]
            is_radio = np.array([option.link is not None for option in self.menu.options])
            at_fault = np.flatnonzero(is_radio & (options.town == error.community) & (metres >= metres[at_fault[0]]))
        self._is_barred[at_fault] = True
        self._is_barred |= (options.needs >= 0) & self._is_barred[options.needs]
        if (self.problem.is_required & ~self.is_possible).any():
            raise error
        self.guide.bar(np.flatnonzero(self._is_barred))
