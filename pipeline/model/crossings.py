"""Where straight segments touch and cross. Here a segment is straight in longitude and latitude, as in GeoJSON."""

from typing import NamedTuple

import numpy as np
import shapely

from ...solvers.common.kernel import Floats, Ints

_BATCH = 50_000  # segments a query, to bound memory


class Crossings(NamedTuple):
    """Each is a share of the way along a line, and along the other line that meets it there."""

    line: Ints
    share: Floats
    other: Ints
    other_share: Floats


def crossings(lines: Floats, others: Floats) -> Crossings:
    """Find where lines are met by others between their own ends. A line is two rows of longitude and latitude."""
    index = shapely.STRtree(np.asarray(shapely.linestrings(others)))
    starts = range(0, max(len(lines), 1), _BATCH)
    found = [_crossings_of_batch(lines[first : first + _BATCH], first, others, index) for first in starts]
    return Crossings(*(np.concatenate(column) for column in zip(*found, strict=True)))


def _crossings_of_batch(lines: Floats, first: int, others: Floats, index: shapely.STRtree) -> Crossings:
    shapes = np.asarray(shapely.linestrings(lines))
    line, other = index.query(shapes)
    # Most pairs are neighbours along one road, which are far quicker to drop than to intersect.
    share_an_end = (lines[line, :, None] == others[other, None]).all(axis=3).any(axis=(1, 2))
    line, other = np.stack((line, other))[:, ~share_an_end]
    line, other = np.stack((line, other))[:, shapely.intersects(shapes[line], index.geometries[other])]
    meeting = np.asarray(shapely.intersection(shapes[line], index.geometries[other]))
    meeting[shapely.get_type_id(meeting) != shapely.GeometryType.POINT] = None  # lines that overlap do not cross
    share = np.asarray(shapely.line_locate_point(shapes[line], meeting, normalized=True))
    other_share = np.asarray(shapely.line_locate_point(index.geometries[other], meeting, normalized=True))
    is_inner = (share > 0) & (share < 1)
    return Crossings(first + line[is_inner], share[is_inner], other[is_inner], other_share[is_inner])
