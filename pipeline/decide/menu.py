"""Every way to serve each community, as a coverage problem, and the region that a choice among them leaves."""

from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from ...solvers.common.graph import flags_at
from ...solvers.common.kernel import Flags, Floats, Ints
from ...solvers.common.paths import shortest_paths
from ...solvers.coverage.problem import NO_OPTION, CoverageProblem, Options, never_worthless
from ..civil.problem import civil_problem, fixed_costs, shelter_prices, total_problem
from ..config import Config
from ..model.attached import Attached, RadioLink
from ..model.communities import Pair

_OVER_BUDGET = "left out by the budget: raise it, or mark this community as required"
_BEYOND_LIMITS = "beyond the limits: no way to serve it keeps design.reach_km and loading.max_delay"


class Option(NamedTuple):
    town: int
    medium: Literal["fibre", "radio", "satellite"]
    link: RadioLink | None = None


class Overheads(NamedTuple):
    """What a design costs beyond its least prices, as far as a search can foresee it."""

    per_m: float  # for shelters, equipment and larger cables
    per_protected: float  # for a community's second route


class Menu:
    """Its prices are the least that each thing adds to the total, so that bounds on them hold."""

    def __init__(self, attached: Attached, config: Config) -> None:
        self._attached = attached
        self._config = config
        choices = attached.choices
        self.options = [Option(town, "fibre") for town in np.flatnonzero(attached.is_attached).tolist()]
        self._fibre_option = {option.town: number for number, option in enumerate(self.options)}
        may_leave_fibre = ~(attached.demands.backbone & attached.is_attached)
        self.options += [Option(link.town, "radio", link) for link in choices.radio if may_leave_fibre[link.town]]
        dishes = np.flatnonzero(choices.may_use_satellite & may_leave_fibre).tolist()
        self.options += [Option(town, "satellite") for town in dishes]
        self.is_servable = flags_at(len(attached.node), np.array([option.town for option in self.options]))
        self.is_required = self.is_servable & (attached.communities.is_required | attached.is_hub)
        self.civil = total_problem(civil_problem(attached, config), attached, config)
        self.fixed_cost = fixed_costs(self.serving(self.of_hubs), config)[1]

    @property
    def of_hubs(self) -> Ints:
        """The options that are taken in any design."""
        return np.array([self._fibre_option[hub] for hub in self._attached.hubs.tolist()])

    def problem(self, overheads: Overheads | None = None) -> CoverageProblem:
        """State the problem at the least prices or, to search by, with overheads."""
        attached = self._attached
        civil = self.civil
        rows = [(option.town, *self._terms(option)) for option in self.options]
        town, node, cost, needs = map(np.array, zip(*rows, strict=True))
        options = Options(town, attached.joined_node[node], cost.astype(float), needs)
        edge_cost = np.where(civil.length <= civil.terrain_reach, civil.edge_cost, np.inf)
        value = np.where(self.is_servable, attached.choices.value, 0)
        if overheads:
            edge_cost += overheads.per_m * civil.length
            options.cost[: len(self._fibre_option)] += self._own_costs(overheads.per_protected)
            # What is left of a budget may as well serve those of no value.
            value = np.where(self.is_servable, never_worthless(value), 0)
        root = int(attached.roots[0])
        if self._config.budget.limit is None:
            return CoverageProblem(civil.node_count, civil.ends, edge_cost, root, options, 0 * value, self.is_servable)
        return CoverageProblem(civil.node_count, civil.ends, edge_cost, root, options, value, self.is_required)

    def serving(self, taken: Ints, is_hopeless: Flags | None = None) -> Attached:
        """Restate the region with only the communities that these options serve."""
        attached = self._attached
        chosen = [self.options[number] for number in taken]
        on_fibre = [option.town for option in chosen if option.medium == "fibre"]
        has_fibre = flags_at(len(attached.node), np.array(on_fibre, np.int64))
        radio = {option.town: option.link for option in chosen if option.link}
        origins = sorted({*on_fibre, *radio} - {*attached.hubs.tolist()})
        gbps = attached.communities.demand_gbps
        demands = replace(
            attached.demands,
            pairs=[Pair(origin, int(attached.hubs[0]), float(gbps[origin])) for origin in origins],
            backbone=attached.demands.backbone & has_fibre,
            homes={town: home for town, home in attached.demands.homes.items() if has_fibre[town]},
            radio=radio,
            satellite=tuple(option.town for option in chosen if option.medium == "satellite"),
        )
        left_out = np.setdiff1d(np.flatnonzero(self.is_servable), [option.town for option in chosen]).tolist()
        reasons = {
            town: _BEYOND_LIMITS if is_hopeless is not None and is_hopeless[town] else _OVER_BUDGET for town in left_out
        }
        node = np.where(has_fibre, attached.node, -1)
        return replace(attached, node=node, demands=demands, reasons=attached.reasons | reasons)

    def costs_to_add(self, problem: CoverageProblem, taken: Ints, edges: Ints) -> dict[int, float]:
        """Estimate, for each community that is left out, the cheapest way to serve it from what is built."""
        options = problem.options
        sources = np.append(problem.ends[edges], problem.root)
        cost = options.cost + shortest_paths(self.civil.graph, problem.edge_cost, sources).distance[options.node]
        least = np.full(len(problem.value), np.inf)
        np.minimum.at(least, options.town, cost)
        least[options.town[taken]] = np.inf
        return {town: float(least[town]) for town in np.flatnonzero(np.isfinite(least)).tolist()}

    def _terms(self, option: Option) -> tuple[int, float, int]:
        """Give an option's node, its price, and the option that it needs."""
        attached = self._attached
        if option.link:
            return attached.node[option.link.host], self._config.radio.cost, self._fibre_option[option.link.host]
        if option.medium == "satellite":
            return attached.roots[0], self._config.satellite.cost or 0, NO_OPTION
        home = attached.demands.homes.get(option.town)
        return attached.node[option.town], 0, NO_OPTION if home is None else self._fibre_option[home]

    def _own_costs(self, per_protected: float) -> Floats:
        """Price, by community that can have fibre, the shelter and the second route that must come with it."""
        attached = self._attached
        towns = np.array([*self._fibre_option])
        is_sheltered = (attached.communities.wants_shelter | attached.demands.backbone) & ~attached.is_hub
        is_paid = is_sheltered[towns] & ~np.isin(attached.node[towns], attached.existing_shelters)
        is_protected = (attached.demands.protected & ~attached.is_hub)[towns]
        shelters = shelter_prices(attached, attached.communities.lonlat[towns], self._config)
        return is_paid * shelters + is_protected * per_protected
