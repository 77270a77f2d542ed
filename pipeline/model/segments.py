"""The roads as a graph of short straight segments, the form in which they are repaired and snapped to."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from operator import itemgetter
from typing import Self, TypeVar

import numpy as np
import shapely

from ...solvers.common.graph import components
from ...solvers.common.grid import is_about
from ...solvers.common.kernel import Flags, Floats, Ints
from ...solvers.common.tables import stacked
from ..support.geodesy import DECIMALS, flatten, metres_between
from ..support.plane import box_of, firsts, z_order
from ..support.segment_index import AmendedIndex, SegmentIndex
from .kinds import Kind, Status

_EARTH_DIAMETER_M = 1.27e7
_CELL_M = 1200  # longer than the segments of a road
_DENSE_DEGREES = 5e-4  # between points that stand for a line
_MOSTLY = 0.75
_MEASUREMENTS = ("xy", "length_m")
_Finding = TypeVar("_Finding")


@dataclass(frozen=True)
class Feet:
    """For each of some points, the nearest place on a segment: a share of the way along it."""

    segment: Ints
    share: Floats
    lonlat: Floats
    metres: Floats

    def __getitem__(self, index: Ints | Flags) -> "Feet":
        return Feet(self.segment[index], self.share[index], self.lonlat[index], self.metres[index])

    @classmethod
    def of(cls, parts: "list[Feet]") -> "Feet":
        """Put several sets of feet one after another."""
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))


@dataclass(frozen=True)
class Segments:
    """Longitudes are unwrapped about `centre`. Vertices keep their numbers through every change but `by_place`."""

    lonlat: Floats
    ends: Ints
    traits: np.ndarray  # of the type kinds.TRAITS
    centre: tuple[float, float]

    @cached_property
    def length_m(self) -> Floats:
        return self._measure(self.ends)

    @property
    def cost(self) -> Floats:
        return self.length_m * self.traits["cost_per_m"]

    @property
    def lines(self) -> Floats:
        """By segment, the longitude and latitude of its two ends."""
        return self.lonlat[self.ends]

    @cached_property
    def xy(self) -> Floats:
        """By vertex, its place in the flat view."""
        return flatten(self.lonlat, self.centre)

    @cached_property
    def box(self) -> Floats:
        """The least and the greatest corner of the flat view."""
        return box_of(self.xy)

    @cached_property
    def index(self) -> shapely.STRtree:
        """A spatial index of the segments in the flat view."""
        return shapely.STRtree(np.asarray(shapely.linestrings(self.xy[self.ends])))

    @cached_property
    def _near_index(self) -> AmendedIndex:
        """Build on the index of the segments that these were made from, if they are mostly the same."""
        index, numbers = vars(self).get("_indexed", (None, None))
        if index is None or np.count_nonzero(numbers >= 0) < _MOSTLY * max(index.count, len(numbers)):
            index, numbers = vars(self)["_indexed"] = SegmentIndex(self.xy, self.ends), np.arange(len(self.ends))
        return AmendedIndex(index, numbers, self.xy, self.ends)

    @cached_property
    def piece(self) -> Ints:
        """By vertex, the connected piece that it is in."""
        return components(len(self.lonlat), self.ends)

    @cached_property
    def degree(self) -> Ints:
        return np.bincount(self.ends.ravel(), minlength=len(self.lonlat))

    def is_of(self, *kinds: Kind) -> Flags:
        """Tell, by segment, whether it is of one of these kinds."""
        return np.isin(self.traits["kind"], kinds)

    @property
    def is_firm(self) -> Flags:
        """By segment, whether it is a road, a lease or the planner's own, and not just a trench on offer."""
        return self.is_of(Kind.ROAD, Kind.LEASE) | (self.traits["status"] != Status.OPEN)

    @property
    def decided(self) -> Self:
        """The segments that are kept or built."""
        return self.only(self.traits["status"] != Status.OPEN)

    def of(self, *kinds: Kind) -> Self:
        """Keep the segments of these kinds."""
        is_kept = self.is_of(*kinds)
        return self if is_kept.all() else self.only(is_kept)

    def without(self, kind: Kind) -> Self:
        """Drop the segments of a kind. If there are none, what is known of these segments need not be found again."""
        is_dropped = self.is_of(kind)
        return self.remembered(("without", kind), lambda: self.only(~is_dropped)) if is_dropped.any() else self

    def remembered(self, key: Hashable, work_out: Callable[[], _Finding]) -> _Finding:
        """Work something out once for these segments, which may be held in memory from one design to the next."""
        findings = vars(self).setdefault("_findings", {})
        if key not in findings:
            findings[key] = work_out()
        return findings[key]

    def around(self, lonlat: Floats) -> Ints:
        """List some segments, among which are all within some metres of these points. That needs no index."""
        is_close = is_about(self.xy, flatten(lonlat, self.centre), _CELL_M)
        start, end = (self.xy.take(vertices, axis=0) for vertices in self.ends.T)
        is_long = np.abs(start - end) > 0.9 * _CELL_M
        return np.flatnonzero(is_close[self.ends[:, 0]] | is_long[:, 0] | is_long[:, 1])

    def around_lines(self, lines: list[Floats]) -> Ints:
        """List some segments, among which are all that these lines lie on or end at."""
        shapes = shapely.segmentize([shapely.LineString(line) for line in lines], _DENSE_DEGREES)
        return self.around(shapely.get_coordinates(shapes))

    def only(self, kept: Flags | Ints) -> Self:
        """Keep these segments, and every vertex."""
        kept = np.flatnonzero(kept) if kept.dtype == bool else kept
        segments = replace(self, ends=self.ends.take(kept, axis=0), traits=self.traits.take(kept))
        return self._handed_down(segments, length_m=itemgetter(kept), numbers_in_index=itemgetter(kept))

    def with_vertices(self, lonlat: Floats) -> tuple[Self, Ints]:
        """Add vertices, and return their numbers too."""
        numbers = np.arange(len(self.lonlat), len(self.lonlat) + len(lonlat))
        lonlat = lonlat.round(DECIMALS)
        segments = replace(self, lonlat=np.vstack((self.lonlat, lonlat)))
        return self._handed_down(segments, xy=lambda xy: np.vstack((xy, flatten(lonlat, self.centre)))), numbers

    def with_segments(self, ends: Ints, traits: np.ndarray) -> Self:
        """Add segments between vertices that exist."""
        segments = replace(self, ends=np.vstack((self.ends, ends)), traits=stacked(self.traits, traits))
        return self._handed_down(
            segments,
            length_m=lambda length_m: np.append(length_m, self._measure(ends)),
            numbers_in_index=lambda numbers: np.append(numbers, np.full(len(ends), -1)),
        )

    def with_vertices_moved(self, moved: Ints) -> Self:
        """Put `moved[vertex]` in the place of each vertex, and drop the segments that then have no two ends."""
        return self.with_ends(moved[self.ends])

    def with_ends(self, ends: Ints) -> Self:
        """Give the segments other ends, and drop those that then have no two."""
        changed = np.flatnonzero(ends.ravel() != self.ends.ravel()) // 2
        return self._with_changed_ends(ends, changed)._without_loops()

    def _with_changed_ends(self, ends: Ints, changed: Ints) -> Self:
        def renewed(old: np.ndarray, values: Floats | int) -> np.ndarray:
            new = old.copy()
            new[changed] = values
            return new

        return self._handed_down(
            replace(self, ends=ends),
            length_m=lambda length_m: renewed(length_m, self._measure(ends[changed])),
            numbers_in_index=lambda numbers: renewed(numbers, -1),
        )

    def _without_loops(self) -> Self:
        is_line = self.ends[:, 0] != self.ends[:, 1]
        return self if is_line.all() else self.only(is_line)

    def with_vertices_merged(self, pairs: Ints) -> Self:
        """Make one vertex, the first, of all that some pairs tie together."""
        group = components(len(self.lonlat), pairs)
        return self.with_vertices_moved(np.unique(group, return_index=True)[1][group])

    def with_traits(self, traits: np.ndarray) -> Self:
        """Give the segments other traits."""
        segments = replace(self, traits=traits)
        vars(segments).update(
            {name: value for name, value in vars(self).items() if name not in ("traits", "_findings")}
        )
        return segments

    def without_index(self) -> Self:
        """Let go of all that was worked out, but for the measurements."""
        segments = replace(self)
        vars(segments).update({name: value for name, value in vars(self).items() if name in _MEASUREMENTS})
        return segments

    def _handed_down(self, segments: Self, **updates: Callable[[np.ndarray], np.ndarray]) -> Self:
        """Give changed segments the measurements and the index of these, as they are unless there is an update."""
        known = vars(self)
        for name in filter(known.__contains__, _MEASUREMENTS):
            vars(segments)[name] = updates.get(name, np.asarray)(known[name])
        if "_indexed" in known:
            index, numbers = known["_indexed"]
            vars(segments)["_indexed"] = index, updates.get("numbers_in_index", np.asarray)(numbers)
        return segments

    def _measure(self, ends: Ints) -> Floats:
        return metres_between(*(self.lonlat.take(vertices, axis=0) for vertices in ends.T))

    def point_on(self, segment: Ints, share: Floats) -> Floats:
        """Find the point that lies a share of the way along each segment."""
        start = self.lonlat[self.ends[segment, 0]]
        end = self.lonlat[self.ends[segment, 1]]
        return (start + share[:, None] * (end - start)).round(DECIMALS)

    def feet_on(self, segment: Ints, lonlat: Floats) -> Feet:
        """Find where each segment comes nearest to the point that is given for it."""
        return self.feet_at(segment, self._flat_feet(segment, flatten(lonlat, self.centre))[0], lonlat)

    def _flat_feet(self, segment: Ints, xy: Floats) -> tuple[Floats, Floats]:
        """Find how far along each segment its point's foot is, and how far from the point, in the flat view."""
        start = self.xy[self.ends[segment, 0]]
        along = self.xy[self.ends[segment, 1]] - start
        towards = xy - start
        share = ((along * towards).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-12)).clip(0, 1)
        return share, np.hypot(*(towards - share[:, None] * along).T)

    def feet_at(self, segment: Ints, share: Floats, lonlat: Floats) -> Feet:
        """Measure from each point to the place that is a share of the way along its segment."""
        foot = self.point_on(segment, share)
        return Feet(segment, share, foot, metres_between(lonlat, foot))

    def nearest(self, lonlat: Floats) -> Feet:
        """Find each point's nearest place on any segment."""
        xy = flatten(lonlat, self.centre)
        point, segment = self._near_index.nearest(xy)
        return self.feet_on(segment[firsts(point, self._flat_feet(segment, xy[point])[1])], lonlat)

    def near(self, lonlat: Floats, metres: float | Floats) -> tuple[Ints, Feet]:
        """Find every pairing of a point and a segment within `metres` of it: the point's index, and its foot."""
        xy = flatten(lonlat, self.centre)
        stretch = 1 + (xy**2).sum(axis=1) / _EARTH_DIAMETER_M**2  # of the flat view, away from its centre
        radius = 1.01 * metres * stretch + 0.01
        point, segment = self._near_index.within(xy, radius)
        share, flat_m = self._flat_feet(segment, xy[point])
        is_close = flat_m <= radius[point]
        point = point[is_close]
        feet = self.feet_at(segment[is_close], share[is_close], lonlat[point])
        within = feet.metres <= np.broadcast_to(metres, len(lonlat))[point]
        return point[within], feet[within]

    def split_at(self, segment: Ints, share: Floats, vertex: Ints) -> Self:
        """Make each segment pass through the vertex that is given for it, `share` of the way along."""
        if not len(segment):
            return self
        order = np.lexsort((vertex, share, segment))
        segment = segment[order]
        vertex = vertex[order]
        is_first = np.diff(segment, prepend=-1) != 0
        is_last = np.diff(segment, append=-1) != 0
        before = np.where(is_first, self.ends[segment, 0], np.roll(vertex, 1))
        ends = self.ends.copy()
        ends[segment[is_last], 0] = vertex[is_last]
        shortened = self._with_changed_ends(ends, segment)
        return shortened.with_segments(np.column_stack((before, vertex)), self.traits.take(segment))._without_loops()

    def with_feet(self, feet: Feet) -> tuple[Self, Ints]:
        """Put a vertex at each foot, shared where feet coincide, and return the vertex of each too."""
        ends = self.ends[feet.segment]
        at_end = (self.lonlat[ends] == feet.lonlat[:, None]).all(axis=2)
        vertex = np.where(at_end[:, 0], ends[:, 0], ends[:, 1])
        inner = np.flatnonzero(~at_end.any(axis=1))
        places = np.column_stack((feet.segment, feet.lonlat))[inner]
        _, distinct, copy_of = np.unique(places, axis=0, return_index=True, return_inverse=True)
        new = feet[inner[distinct]]
        segments, numbers = self.with_vertices(new.lonlat)
        vertex[inner] = numbers[copy_of.ravel()]
        return segments.split_at(new.segment, new.share, numbers), vertex

    def without_repeats(self) -> Self:
        """Keep the cheapest segment between each two vertices, in an order that the file's order does not affect."""
        ends = np.sort(self.ends, axis=1)
        key = ends[:, 0] * len(self.lonlat) + ends[:, 1]
        order = np.lexsort((self.traits["cost_per_m"], key))
        is_cheapest = np.diff(key[order], prepend=-1) != 0
        kept = order[is_cheapest & (ends[order, 0] != ends[order, 1])]
        return replace(self, ends=ends[kept], traits=self.traits.take(kept))

    def by_place(self) -> Self:
        """Number the vertices and the segments anew, so that neighbours lie together in memory, for faster searches."""
        order = np.argsort(z_order(self.lonlat), kind="stable")
        number = np.empty_like(order)
        number[order] = np.arange(len(order))
        ends = number[self.ends]
        by_start = np.argsort(ends[:, 0], kind="stable")
        return replace(self, lonlat=self.lonlat[order], ends=ends[by_start], traits=self.traits.take(by_start))

    def cut_to(self, longest_m: float) -> Self:
        """Cut every segment evenly into parts of at most `longest_m`."""
        cuts = np.maximum(np.ceil(self.length_m / longest_m).astype(np.int64) - 1, 0)
        segment = np.repeat(np.arange(len(cuts)), cuts)
        step = np.arange(len(segment)) - np.repeat(np.cumsum(cuts) - cuts, cuts) + 1
        return self.cut_at(segment, step / (cuts[segment] + 1))

    def cut_at(self, segment: Ints, share: Floats) -> Self:
        """Cut each segment at a new vertex, `share` of the way along."""
        segments, numbers = self.with_vertices(self.point_on(segment, share))
        return segments.split_at(segment, share, numbers)
