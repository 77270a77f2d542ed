"""Makes lines meet where they touch or cross without a shared vertex."""

import numpy as np

from ...solvers.common.kernel import Ints
from ..model.segments import Segments
from ..support.errors import counted
from .crossings import close_pairs, crossings, foot_on

TOUCHING_M = 0.25  # above the rounding of coordinates to six decimals, and far below a road's width


def node_segments(segments: Segments) -> tuple[Segments, list[str]]:
    """Also returns what was repaired, in words."""
    touched, touches = join_touches(segments)
    merged = touched.without_repeats()
    overlap_m = touched.length_m.sum() - merged.length_m.sum() if len(merged.ends) < len(touched.ends) else 0
    crossed, crosses = join_crossings(merged, np.arange(len(merged.ends)), np.arange(len(merged.ends)))
    repairs = [
        f"joined {counted(touches, 'point')} where a line touches another" * bool(touches),
        f"joined {counted(crosses, 'crossing')}" * bool(crosses),
        f"merged {overlap_m / 1000:,.2f} km of overlapping lines" * bool(overlap_m >= 5),
    ]
    return crossed, [repair for repair in repairs if repair]


def join_touches(segments: Segments) -> tuple[Segments, int]:
    """Overlapping lines get each other's vertices, and so become repeats."""
    lines, vertices = segments.lines, np.unique(segments.ends)
    found = []
    for point, segment in close_pairs(segments.lonlat[vertices, None], lines, TOUCHING_M):
        vertex = vertices[point]
        foreign = (segments.ends[segment] != vertex[:, None]).all(axis=1)
        segment, vertex = segment[foreign], vertex[foreign]
        share, metres = foot_on(lines[segment], segments.lonlat[vertex])
        found.append([column[metres <= TOUCHING_M] for column in (segment, share, vertex)])
    segment, share, vertex = (np.concatenate(column) for column in zip(*found, strict=True))
    # A vertex that is next to a segment's end on its own line does not touch it.
    keys = [len(segments.lonlat), 1]
    joins = np.sort(np.column_stack((vertex, segments.ends[segment, share.round().astype(int)]))) @ keys
    apart = ~(np.isin(joins, np.sort(segments.ends) @ keys) & (share % 1 == 0))
    return segments.split_at(segment[apart], share[apart], vertex[apart]), len(np.unique(vertex[apart]))


def join_crossings(segments: Segments, these: Ints, those: Ints) -> tuple[Segments, int]:
    """Gives a shared vertex to each of these segments and each of those that it crosses, and counts them."""
    line, share, other, other_share = crossings(segments.lines[these], segments.lines[those])
    line, other = these[line], those[other]
    once = (line < other) | ~np.isin(other, these)
    apart = (segments.ends[line, :, None] != segments.ends[other, None, :]).all(axis=(1, 2))
    line, share, other, other_share = (it[apart & once] for it in (line, share, other, other_share))
    points, copy_of = np.unique(segments.point_on(line, share), axis=0, return_inverse=True)
    segments, vertices = segments.with_vertices(points)
    vertex = np.tile(vertices[copy_of.ravel()], 2)
    return segments.split_at(np.append(line, other), np.append(share, other_share), vertex), len(points)
