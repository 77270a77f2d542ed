"""Keeps a search that mends a design from changing what lies elsewhere for next to nothing."""

from dataclasses import replace

import numpy as np

from ..common.graph import flags_at
from ..common.grid import is_about
from ..common.kernel import Ints
from .evaluate import evaluate
from .problem import Problem, changed
from .search import Found, Search
from .solution import Solution
from .tuning import TUNING


def with_sites_near(problem: Problem, solution: Solution, nodes: Ints) -> Problem:
    """Bar the sites that a solution does not use, but for those near some nodes."""
    sites = problem.sites
    xy = np.column_stack((sites["x"], sites["y"]))
    is_open = is_about(xy, xy[nodes], problem.reach) | flags_at(len(sites), solution.stops)
    is_open |= sites["stands"] | sites["is_kept"]
    return replace(problem, sites=changed(sites, is_barred=sites["is_barred"] | np.logical_not(is_open)))


def restore_routes(search: Search, earlier: Solution) -> None:
    """Put back the routes that have taken other ways though theirs are still there, unless that is notably dearer."""
    strayed = _strayed(search.problem, earlier, search.best)
    if not len(strayed):
        return
    restored = search.best.with_demands_of(earlier, strayed)
    found = evaluate(search.problem, restored, search.aim)
    *weightier, money = search.evaluation.rank
    allowance = len(strayed) * TUNING.straying_m * search.problem.cost_per_m
    if found.rank <= (*weightier, money + allowance):
        search.pool = [Found(restored, found)]


def _strayed(problem: Problem, earlier: Solution, mended: Solution) -> Ints:
    """List the demands that are served as they were but along other ways, and whose earlier routes would still fit."""
    before, after = (solution.route_lengths(problem) for solution in (earlier, mended))
    has_moved = (np.abs(before - after) > 1).any(axis=1) & ((before > 0) == (after > 0)).all(axis=1)
    is_lost = ~flags_at(len(problem.edges), mended.used_edges)[earlier.edges]
    is_stop = flags_at(len(problem.sites), mended.stops)
    is_lost |= earlier.is_amplified & ~is_stop[earlier.heads]
    demand = earlier.hops["route"] // 2
    has_moved[demand.repeat(earlier.hops["size"])[is_lost]] = False
    has_moved[demand[~is_stop[earlier.hops["end"]]]] = False
    return np.flatnonzero(has_moved & (earlier.service == mended.service)[problem.demands["origin"]])
