"""Makes a solution of a proposal, which names only who is served, the trenches and perhaps the shelters."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..common.graph import flags_at, union_of
from ..common.kernel import Floats, Ints
from ..common.paths import shortest_paths, trace
from .evaluate import Evaluation, evaluate
from .nearness import runs_beside
from .part import Part, narrow
from .problem import NONE, Aim, Problem, changed
from .solution import Solution
from .tuning import TUNING
from .views import skeleton_of
from .workspace import Workspace

_NOTHING = np.zeros(0, np.int64)
_MOST_WIDENINGS = 3


class Proposal(NamedTuple):
    start: Solution  # who is to be served, and the routes that they have already
    edges: Ints
    shelters: Ints | None  # None if they are yet to be placed


def follow(problem: Problem, proposal: Proposal, aim: Aim, seed: int) -> Solution:
    """Lay the routes that are missing or break a rule, as far as the proposal's own trenches can carry them."""
    start, edges, shelters = proposal
    # Leases are taken as wide enough: how many strands they carry is for the loading to say first.
    wanted = problem.only_serving(start.service)
    if problem.has_leases:
        wanted = replace(wanted, edges=changed(problem.edges, capacity=np.inf))
    if len(start.hops):
        found = evaluate(wanted, start)
        if found.is_valid and not aim.seeks_uptime:
            return start
        start = start.without_demands(found.faulty)
    longest_m = _site_spacing_m(problem) if shelters is None else np.inf
    edges = union_of(edges, start.used_edges)
    stops = np.append(_NOTHING if shelters is None else shelters, stops_along(problem, [start], edges))
    part = narrow(wanted, edges, stops, longest_m)
    workspace = Workspace(part, start, aim, seed)
    second_routes = 2 * np.arange(len(problem.demands)) + 1 if aim.seeks_uptime else _NOTHING
    workspace.follow(edges, part.nodes if shelters is None else shelters, second_routes)
    return workspace.finish()


