"""The search for a design that has changed in a few places: it mends those, and improves what lies around them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..civil import CivilProblem
from ..civil.auto.corridors import Skeleton
from ..common.graph import flags_at, union_of
from ..common.grid import is_about
from ..common.kernel import Flags, Floats, Ints
from ..common.stop import Stop
from ..common.threads import THREADS, side_by_side
from .build import Proposal, complete, corridor_edges, lightest_ways, stops_along, working_part
from .evaluate import Evaluation, evaluate, knowing
from .moves import equip_further, fit
from .part import Part
from .problem import NONE, Aim, Problem
from .search import Methods, Search
from .solution import Solution, first_service
from .steady import restore_routes, with_sites_near
from .tuning import EFFORT, RUIN, TUNING
from .views import total_view
from .workspace import Workspace


class Earlier(NamedTuple):
    """What is left of an earlier design."""

    solution: Solution  # with the routes that still fit
    edges: Ints  # of all its trenches, those of lost routes too
    sites: Ints  # of its shelters
    cost: float  # NaN if it chose whom to serve on other terms
    is_weighed: Flags  # by town: it knew of it and, where some are left out, of its value
    keeps_second: Flags  # by demand: it had a second route, which is still required or was bought for uptime
    least_shared_m: Floats  # by demand: what its two routes shared if both were required, and else NaN


def mend(problem: Problem, earlier: Earlier, aim: Aim, outage_price: float, methods: Methods, stop: Stop) -> Search:
    """Serve whom the problem requires or the aim allows. If nothing needs to change, nothing does."""
    search = Search(problem, Aim(), methods, [earlier.solution])
    found = search.evaluation
    is_as_spent = aim == Aim() or (abs(found.cost - earlier.cost) < 1 and found.spent <= aim.limit)
    is_as_chosen = is_as_spent and earlier.is_weighed[problem.options["town"]].all()
    is_newly_protected = problem.demands["is_protected"] & np.isnan(earlier.least_shared_m)
    wanting = union_of(found.faulty, np.flatnonzero(is_newly_protected & (found.shared_m > 0)))
    is_whole = found.is_valid and not len(wanting) and not len(lost_seconds(problem, earlier, earlier.solution))
    if is_whole and is_as_chosen and not len(_foci(problem, earlier, earlier.solution)):
        return search
    least_shared_m = np.where(is_newly_protected, 0, np.fmax(found.shared_m, earlier.least_shared_m))
    upheaval = None
    if problem.upheaval and aim == Aim() and len(found.unserved) and not len(wanting):  # towns are only added
        upheaval = problem.upheaval._replace(first_edges=problem.upheaval.edges)  # rings are held on to as well
    detour_premium = TUNING.detour_share * problem.cost_per_m
    problem = replace(search.problem.sharing(least_shared_m), upheaval=upheaval, detour_premium=detour_premium)
    # A branch that is cut off may best be joined at its far end. A ring would dig far to share a little less.
    is_branch_cut = len(found.faulty) and not problem.demands["is_protected"][found.faulty].any()
    if aim == Aim() and not is_branch_cut:
        problem = _near(problem, earlier, _loose_ends(problem, earlier, found.unserved))
    start = earlier.solution.without_demands(wanting)
    seed = search.seed()
    laid = start
    if aim != Aim() and problem.demands["is_protected"][_lacking(problem, start)].any():
        # Within a limit, a town would be left out for sharing that the roads force, unless that is known beforehand.
        laid = complete(problem, _proposal(problem, start, earlier), start, earlier.edges, seed)
        problem = _allowing(problem, evaluate(problem, laid))
    search = Search(problem, aim, methods, _reworked(problem, laid, earlier, aim, stop.portion(0.5).or_work(), seed))
    mended = search.best
    is_rough = not search.evaluation.is_valid or _protects_less(problem, search.evaluation)
    if is_rough:
        completed = complete(problem, _proposal(problem, mended, earlier), mended, earlier.edges, seed)
        search = Search(problem, aim, methods, [fit(search, completed, seed), mended])
    if search.evaluation.is_valid and (outage_price or (is_rough and not _has_bought(problem, earlier))):
        polishing = Aim(aim.limit, outage_price > 0, outage_price)
        polished = _polish(search, earlier, polishing, stop.portion(0.7).or_work())
        search = Search(search.problem, aim, methods, [polished, fit(search, polished, seed)])
    if _relaid_count(start, search.best) > RUIN.crowd:
        nearby = with_sites_near(search.problem, search.best, _foci(problem, earlier, search.best))
        equipped = equip_further(nearby, search.best, methods.loading, stop, seed, EFFORT.mending)
        search.offer(fit(search, equipped, seed))
    restore_routes(search, start)
    return search


def lost_seconds(problem: Problem, earlier: Earlier, solution: Solution) -> Ints:
    """List the second routes that should stay and that a solution lacks, of the towns with fibre."""
    seconds = 2 * np.flatnonzero(earlier.keeps_second & solution.has_fibre[problem.demands["origin"]]) + 1
    return np.setdiff1d(seconds, solution.hops["route"])


def _reworked(problem: Problem, start: Solution, earlier: Earlier, aim: Aim, stop: Stop, seed: int) -> list[Solution]:
    """Lay the missing routes, with what is left of the earlier design as free. Then ruin and recreate around them.

    The first to be laid decides where the rest go, so one thread begins near the hubs and the other far from them.
    The design that was merely laid is on offer too, as ruin and recreate knows of no premium on upheavals or detours.
    """
    part = _part_around(problem, start, earlier, np.random.default_rng(seed))

    def rework(own_seed: int, is_far_first: bool) -> list[Solution]:
        workspace = Workspace(part, start, aim, own_seed)
        workspace.follow(earlier.edges, earlier.sites, earlier.edges[:0], is_final=True, is_far_first=is_far_first)
        if aim != Aim():
            workspace.fit(aim.limit)
        solutions = [workspace.finish()]
        foci = union_of(_foci(problem, earlier, solutions[0]), _unweighed_nodes(problem, earlier))
        # A search for the least cost would give up the second routes that were bought for uptime.
        if len(foci) and len(problem.demands) and not _has_bought(problem, earlier):
            workspace.anneal(stop, TUNING.mending_work, TUNING.mending_warmth, foci)
            if aim != Aim():
                workspace.fit(aim.limit)
            solutions.insert(0, workspace.finish())
        return [_with_seconds(problem, solution, earlier, aim.limit, own_seed) for solution in solutions]

    _ = part.model  # once, for both threads
    return [solution for own in side_by_side(rework, (seed, seed + 1), (False, True)) for solution in own]


def _part_around(problem: Problem, solution: Solution, earlier: Earlier, random: np.random.Generator) -> Part:
    """Take the corridors of a solution and of the earlier design, with the sites of both."""
    edges = corridor_edges(problem, [union_of(earlier.edges, solution.used_edges)], random)
    edges = union_of(edges, _straighter_ways(problem, solution, earlier))
    return working_part(problem, edges, np.append(earlier.sites, stops_along(problem, [solution], edges)))


def _straighter_ways(problem: Problem, solution: Solution, earlier: Earlier) -> Ints:
    """List ways for the demands that lack a route, from cheap to short: within the corridors, one may be too long."""
    if problem.rules.max_detour == np.inf:
        return earlier.edges[:0]
    lacking = _lacking(problem, solution)
    digging = np.where(flags_at(len(problem.edges), earlier.edges), 0, problem.edges["cost"])
    weights = (digging + haste * problem.cost_per_m * problem.length for haste in TUNING.mending_hastes)
    return np.concatenate([lightest_ways(problem, lacking, weight) for weight in weights])


def _lacking(problem: Problem, solution: Solution) -> Ints:
    """List the demands that have no route, of the towns that have fibre or are required."""
    is_wanted = (solution.has_fibre | problem.towns["is_required"])[problem.demands["origin"]]
    return np.setdiff1d(np.flatnonzero(is_wanted), solution.hops["route"] // 2)


def _has_bought(problem: Problem, earlier: Earlier) -> bool:
    """Tell whether the earlier design has second routes that nobody requires."""
    return bool((earlier.keeps_second & ~problem.demands["is_protected"]).any())


def _polish(search: Search, earlier: Earlier, aim: Aim, stop: Stop) -> Solution:
    """Ruin and recreate about what has changed, for the same towns. With a price, downtime counts as well."""
    best = search.best
    problem = knowing(search.problem, search.evaluation).only_serving(best.service)
    foci = _foci(problem, earlier, best)
    if not len(foci) or not len(problem.demands):
        return best
    part = _part_around(problem, best, earlier, search.random)
    has_new_lines = len(np.setdiff1d(problem.decided_edges, earlier.edges)) > 0

    def anneal(seed: int) -> Solution:
        workspace = Workspace(part, best, aim, seed)
        if aim.seeks_uptime and has_new_lines:
            workspace.straighten()
        workspace.anneal(stop, TUNING.polishing_work, TUNING.mending_warmth, foci)
        return workspace.finish()

    _ = part.model  # once, for both threads
    return Search(problem, aim, search.methods, [best, *side_by_side(anneal, search.seeds(THREADS))]).best


def _with_seconds(problem: Problem, mended: Solution, earlier: Earlier, budget: float, seed: int) -> Solution:
    """Give back the second routes that were lost, as far as the trenches that are there and the budget allow."""
    lost = lost_seconds(problem, earlier, mended)
    if not len(lost):
        return mended
    edges = union_of(earlier.edges, mended.used_edges)
    part = working_part(problem, edges, np.append(earlier.sites, stops_along(problem, [mended], edges)))
    workspace = Workspace(part, mended, Aim(budget, seeks_uptime=True), seed)
    workspace.follow(edges, earlier.sites, lost, is_final=True)
    if workspace.figures().spent > budget:
        workspace.fit(budget, is_thorough=False)
    return workspace.finish()


def _proposal(problem: Problem, mended: Solution, earlier: Earlier) -> Proposal:
    """Propose to serve the required towns too, for which the corridors held no way."""
    required = problem.options[problem.towns["is_required"][problem.options["town"]]]
    return Proposal(
        mended.also_serving(first_service(replace(problem, options=required))), earlier.edges, earlier.sites
    )


def _allowing(problem: Problem, found: Evaluation) -> Problem:
    """Let protected routes share as much, and be as long, as they are in a solution or were allowed before."""
    return knowing(problem, found).sharing(np.maximum(problem.demands["least_shared_m"], found.shared_m))


def _protects_less(problem: Problem, found: Evaluation) -> bool:
    """Tell whether some protected routes share more, or make a longer ring, than they are known to need."""
    demands = problem.demands
    is_exposed = found.shared_m > demands["least_shared_m"] + TUNING.sharing_allowed_m
    return bool(((is_exposed & demands["is_protected"]) | problem.has_overlong_ring(found.ring_m)).any())


def _relaid_count(start: Solution, mended: Solution) -> int:
    return len(np.setdiff1d(mended.hops["route"], start.hops["route"]))


def _loose_ends(problem: Problem, earlier: Earlier, unserved: Ints) -> Ints:
    """List the nodes of new towns and kept things, and those at which an earlier trench now ends at nothing."""
    towns = problem.towns["node"]
    ends = problem.ends[earlier.edges].ravel()
    is_loose = np.bincount(ends, minlength=len(problem.sites)) == 1
    is_loose[towns[towns != NONE]] = False
    is_loose[earlier.sites] = False
    new = np.append(towns[unserved], np.setdiff1d(problem.decided_sites, earlier.sites))
    kept = problem.ends[np.setdiff1d(problem.decided_edges, earlier.edges)]
    return union_of(np.flatnonzero(is_loose), new[new != NONE], kept)


def _near(problem: Problem, earlier: Earlier, nodes: Ints) -> Problem:
    """Draw corridors only near some nodes. What that lacks is found when a route needs it."""

    def state() -> CivilProblem:
        view = total_view(problem, problem.fibre_options != NONE)
        xy = np.column_stack((problem.sites["x"], problem.sites["y"]))
        is_near = is_about(xy, xy[nodes], TUNING.mending_reaches * problem.reach)
        is_open = is_near[problem.ends[:, 0]] | flags_at(len(problem.edges), earlier.edges)
        return replace(view, length=np.where(is_open, view.length, np.inf))

    return replace(problem, skeleton=Skeleton(state))


def _unweighed_nodes(problem: Problem, earlier: Earlier) -> Ints:
    nodes = problem.towns["node"][~earlier.is_weighed]
    return nodes[nodes != NONE]


def _foci(problem: Problem, earlier: Earlier, mended: Solution) -> Ints:
    """List the nodes at which a solution's trenches or shelters differ from the earlier ones, be it by a kept line."""
    built = np.flatnonzero(problem.edges["is_built"])
    edges = np.setxor1d(union_of(mended.used_edges, problem.decided_edges), union_of(earlier.edges, built))
    edges = edges[problem.length[edges] > 0]  # a join has no line, so an earlier design's are only guessed at
    sites = np.setdiff1d(np.append(mended.relays, problem.decided_sites), earlier.sites)
    return union_of(problem.ends[edges], sites)
