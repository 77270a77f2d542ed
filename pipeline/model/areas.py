"""Where digging is allowed, and where it costs more."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ...solvers.common.kernel import Flags, Floats
from ..support.geodesy import metres_between
from .closed_line import ClosedLine
from .crossings import crossings
from .kinds import Kind, Kinds, Status
from .segments import Segments
from .water import Sea

EDGE_DEGREES = 1e-6  # a road along an area's very edge is neither clipped off nor avoided
_PROBES = 16


@dataclass(frozen=True)
class Areas:
    """Polygons in unwrapped longitude and latitude."""

    boundary: shapely.Geometry | None
    avoided: shapely.Geometry | None
    surcharged: np.ndarray
    factor: Floats
    sea: Sea | None
    lakes: shapely.Geometry | None
    water_factor: float  # how many times as dear water is as land, off the road
    closed_lines: tuple[ClosedLine, ...] = ()

    @cached_property
    def water(self) -> shapely.Geometry | None:
        """The sea and the lakes as one."""
        parts = [
            part
            for part in (self.sea and self.sea.water, self.lakes)
            if part is not None and not shapely.is_empty(part)
        ]
        if not parts:
            return None
        water = shapely.union_all(parts)
        shapely.prepare(water)
        return water

    def with_land_at(self, lonlat: Floats) -> "Areas":
        """Take these points, of roads or towns, out of a sea whose outline is rough."""
        return replace(self, sea=self.sea.without(lonlat)) if self.sea else self

    def is_wet(self, lonlat: Floats) -> Flags:
        """Tell, by point, whether it is in water."""
        if self.water is None:
            return np.zeros(len(lonlat), bool)
        return np.asarray(shapely.contains_xy(self.water, *lonlat.T))

    def effort_m(self, lines: Floats) -> Floats:
        """Estimate, by line, the length of trench on land that would cost as much, and never less than its own."""
        steps = (np.arange(_PROBES) + 0.5)[:, None] / _PROBES
        probes = lines[:, None, 0] + steps * (lines[:, None, 1] - lines[:, None, 0])
        wet_share = self.is_wet(probes.reshape(-1, 2)).reshape(-1, _PROBES).mean(axis=1)
        return metres_between(lines[:, 0], lines[:, 1]) * (1 + wet_share * max(self.water_factor - 1, 0))

    def flooded(self, segments: Segments, kinds: Kinds) -> Segments:
        """Give the parts of off-road trenches that cross water their own kind and price."""
        if self.water is None:
            return segments
        crosses = segments.is_of(Kind.DROP, Kind.GAP)
        crosses[crosses] = shapely.intersects(self.water, shapely.linestrings(segments.lonlat[segments.ends[crosses]]))
        if not crosses.any():
            return segments
        part = cut_at_edges(segments.only(crosses), np.array([grown(self.water, EDGE_DEGREES / 2)]))
        is_wet = self.is_wet(part.lines.mean(axis=1))
        traits = part.traits.copy()
        traits["kind"][is_wet] = Kind.WATER
        traits["cost_per_m"][is_wet & (traits["status"] != Status.BUILT)] = kinds[Kind.WATER].cost_per_m
        return replace(part, traits=traits).with_segments(segments.ends[~crosses], segments.traits[~crosses])

    def outside(self, lonlat: Floats) -> Flags:
        """Tell, by point, whether it is outside the boundary."""
        if self.boundary is None:
            return np.zeros(len(lonlat), bool)
        return ~np.asarray(shapely.intersects_xy(self.boundary, *lonlat.T))

    def blocks(self, lines: Floats) -> Flags:
        """Tell, by line, whether it enters an area to avoid or runs along a line to avoid."""
        if self.avoided is None and not self.closed_lines:
            return np.zeros(len(lines), bool)
        shapes = np.asarray(shapely.linestrings(lines))
        is_blocked = np.asarray(shapely.intersects(self.avoided, shapes))
        for closed in self.closed_lines:
            is_blocked[closed.parts_along(shapes)[1]] = True
        return is_blocked

    def avoided_m(self, lines: Floats) -> float:
        """Measure how far some lines run in the areas to avoid."""
        inside = shapely.intersection(shapely.linestrings(lines[self.blocks(lines)]), self.avoided)
        lonlat, part = shapely.get_coordinates(shapely.get_parts(inside), return_index=True)
        return float(metres_between(lonlat[:-1], lonlat[1:])[np.diff(part) == 0].sum())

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
