"""Where digging is allowed, and where it costs more."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...solvers.common.kernel import Flags, Floats
from .crossings import crossings
from .kinds import Kind
from .segments import Segments

EDGE_DEGREES = 1e-6  # a road along an area's very edge is neither clipped off nor avoided


@dataclass(frozen=True)
class Areas:
    """Polygons in unwrapped longitude and latitude."""

    boundary: shapely.Geometry | None
    avoided: shapely.Geometry | None
    surcharged: np.ndarray
    factor: Floats

    def outside(self, lonlat: Floats) -> Flags:
        """Tell, by point, whether it is outside the boundary."""
        if self.boundary is None:
            return np.zeros(len(lonlat), bool)
        return ~np.asarray(shapely.intersects_xy(self.boundary, *lonlat.T))

    def blocks(self, lines: Floats) -> Flags:
        """Tell, by line, whether it enters an area to avoid."""
        if self.avoided is None:
            return np.zeros(len(lines), bool)
        return np.asarray(shapely.intersects(self.avoided, shapely.linestrings(lines)))

    def allowed(self, segments: Segments) -> Segments:
        """Keep the parts that are within the boundary and clear of the areas to avoid."""
        if self.boundary is not None:
            segments = cut_at_edges(segments, np.array([grown(self.boundary, -EDGE_DEGREES / 2)]))
            segments = segments.only(~self.outside(segments.lines.mean(axis=1)))
        if self.avoided is not None:
            segments = cut_at_edges(segments, np.array([grown(self.avoided, EDGE_DEGREES / 2)]))
            segments = segments.only(~self.blocks(segments.lines))
        return segments

    def priced(self, segments: Segments, *kinds: Kind) -> Segments:
        """Put the surcharge on segments of these kinds; where areas overlap, the highest."""
        if not len(self.surcharged):
            return segments
        is_priced = segments.is_of(*kinds)
        part = cut_at_edges(segments.only(is_priced), self.surcharged)
        middles = shapely.STRtree(np.asarray(shapely.points(part.lines.mean(axis=1))))
        area, segment = middles.query(self.surcharged, "contains")
        factor = np.full(len(part.ends), np.nan)
        np.fmax.at(factor, segment, self.factor[area])
        traits = part.traits.copy()
        traits["cost_per_m"] *= np.nan_to_num(factor, nan=1)
        rest = segments.only(~is_priced)
        return replace(part, traits=traits).with_segments(rest.ends, rest.traits)


def grown(area: shapely.Geometry, degrees: float) -> shapely.Geometry:
    """Move an area's edge outwards, or inwards by a negative amount, and prepare it for many tests."""
    larger = shapely.buffer(area, degrees, join_style="mitre")
    shapely.prepare(larger)
    return larger


def cut_at_edges(segments: Segments, areas: np.ndarray) -> Segments:
    """Cut segments wherever they cross the outline of one of the areas."""
    lonlat, outline = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(areas)), return_index=True)
    edges = np.stack((lonlat[:-1], lonlat[1:]), axis=1)[np.diff(outline) == 0]
    found = crossings(segments.lines, edges)
    return segments.cut_at(found.line, found.share)
