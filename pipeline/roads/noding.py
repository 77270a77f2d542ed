"""Makes lines meet where they touch or cross without a shared vertex."""

import numpy as np
import shapely

from ...solvers.common.kernel import Flags, Floats, Ints
from ..model.crossings import crossings
from ..model.segments import Segments
from ..support.errors import counted
from ..support.geodesy import metres_between
from ..support.text import distance

TOUCHING_M = 0.25  # above the rounding of coordinates to six decimals, and far below a road's width
_METRES_A_DEGREE = 111_200
_NOTABLE_OVERLAP_M = 5
_BATCH = 100_000  # vertices a query, to bound memory


def node_segments(segments: Segments, is_span: Flags | None = None) -> tuple[Segments, list[str]]:
    """Join lines that touch or cross, and merge those that overlap. Also returns what was repaired, in words.

    Segments that `is_span` marks as bridges or tunnels meet other lines only where one of the two ends.
    """
    is_span = np.zeros(len(segments.ends), bool) if is_span is None else is_span
    ground = segments.only(~is_span).without_repeats()
    spans = segments.only(is_span).without_repeats()
    is_abutment = (spans.degree == 1) | ((spans.degree > 0) & (ground.degree > 0))
    is_dead_end = ground.degree + spans.degree == 1
    touched, touch_count = join_touches(ground, np.flatnonzero((ground.degree > 0) | is_abutment))
    spans, ramp_count = join_touches(spans, np.flatnonzero(is_dead_end))
    merged = touched.without_repeats()
    overlap_m = touched.length_m.sum() - merged.length_m.sum() if len(merged.ends) < len(touched.ends) else 0
    everything = np.arange(len(merged.ends))
    crossed, crossing_count = join_crossings(merged, everything, everything)
    repairs = []
    if touch_count + ramp_count:
        repairs.append(f"joined {counted(touch_count + ramp_count, 'point')} where a line touches another")
    if crossing_count:
        repairs.append(f"joined {counted(crossing_count, 'crossing')}")
    if overlap_m >= _NOTABLE_OVERLAP_M:
        repairs.append(f"merged {distance(overlap_m)} of overlapping lines")
    if len(spans.ends):
        crossed = crossed.with_segments(spans.ends, spans.traits).without_repeats()
    return crossed, repairs


def join_touches(segments: Segments, vertices: Ints | None = None) -> tuple[Segments, int]:
    """Lead each segment through the vertices that touch it, and count those. Overlapping lines so become repeats."""
    if not len(segments.ends):
        return segments, 0
    segment, share, vertex = _touches(segments, np.flatnonzero(segments.degree) if vertices is None else vertices)
    # A vertex that is next to a segment's end on its own line does not touch it.
    as_key = [len(segments.lonlat), 1]
    nearer_end = segments.ends[segment, share.round().astype(int)]
    is_neighbour = np.isin(np.sort(np.column_stack((vertex, nearer_end))) @ as_key, np.sort(segments.ends) @ as_key)
    touches = ~(is_neighbour & (share % 1 == 0))
    return segments.split_at(segment[touches], share[touches], vertex[touches]), len(np.unique(vertex[touches]))


def _touches(segments: Segments, vertices: Ints) -> tuple[Ints, Floats, Ints]:
    """Find each segment that another's vertex touches, the share of the way along it, and that vertex."""
    # Narrowing the longitudes keeps straight lines straight, and makes angles nearly true.
    narrowing = max(np.cos(np.radians(segments.centre[1])), 1e-3)
    places = segments.lonlat * (narrowing, 1)
    lines = np.asarray(shapely.linestrings(places[segments.ends]))
    index = shapely.STRtree(lines)
    found = []
    for batch in np.array_split(vertices, len(vertices) // _BATCH + 1):
        stretch = np.maximum(1, narrowing / np.cos(np.radians(segments.lonlat[batch, 1])).clip(1e-3))
        margin = 1.02 * TOUCHING_M / _METRES_A_DEGREE * stretch[:, None]
        point, segment = index.query(shapely.box(*(places[batch] - margin).T, *(places[batch] + margin).T))
        is_foreign = (segments.ends[segment] != batch[point, None]).all(axis=1)
        found.append(np.stack((segment, batch[point]))[:, is_foreign])
    segment, vertex = np.hstack(found)
    share = np.asarray(shapely.line_locate_point(lines[segment], shapely.points(places[vertex]), normalized=True))
    is_close = metres_between(segments.point_on(segment, share), segments.lonlat[vertex]) <= TOUCHING_M
    return segment[is_close], share[is_close], vertex[is_close]


def join_crossings(segments: Segments, these: Ints, those: Ints) -> tuple[Segments, int]:
    """Give a shared vertex to each of these segments and each of those that it crosses, and count the vertices."""
    found = crossings(segments.lines[these], segments.lines[those])
    line = these[found.line]
    other = those[found.other]
    is_first_mention = (line < other) | ~np.isin(other, these)
    points = segments.point_on(line, found.share)[is_first_mention]
    distinct, copy_of = np.unique(points, axis=0, return_inverse=True)
    segments, vertices = segments.with_vertices(distinct)
    both = np.stack((line, other))[:, is_first_mention].ravel()
    shares = np.stack((found.share, found.other_share))[:, is_first_mention].ravel()
    return segments.split_at(both, shares, np.tile(vertices[copy_of.ravel()], 2)), len(distinct)
