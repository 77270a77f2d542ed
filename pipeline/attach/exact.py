"""Puts into the graph the lines that need no guessing: a design's own trenches, and others that lie on the roads."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ...solvers.common.graph import components
from ...solvers.common.kernel import Flags, Floats, Ints
from ..model.decisions import DrawnLine
from ..model.kinds import Kind
from ..model.segments import Feet, Segments
from ..roads.noding import TOUCHING_M
from ..support.geodesy import in_space, unwrapped
from ..support.plane import firsts
from .drops import ON_THE_ROAD_M
from .matching import Match
from .tracing import DUG_KINDS, Tracer

SAME_PLACE_M = 0.03  # a foot that is found a second time may be rounded another way


class _Run(NamedTuple):
    """A line that follows a road or a lease, or one straight step of a line that is dug across country."""

    line: int
    lonlat: Floats
    kind: Kind | None


def with_tips(segments: Segments, lines: list[DrawnLine]) -> tuple[Segments, Ints]:
    """Put one vertex wherever runs end, on all that they follow there. Also returns the two vertices of each run."""
    runs = _runs(lines)
    points, point_of = np.unique(np.vstack([run.lonlat[[0, -1]] for run in runs]), axis=0, return_inverse=True)
    point_of = point_of.reshape(-1, 2)
    near = segments.around_lines([line.lonlat for line in lines])
    point, feet = _feet(segments.only(near), runs, points, point_of)
    feet = replace(feet, segment=near[feet.segment])
    is_at_point = feet.metres[:, None] <= SAME_PLACE_M
    segments, foot = segments.with_feet(replace(feet, lonlat=np.where(is_at_point, points[point], feet.lonlat)))
    segments, own = segments.with_vertices(points)
    metres = np.full(len(segments.lonlat), np.inf)
    metres[foot] = feet.metres
    joins = np.vstack((np.column_stack((own[point], foot)), segments.ends[segments.length_m == 0]))
    group = components(len(segments.lonlat), joins)
    moved = firsts(group, metres)[group]
    return segments.with_vertices_moved(moved), moved[own][point_of]


def exact_matches(segments: Segments, lines: list[DrawnLine], tips: Ints) -> list[Match | None]:
    """Match each line between the vertices that `with_tips` gave it. One that has left its road or lease gets None."""
    near = segments.around_lines([line.lonlat for line in lines])
    tracer = Tracer(segments.only(near))
    followed = [[tips[:0, 0]] for _ in lines]
    dug = [[tips[:0]] for _ in lines]
    astray = set()
    for run, ends in zip(_runs(lines), tips, strict=True):
        traced = tracer.trace(
            np.vstack((segments.lonlat[ends[0]], run.lonlat[1:-1], segments.lonlat[ends[1]])), run.kind
        )
        if run.kind in DUG_KINDS and (traced is None or tracer.is_taken[traced[0]].any()):
            dug[run.line].append(ends[None])
        elif traced is None:
            astray.add(run.line)
        else:
            followed[run.line].append(near[traced[0]])
            tracer.is_taken[traced[0]] = True
    return [
        None if number in astray else Match(np.concatenate(followed[number]), np.vstack(dug[number]))
        for number in range(len(lines))
    ]


def onto_trench_ends(lonlat: Floats, lines: list[DrawnLine], centre: float) -> tuple[Floats, Flags]:
    """Move each point that is at the end of a design's own trench exactly on to it. Also tells which those are."""
    ends = [line.lonlat[[0, -1]] for line in lines if line.kind is not None]
    if not ends:
        return lonlat, np.zeros(len(lonlat), bool)
    tips = unwrapped(np.vstack(ends), centre)
    metres, nearest = KDTree(in_space(tips)).query(in_space(lonlat))
    is_at_end = np.asarray(metres <= ON_THE_ROAD_M)
    return np.where(is_at_end[:, None], tips[nearest], lonlat), is_at_end


def _runs(lines: list[DrawnLine]) -> list[_Run]:
    return [
        _Run(number, np.array(lonlat), line.kind)
        for number, line in enumerate(lines)
        for lonlat in (pairwise(line.lonlat) if line.kind in DUG_KINDS else [line.lonlat])
    ]


def _feet(segments: Segments, runs: list[_Run], points: Floats, point_of: Ints) -> tuple[Ints, Feet]:
    """Find the feet of the points: on what their runs follow, and on what the first design had joined them to."""
    tracer = Tracer(segments)
    pairs = [np.zeros((0, 2), np.int64)]
    for run, ends in zip(runs, point_of, strict=True):
        if (traced := tracer.trace(run.lonlat, run.kind)) and len(traced[0]):
            tracer.is_taken[traced[0]] = True
            pairs.append(np.column_stack((ends, traced[0][[0, -1]])))
    is_dug = np.array([run.kind in DUG_KINDS for run in runs])
    is_leased = np.array([run.kind == Kind.LEASE for run in runs])
    near, feet = segments.near(points, TOUCHING_M)
    is_lease = segments.is_of(Kind.LEASE)[feet.segment]
    for is_target, is_joining in ((~is_lease, is_dug | is_leased), (is_lease, is_dug)):
        fitting = np.flatnonzero(is_target & np.isin(near, point_of[is_joining]))
        nearest = fitting[firsts(near[fitting], feet.metres[fitting])]
        pairs.append(np.column_stack((near[nearest], feet.segment[nearest])))
    point, segment = np.vstack(pairs).T
    return point, segments.feet_on(segment, points[point])
