"""The cheapest shelters for a given tree, on spurs too, by dynamic programming from the leaves up.

A subtree is summed up by one signal: the length that the farthest signal still to be regenerated has run, and
whether it comes from a shelter that has gathered all the others, and so can take in more.
"""

import numpy as np

from ...common.graph import as_array, flags_at, other_end
from ...common.kernel import Flags, Ints, inner_kernel, kernel
from ...common.paths import shortest_paths
from ...relay.search import Terrain
from ...steiner.trees import pruned, rooted
from ..problem import CivilProblem, Layout

_SILENT = -np.inf  # the length run in a subtree that holds nothing, whose edges are not dug
_Choice = tuple[float, float, bool, int]  # cost, length run, from a shelter, its record of shelters


def place_shelters(problem: CivilProblem, tree: Ints, root: int) -> Layout | None:
    """Joins every terminal to the root within the reach; None if the tree allows no such design."""
    is_terminal = flags_at(problem.node_count, problem.terminals)
    order, up = rooted(problem.graph, np.concatenate((tree, _spurs(problem, tree))), root)
    feasible, shelters = _best_sites(problem.terrain(), is_terminal, order, up)
    if not feasible:
        return None
    is_terminal[shelters] = is_terminal[root] = True
    return problem.layout(pruned(problem.ends, up[order[1:]], is_terminal), shelters)


def _spurs(problem: CivilProblem, tree: Ints) -> Ints:
    """The cheapest ways from the tree to the sites that are worth the trench."""
    on_tree = np.unique(problem.ends[tree])
    saving = problem.shelter_cost[on_tree].max(initial=0)
    if saving <= problem.shelter_cost.min():
        return tree[:0]
    paths = shortest_paths(problem.graph, problem.edge_cost, on_tree, saving - problem.shelter_cost.min())
    worthwhile = paths.distance + problem.shelter_cost < saving
    worthwhile[on_tree] = True
    return np.setdiff1d(pruned(problem.ends, np.append(tree, paths.via[paths.via >= 0]), worthwhile), tree)


@inner_kernel
def merge_signals(run: float, sheltered: bool, other_run: float, other: bool, reach: float) -> tuple[float, bool]:
    """The signal that stands for two that meet."""
    if run + other_run <= reach:
        if sheltered and not (other and other_run < run):
            return run, True
        if other:
            return other_run, True
    return max(run, other_run), False


@kernel
def _best_sites(terrain: Terrain, is_terminal: Flags, order: Ints, up: Ints) -> tuple[bool, Ints]:
    records = [(-1, -1, -1)]  # two earlier records and a site, each -1 for none
    position = np.empty(len(up), np.int64)
    position[order] = np.arange(len(order))
    fronts = [[(0.0, 0.0 if is_terminal[node] else _SILENT, False, -1)] for node in order]
    for node in order[:0:-1]:
        front, edge = fronts[position[node]], up[node]
        if len(front) and terrain.shelter_cost[node] < np.inf:
            records.append((front[0][3], -1, node))
            front.append((front[0][0] + float(terrain.shelter_cost[node]), 0.0, True, len(records) - 1))
        parent = position[other_end(terrain.graph.ends, edge, node)]
        merged = front[:0]
        for cost, run, sheltered, record in front:
            if run + terrain.length[edge] <= terrain.reach or run == _SILENT:
                dug = cost + (0.0 if run == _SILENT else terrain.edge_cost[edge])
                for other_cost, other_run, other, other_record in fronts[parent]:
                    signal = merge_signals(run + terrain.length[edge], sheltered, other_run, other, terrain.reach)
                    both = max(record, other_record)
                    if min(record, other_record) >= 0:
                        both = len(records)
                        records.append((record, other_record, -1))
                    _offer(merged, (dug + other_cost, signal[0], signal[1], both))
        fronts[parent] = merged
    return len(fronts[0]) > 0, _sites_of(records, fronts[0][0][3] if len(fronts[0]) else -1)


@kernel
def _offer(front: list[_Choice], choice: _Choice) -> None:
    """Keeps the choices that no other beats, with the cheapest first."""
    for rival in front:
        if _beats(rival, choice):
            return
    for index in range(len(front) - 1, -1, -1):
        if _beats(choice, front[index]):
            front.pop(index)
    front.append(choice)
    if choice[0] < front[0][0]:
        front[0], front[-1] = choice, front[0]


@inner_kernel
def _beats(a: _Choice, b: _Choice) -> bool:
    return a[0] <= b[0] and a[1] <= b[1] and (a[2] or not b[2])


@kernel
def _sites_of(records: list[tuple[int, int, int]], last: int) -> Ints:
    sites, waiting = [last][:0], [last]
    for record in waiting:
        if record >= 0:
            first, second, site = records[record]
            waiting.append(first)
            waiting.append(second)
            if site >= 0:
                sites.append(site)
    return as_array(sites)
