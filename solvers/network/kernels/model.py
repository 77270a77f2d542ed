"""A problem as kernels take it."""

from typing import NamedTuple

import numpy as np

from ...common.graph import Graph, row_starts
from ...common.kernel import Floats, Ints, Table
from ...common.reference import by_reference
from ...common.topology import ROUNDING
from ...coverage.problem import never_worthless
from ...loading.problem import KBPS_PER_GBPS
from ..problem import NO_ALLOWANCES, NONE, Allowances, Problem, Rules, changed, record
from ..tuning import TUNING

TECHNOLOGY = record(
    kbps=np.int64,  # of a signal
    fibre_kbps=np.int64,
    strands=np.int64,  # of a lit fibre
    reach=np.float64,
    amplified_reach=np.float64,
    is_backbone=np.bool_,
    is_two_way=np.bool_,  # routes in opposite directions share its signals
)
EQUIPMENT = record(cost=np.float64, delay=np.float64, is_sold=np.bool_)
_MOST_PASSES = 8  # of one edge by the two routes of a demand, by which the table of cable prices is sized


class Prices(NamedTuple):
    """What the search pays for things that no bill lists."""

    per_m: float  # of a usual trench
    strand_m: float  # of one more strand in a cable
    shared_m: float  # for each metre that a protected demand's routes share
    fault: float  # more than keeping any rule could cost


@by_reference
class Model(NamedTuple):
    graph: Graph
    edges: Table
    sites: Table
    towns: Table
    options: Table
    demands: Table
    technologies: Table
    fitting_cost: Floats  # by fitting and technology
    equipment: Table  # by incoming and outgoing technology
    cable_price: Floats  # for a metre, by number of strands
    cable_count: Floats  # likewise; empty unless some allowances need it
    first_option: Ints  # by town
    option_links: Ints
    first_demand: Ints  # by town, into `town_demands`
    town_demands: Ints
    first_near: Ints  # by edge
    near: Table
    rules: Rules
    prices: Prices
    budgeted: Allowances
    lifetime: Allowances
    leading: Allowances  # by which changes are proposed


def model_of(problem: Problem, near: Table) -> Model:
    """Restate a problem, with the samples of its edges that are near each other."""
    catalogue = problem.catalogue
    kbps = np.maximum(1, np.rint(catalogue.gbps_per_signal * KBPS_PER_GBPS))
    reaches = catalogue.reach * ROUNDING**2, catalogue.amplified_reach * ROUNDING**2
    kinds = catalogue.backbone, catalogue.is_two_way(not problem.rules.cables_by_link)
    technologies = _table(TECHNOLOGY, kbps, kbps * catalogue.wavelengths, catalogue.strands, *reaches, *kinds)
    is_sold = np.isfinite(catalogue.equipment_cost)
    equipment = _table(EQUIPMENT, np.where(is_sold, catalogue.equipment_cost, 0), catalogue.equipment_delay, is_sold)
    demands = problem.demands
    most_strands = _MOST_PASSES * int((demands["kbps"] // kbps.min() + 1).sum() * catalogue.strands.max()) + 1
    ends = np.column_stack((demands["origin"], demands["destination"])).ravel()
    by_town = np.argsort(ends, kind="stable")[(ends == NONE).sum() :]
    town_count = len(problem.towns)
    strand_m = float((catalogue.cable_cost / catalogue.cable_strands).min())
    shared_m = TUNING.shared_metre * problem.cost_per_m
    has_allowances = problem.budgeted != NO_ALLOWANCES or problem.lifetime != NO_ALLOWANCES
    return Model(
        graph=problem.graph,
        edges=problem.edges,
        sites=problem.sites,
        towns=changed(problem.towns, value=never_worthless(problem.towns["value"])),
        options=problem.options,
        demands=demands,
        technologies=technologies,
        fitting_cost=catalogue.fitting_cost,
        equipment=equipment,
        cable_price=catalogue.prices(most_strands),
        cable_count=catalogue.cable_counts(most_strands) if has_allowances else np.zeros(0),
        first_option=_row_starts_of(problem.options["town"], town_count),
        option_links=problem.option_links,
        first_demand=_row_starts_of(ends[by_town], town_count),
        town_demands=by_town // 2,
        first_near=_row_starts_of(near["edge"], len(problem.edges)),
        near=near,
        rules=problem.rules,
        prices=Prices(problem.cost_per_m, strand_m, shared_m, _fault_price(problem, shared_m)),
        budgeted=problem.budgeted,
        lifetime=problem.lifetime,
        leading=NO_ALLOWANCES,
    )


def _fault_price(problem: Problem, shared_m: float) -> float:
    everything = problem.edges["cost"].sum() + problem.sites["cost"].sum() + problem.options["cost"].sum()
    return float(shared_m * problem.length.sum() + everything + 1e9)


def _table(row: np.dtype, *columns: Table) -> Table:
    table = np.zeros(columns[0].shape, row)
    for field, column in zip(row.names or (), columns, strict=True):
        table[field] = column
    return table


def _row_starts_of(rows: Ints, count: int) -> Ints:
    return row_starts(np.bincount(rows, minlength=count))
