"""Offers an earlier design's off-road trenches again, since a new line or road nearby changes what is on offer."""

from dataclasses import replace

import numpy as np
import shapely

from ...solvers.common.kernel import Floats, Ints
from ..model.areas import Areas
from ..model.finished import Finished
from ..model.kinds import Kind, Kinds
from ..model.segments import Segments
from ..support.geodesy import metres_between, unwrapped
from ..support.plane import firsts
from .exact import SAME_PLACE_M
from .tracing import segments_between


def with_earlier_off_road(segments: Segments, earlier: Finished, towns: Ints, areas: Areas, kinds: Kinds) -> Segments:
    """Add those that are lacking, are still allowed, and have a road or one of the towns' vertices at each end."""
    for kind in (Kind.DROP, Kind.GAP):
        lines = _steps(earlier, kind, segments.centre[0])
        lines = lines[segments_between(segments.of(kind), lines, kind) < 0]
        # A gap may be as long as a drop, unless roads.join_gaps_m has been lowered since.
        is_stricter = kind == Kind.GAP and kinds[kind].reach_m < earlier.config.roads.join_gaps_m
        longest_m = kinds[Kind.GAP if is_stricter else Kind.DROP].reach_m
        lines = lines[(metres_between(lines[:, 0], lines[:, 1]) <= longest_m) & ~areas.blocks(lines)]
        if len(lines):
            segments = _with_lines(segments, lines, towns, kinds.traits(kind, len(lines)))
    return segments


def _steps(design: Finished, kind: Kind, centre: float) -> Floats:
    """List the straight steps of the trenches of a kind that the search chose."""
    trenches = design.trenches
    is_chosen = (trenches["kind"] == kind.label) & (trenches.get("status", "new") == "new")
    lonlat, trench = shapely.get_coordinates(trenches.geometry.to_numpy()[is_chosen], return_index=True)
    lonlat = unwrapped(lonlat, centre)
    return np.stack((lonlat[:-1], lonlat[1:]), axis=1)[np.diff(trench) == 0]


def _with_lines(segments: Segments, lines: Floats, towns: Ints, traits: np.ndarray) -> Segments:
    tips = lines.reshape(-1, 2)
    town_at = dict(zip(map(tuple, segments.lonlat[towns].tolist()), towns.tolist(), strict=True))
    vertex = np.array([town_at.get(tuple(tip), -1) for tip in tips.tolist()])
    tip, feet = segments.near(tips, SAME_PLACE_M)
    on_road = np.flatnonzero((segments.is_firm & ~segments.is_of(Kind.LEASE))[feet.segment] & (vertex[tip] < 0))
    nearest = on_road[firsts(tip[on_road], feet.metres[on_road])]
    is_held = vertex >= 0
    is_held[tip[nearest]] = True
    is_offered = is_held[::2] & is_held[1::2]
    if not is_offered.any():
        return segments
    nearest = nearest[is_offered[tip[nearest] // 2]]
    segments, vertex[tip[nearest]] = segments.with_feet(replace(feet[nearest], lonlat=tips[tip[nearest]]))
    ends = vertex.reshape(-1, 2)
    is_offered &= ends[:, 0] != ends[:, 1]
    return segments.with_segments(ends[is_offered], traits[is_offered])