def complete(problem: Problem, proposal: Proposal, solution: Solution, known: Ints, seed: int) -> Solution:
    """Dig what a followed proposal lacks: ways for those left out, for second routes, and round narrow leases.

    The graph is widened step by step, from the corridors and the `known` edges. In the last step, which is all of it,
    a town may take another option.
    """
    wanted = problem.only_serving(proposal.start.service)
    shelters = _NOTHING if proposal.shelters is None else proposal.shelters
    edges = exposed = _NOTHING

    def lay(part: Part, solution: Solution, stale: Ints) -> Solution:
        workspace = Workspace(part, solution.also_serving(proposal.start.service), Aim(), seed)
        workspace.follow(proposal.edges, shelters, stale)
        return workspace.finish()

    def known_part(solution: Solution) -> Part:
        return working_part(wanted, edges, np.append(shelters, stops_along(problem, [solution], edges)))

    found = evaluate(wanted, solution)
    for widening in range(_MOST_WIDENINGS + 1):
        stale = _wanting(problem, solution, found)
        if not len(stale) and not len(found.unserved):
            return solution
        known_count = len(edges)
        if not widening:
            dug = union_of(proposal.edges, solution.used_edges)
            edges = union_of(corridor_edges(problem, [dug], np.random.default_rng(seed)), known)
        exposed = union_of(exposed, found.exposed)
        edges = union_of(edges, _lacking_edges(problem, found, np.unique(stale // 2), edges, exposed))
        if widening == _MOST_WIDENINGS or len(edges) == known_count:
            break
        solution = lay(known_part(solution), solution, stale)
        found = evaluate(wanted, solution)
    if not len(found.unserved) and not len(found.overloaded):
        return solution
    # One route that leaves a lease may free no strand, so in the end all that overload one go at once.
    solution = solution.without(_overloading(solution, found))
    return lay(everything(problem) if len(found.unserved) else known_part(solution), solution, _NOTHING)


def surroundings(problem: Problem, solutions: list[Solution], random: np.random.Generator) -> Part:
    """Choose the part of the graph within which some solutions are worth changing."""
    edges = corridor_edges(problem, [solution.used_edges for solution in solutions], random)
    return working_part(problem, edges, stops_along(problem, solutions, edges))


def everything(problem: Problem) -> Part:
    return narrow(problem, np.arange(len(problem.edges)), np.arange(len(problem.sites)))


def is_small(problem: Problem) -> bool:
    """Tell whether the graph is searched whole."""
    return len(problem.edges) <= TUNING.whole_graph_edges


def is_few(problem: Problem) -> bool:
    """Tell whether ruin and recreate can find the best design from any start."""
    return is_small(problem) and len(problem.demands) <= TUNING.few_demands


def is_vast(problem: Problem) -> bool:
    """Tell whether routes take so much time and memory to list that two threads should not each have their own."""
    return len(problem.demands) > TUNING.vast_demands


def corridor_edges(problem: Problem, built: list[Ints], random: np.random.Generator) -> Ints:
    """Choose some sets of edges, and the cheap ways between their parts and to every town."""
    if is_small(problem):
        return np.arange(len(problem.edges))
    skeleton = skeleton_of(problem)
    if not len(skeleton.problem.pairs):
        return np.concatenate(built)
    return union_of(skeleton.corridors(built, random), *built)


def working_part(problem: Problem, edges: Ints, stops: Ints) -> Part:
    return narrow(problem, edges, stops, _site_spacing_m(problem))


def _site_spacing_m(problem: Problem) -> float:
    return 0.0 if is_small(problem) else problem.reach / TUNING.sites_a_reach


def stops_along(problem: Problem, solutions: list[Solution], edges: Ints) -> Ints:
    """List the nodes that must not be merged away: of towns, of stops, and of shelters that stand along some edges."""
    towns = problem.towns["node"]
    passed = problem.ends[edges].ravel()
    standing = passed[problem.sites["stands"][passed]]
    return np.concatenate((towns[towns != NONE], standing, *(solution.stops for solution in solutions)))


def _wanting(problem: Problem, solution: Solution, found: Evaluation) -> Ints:
    """List the routes that break a rule, overload a lease, or share more than they are known to need."""
    is_exposed = problem.demands["is_protected"] & (found.shared_m > problem.demands["least_shared_m"] + 1)
    demands = union_of(found.faulty, np.flatnonzero(is_exposed))
    return np.unique(np.concatenate((2 * demands, 2 * demands + 1, _overloading(solution, found))))


def _overloading(solution: Solution, found: Evaluation) -> Ints:
    if not len(found.overloaded):
        return _NOTHING
    return solution.hops["route"].repeat(solution.hops["size"])[np.isin(solution.edges, found.overloaded)]


def _lacking_edges(problem: Problem, found: Evaluation, stale: Ints, known: Ints, exposed: Ints) -> Ints:
    """Find the shortest ways of the towns that are left out, and ways round the exposed edges for stale demands."""
    if is_small(problem):
        return _NOTHING
    demands = problem.demands
    left_out = np.flatnonzero(
        np.isin(demands["origin"], found.unserved) | np.isin(demands["destination"], found.unserved)
    )
    digging = problem.edges["cost"] + 1e-3 * problem.cost_per_m * problem.length
    digging[known] *= 0.1
    avoided = union_of(exposed, found.overloaded)
    digging[avoided] += TUNING.shared_metre * problem.cost_per_m * (problem.length[avoided] + 1)
    ways = [lightest_ways(problem, union_of(left_out, stale), problem.length), lightest_ways(problem, stale, digging)]
    is_limited = demands["is_protected"] & np.isfinite(demands["max_ring_m"])
    ways += [_way_round(problem, demand) for demand in stale[is_limited[stale]].tolist()]
    if len(dual := stale[demands["is_dual_homed"][stale]]):
        ways += [lightest_ways(problem, dual, digging, hubs) for hubs in _other_hubs(problem, dual, digging)]
    return np.concatenate(ways)


def _way_round(problem: Problem, demand: int) -> Ints:
    """List the edges of the shortest ways that keep apart from a demand's very shortest: mostly, and wholly."""
    shortest = lightest_ways(problem, np.array([demand]), problem.length)
    is_beside = runs_beside(problem, shortest)
    is_near = flags_at(len(problem.sites), problem.ends[np.append(shortest, np.flatnonzero(is_beside))].ravel())
    is_meeting = is_near[problem.ends].any(axis=1)  # a crossing is a common risk too
    ways = []
    for is_shunned, surcharge in ((is_beside, TUNING.beside_surcharge), (is_meeting, TUNING.shared_metre)):
        weight = problem.length * np.where(is_shunned, surcharge, 1)
        weight[shortest] *= TUNING.shared_metre
        ways.append(lightest_ways(problem, np.array([demand]), weight))
    return np.concatenate(ways)


def _other_hubs(problem: Problem, demands: Ints, weight: Floats) -> list[Ints]:
    """List the hubs' nodes without, in turn, each that is the nearest to one of some demands."""
    via = shortest_paths(problem.graph, weight, problem.hub_nodes).via
    origins = problem.towns["node"][problem.demands["origin"][demands]].tolist()
    nearest = {trace(problem.ends, via, origin)[0][-1] for origin in origins if origin != NONE}
    return [problem.hub_nodes[problem.hub_nodes != hub] for hub in sorted(nearest)]


def lightest_ways(problem: Problem, demands: Ints, weight: Floats, hubs: Ints | None = None) -> Ints:
    """List the edges of some demands' lightest ways, to these hubs or to any."""
    hubs = problem.hub_nodes if hubs is None else hubs
    node = problem.towns["node"]
    rows = problem.demands[demands]
    rows = rows[node[rows["origin"]] != NONE]
    weight = np.where(problem.length <= problem.reach, weight, np.inf)
    edges = []
    for destination in np.unique(rows["destination"]).tolist():
        via = shortest_paths(problem.graph, weight, hubs if destination == NONE else [node[destination]]).via
        for origin in rows["origin"][rows["destination"] == destination].tolist():
            edges += trace(problem.ends, via, int(node[origin]))[1]
    return np.array(edges, np.int64)


def can_serve(problem: Problem, town: int) -> bool:
    """Tell whether a town could be served within the rules, if no other had to be."""
    is_alone = problem.towns["is_hub"] | (np.arange(len(problem.towns)) == town)
    alone = replace(problem, towns=changed(problem.towns, is_required=is_alone), ground=None)
    workspace = Workspace(everything(alone), Solution.empty(alone), Aim(), 0)
    workspace.follow(_NOTHING, _NOTHING, _NOTHING)
    return bool(workspace.finish().service["is_served"][town])
