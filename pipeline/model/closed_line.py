"""A line along which no trench may run, though one may cross it."""

import numpy as np
import shapely
from shapely.ops import substring

from ...solvers.common.kernel import Flags, Floats
from ..support.geodesy import metres_along
from .edits import metres_a_degree
from .kinds import Kind

LEAST_REMNANT_M = 5.0
_ON_IT_M = 1.0
_WIDTH_DEGREES = 1e-7
_SPARED_M = 2.0  # at each end, so that what stands or branches off there is not cut off
_LEAST_ALIGNMENT = 0.75  # the squared cosine of 30 degrees


class ClosedLine:
    """A stretch runs along it if it lies within its corridor and heads the same way, to within 30 degrees."""

    def __init__(self, line: shapely.Geometry, within_m: float, kind: Kind | None, spared_m: float = _SPARED_M) -> None:
        self._kind = kind
        self._scale = metres_a_degree(line)
        whole = shapely.LineString(shapely.get_coordinates(line) * self._scale)
        spared_m = min(spared_m, whole.length / 4)
        self._line = shapely.LineString(substring(whole, spared_m, whole.length - spared_m).coords)
        shapely.prepare(self._line)
        strips = shapely.buffer(self._line, [max(within_m, _ON_IT_M), _ON_IT_M], cap_style="flat")
        self.corridor = shapely.transform(shapely.union_all(strips), lambda xy: xy / self._scale)
        shapely.prepare(self.corridor)

    def closes(self, is_lease: Flags | bool) -> Flags:
        """Tell whether it applies to leased fibre, or to what is dug. A line of no kind applies to both."""
        return np.equal(is_lease, self._kind == Kind.LEASE) | (self._kind is None)

    def is_beside(self, lonlat: Floats) -> Flags:
        """Tell, by point, whether it is in the corridor and between the line's ends."""
        is_beside = np.asarray(shapely.intersects_xy(self.corridor, *lonlat.T))
        along_m = shapely.line_locate_point(self._line, shapely.points(lonlat[is_beside] * self._scale))
        is_beside[is_beside] = (along_m > 0) & (along_m < self._line.length)
        return is_beside

    def is_on(self, lines: Floats) -> Flags:
        """Tell, by straight line, whether it lies right on this one."""
        is_on = np.all(shapely.dwithin(self._line, np.asarray(shapely.points(lines * self._scale)), _ON_IT_M), axis=1)
        is_on[is_on] = self.is_aligned(lines[is_on])
        return is_on

    def is_aligned(self, ends: Floats) -> Flags:
        """Tell, by the two ends of each stretch, whether it heads the same way as the line beside it."""
        xy = ends * self._scale
        along_m = shapely.line_locate_point(self._line, shapely.points(xy.reshape(-1, 2)))
        feet = shapely.get_coordinates(shapely.line_interpolate_point(self._line, along_m)).reshape(xy.shape)
        chord = xy[:, 1] - xy[:, 0]
        return (chord * (feet[:, 1] - feet[:, 0])).sum(axis=1) > _LEAST_ALIGNMENT * (chord**2).sum(axis=1)

    def parts_along(self, lines: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """List the parts of some linestrings that run along it, and the index of the linestring that each is of."""
        near = np.flatnonzero(shapely.intersects(self.corridor, lines))
        parts, owner = shapely.get_parts(shapely.intersection(lines[near], self.corridor), return_index=True)
        is_line = shapely.length(parts) > 0
        parts = parts[is_line]
        tips = [shapely.get_coordinates(shapely.get_point(parts, end)) for end in (0, -1)]
        is_along = self.is_aligned(np.stack(tips, axis=1))
        return parts[is_along], near[owner[is_line][is_along]]

    def remnants(self, lonlat: Floats, least_m: float = LEAST_REMNANT_M) -> list[Floats] | None:
        """Give what is left of a line without the parts that run along this one, or None if none does."""
        line = shapely.LineString(lonlat)
        parts = self.parts_along(np.array([line]))[0]
        return remnants(line, shapely.union_all(shapely.buffer(parts, _WIDTH_DEGREES, cap_style="flat")), least_m)


def remnants(line: shapely.Geometry, cut: shapely.Geometry, least_m: float = LEAST_REMNANT_M) -> list[Floats] | None:
    """Give the parts of a line outside an area, but for mere stubs; or None if it stays clear of that."""
    if not shapely.intersects(line, cut):
        return None
    parts = map(shapely.get_coordinates, shapely.get_parts(shapely.difference(line, cut)))
    return [lonlat for lonlat in parts if metres_along(lonlat)[-1] > least_m]
