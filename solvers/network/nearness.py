"""Finds where edges pass too near each other to be safe from one accident."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..common.chains import Chains
from ..common.graph import as_array, flags_at
from ..common.grid import is_about
from ..common.kernel import Flags, Floats, Ints, Table, inner_kernel, kernel
from .problem import Ground, Problem, record

# A sample of one edge that lies within the separation of another. Those of an edge, and of a sample, are adjacent.
NEAR = record(edge=np.int64, other=np.int64, sample=np.int64, x=np.float64, y=np.float64, metres=np.float64)
_SAMPLES_A_SEPARATION = 3
_FINEST_STEP_M = 10.0
_GRID_SIDE = 1024  # coarse cells, after which their grid repeats itself
_RADII_A_COARSE_CELL = 3
_EMPTY, _MIXED = -1, -2


class _Samples(NamedTuple):
    edge: Ints
    xy: Floats
    metres: Floats
    radius_m: float  # within which two samples may stand for places that are too near


def near_samples(problem: Problem, edges: Ints, number: Ints) -> Table:
    """List the NEAR rows among some edges. Each counts under its `number`, by which the edges must be sorted."""
    if problem.ground is None or not len(edges):
        return np.zeros(0, NEAR)
    samples = _sample(problem, problem.ground, edges)
    owner = number[samples.edge]
    sample, other = near_owners(samples.xy, owner, samples.radius_m)
    near = np.zeros(len(sample), NEAR)
    near["edge"] = owner[sample]
    near["other"] = other
    near["sample"] = sample
    near["x"], near["y"] = samples.xy[sample].T
    near["metres"] = samples.metres[sample]
    return near


def near_owners(xy: Floats, owner: Ints, radius_m: float) -> tuple[Ints, Ints]:
    """Pair each point, in order, with each other owner that has a point within a radius of it."""
    crowded = np.flatnonzero(_has_company(xy, owner, _RADII_A_COARSE_CELL * radius_m))
    column, row = (((axis - axis.min(initial=np.inf)) / radius_m).astype(np.int64) for axis in xy[crowded].T)
    width = int(column.max(initial=0)) + 2
    cell = row * width + column
    by_cell = cell.argsort()
    order = crowded[by_cell]
    count = int(owner.max()) + 1
    pairs = _scan_cells(cell[by_cell], width, xy.take(order, axis=0), owner[order], order, count, radius_m)
    pairs.sort()
    return np.divmod(pairs, count)


@kernel
def _has_company(xy: Floats, owner: Ints, cell_m: float) -> Flags:
    """Mark the points with another owner's in the nine cells about them. Along most of a road there is none."""
    column = np.floor(xy[:, 0] / cell_m).astype(np.int64)
    row = np.floor(xy[:, 1] / cell_m).astype(np.int64)
    cell = row * _GRID_SIDE + column
    holder = np.full(_GRID_SIDE**2, _EMPTY, np.int32)
    for point in range(len(cell)):
        own = cell[point] % len(holder)
        holder[own] = owner[point] if holder[own] in (_EMPTY, owner[point]) else _MIXED
    has_company = np.zeros(len(cell), np.bool_)
    for point in range(len(cell)):
        if point and cell[point] == cell[point - 1] and owner[point] == owner[point - 1]:
            has_company[point] = has_company[point - 1]
            continue
        for north in range(-1, 2):
            for east in range(-1, 2):
                other = holder[(cell[point] + north * _GRID_SIDE + east) % len(holder)]
                has_company[point] |= other != _EMPTY and other != owner[point]
    return has_company


@kernel
def _scan_cells(cell: Ints, width: int, xy: Floats, owner: Ints, number: Ints, count: int, radius_m: float) -> Ints:
    """Look into the nine cells about each point. A pair is a point's number times `count`, plus the other owner."""
    pairs = [0][:0]
    paired_with = np.zeros(count, np.int64)  # by owner: the last point, counted from 1
    first = np.zeros(3, np.int64)  # in the rows below, of and above the point
    for point in range(len(cell)):
        paired_with[owner[point]] = point + 1
        for row in range(3):
            middle = cell[point] + (row - 1) * width
            while first[row] < len(cell) and cell[first[row]] < middle - 1:
                first[row] += 1
            other = first[row]
            while other < len(cell) and cell[other] <= middle + 1:
                if paired_with[owner[other]] <= point:
                    east = xy[other, 0] - xy[point, 0]
                    north = xy[other, 1] - xy[point, 1]
                    if east * east + north * north <= radius_m * radius_m:
                        paired_with[owner[other]] = point + 1
                        pairs.append(number[point] * count + owner[other])
                other += 1
    return as_array(pairs)


def runs_beside(problem: Problem, edges: Ints) -> Flags:
    """Mark the other edges that have both ends too near some of these."""
    is_beside = np.zeros(len(problem.edges), bool)
    if problem.ground is not None and len(edges):
        samples = _sample(problem, problem.ground, edges)
        xy = np.column_stack((problem.sites["x"], problem.sites["y"]))
        close = np.flatnonzero(is_about(xy, samples.xy, samples.radius_m))
        index = KDTree(samples.xy, balanced_tree=False, compact_nodes=False)
        is_near = flags_at(len(xy), close[index.query(xy[close], distance_upper_bound=samples.radius_m)[0] < np.inf])
        is_beside = is_near[problem.ends[:, 0]] & is_near[problem.ends[:, 1]]
        is_beside[edges] = False
    return is_beside


def _sample(problem: Problem, ground: Ground, edges: Ints) -> _Samples:
    """Place points in the middles of equal parts of each edge."""
    separation_m = problem.rules.separation_m
    step_m = max(separation_m / _SAMPLES_A_SEPARATION, _FINEST_STEP_M)
    length = problem.length[edges]
    counts = np.ceil(length.round(3) / step_m).astype(np.int64).clip(1)
    xy = np.empty((counts.sum(), 2))
    _place(ground.lines, ground.xy, ground.length, edges, counts, length / counts, xy)
    radius_m = 1.015 * float(np.hypot(separation_m, step_m / 2))
    return _Samples(edges.repeat(counts), xy, (length / counts).repeat(counts), radius_m)


@inner_kernel
def _place(
    lines: Chains, vertices: Floats, length: Floats, edges: Ints, counts: Ints, steps: Floats, xy: Floats
) -> None:
    sample = 0
    for index in range(len(edges)):
        row = lines.first[edges[index]]
        tail = lines.ends[edges[index], 0]
        ahead = steps[index] / 2  # of the tail
        for _ in range(counts[index]):
            while ahead > length[lines.edges[row]] and row + 1 < lines.first[edges[index] + 1]:
                ahead -= length[lines.edges[row]]
                tail = lines.heads[row]
                row += 1
            share = ahead / max(length[lines.edges[row]], 1e-9)
            for axis in range(2):
                xy[sample, axis] = (1 - share) * vertices[tail, axis] + share * vertices[lines.heads[row], axis]
            ahead += steps[index]
            sample += 1
