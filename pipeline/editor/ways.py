"""Leads what the planner points at along the roads."""

from itertools import compress, groupby, pairwise, takewhile

import numpy as np
import shapely

from ...solvers.common.graph import build_graph
from ...solvers.common.kernel import Flags, Floats, Ints
from ...solvers.common.paths import shortest_paths, trace
from ..attach.closures import apply_closures
from ..attach.tracing import DUG_KINDS, vertices_at
from ..model.edits import Edit, metres_a_degree
from ..model.finished import Finished
from ..model.kinds import TRAITS, TRENCH_KINDS, Kind
from ..model.roads import Roads
from ..model.segments import Segments
from ..support.errors import InfeasibleError, InputError
from ..support.geodesy import DECIMALS, metres_along, metres_between, unwrapped
from ..support.report import Quiet

_ON_IT_M = 1.0
_LEAST_MARGIN_DEGREES = 0.5
_DUG_SHARE = 0.3  # of its length, for which a trench that is there already counts
_NEAR_ENOUGH = 0.5  # of the way that it was dragged, by which a trench may miss a target that is up a dead end
_OFF_ROAD_SHARE = 0.2  # of the way to the next point, by which one must miss the roads to be meant as off them
_REPEAT_FACTOR = 10.0  # for going back the way that it came

Run = tuple[shapely.LineString, Kind]
Stride = tuple[int, int, int]  # two vertices and their segment


class Ways:
    """The open roads around some points, and the trenches of a design along them. A `width` scales the margin."""

    def __init__(self, roads: Roads, edits: list[Edit], design: Finished, around: Floats, width: float) -> None:
        self._centre = roads.segments.centre[0]
        around = unwrapped(around, self._centre)
        margin = width * max(np.ptp(around, axis=0).max(), _LEAST_MARGIN_DEGREES)
        box = shapely.box(*around.min(axis=0) - margin, *around.max(axis=0) + margin)
        self._scale = metres_a_degree(box)
        segments = segments_within(roads.segments, shapely.bounds(box))
        if not segments.is_of(Kind.ROAD).any():
            raise InfeasibleError("No road is near there.")
        try:
            segments = apply_closures(segments, roads.areas, edits, design.config.design.match_m, Quiet())[0]
        except InputError:
            raise InfeasibleError("No open road is near there.") from None
        lines = self.placed(design.trenches.geometry.to_numpy())
        is_near = shapely.intersects(box, lines)
        self._rows = np.flatnonzero(is_near)
        self._lines = lines[is_near]
        self._kinds = np.array([TRENCH_KINDS[label] for label in design.trenches["kind"][is_near]], np.int64)
        tips = shapely.get_coordinates([shapely.get_point(self._lines, end) for end in (0, -1)])
        self._segments = segments.with_feet(segments.near(tips, _ON_IT_M)[1])[0] if len(tips) else segments

    def placed(self, shapes: np.ndarray) -> np.ndarray:
        """Bring shapes to the roads' side of the 180th meridian."""
        return np.asarray(shapely.transform(shapes, lambda lonlat: unwrapped(lonlat, self._centre)))

    def snap(self, lonlat: Floats, within_m: float) -> Floats:
        """Move a point on to a trench that is within some metres, or else on to such a road."""
        point = unwrapped(lonlat[None], self._centre)
        flat = shapely.transform(shapely.multilinestrings(self._lines), lambda lonlat: lonlat * self._scale)
        to_trench = shapely.shortest_line(flat, shapely.Point(point * self._scale))
        if shapely.length(to_trench) <= within_m:
            return (shapely.get_coordinates(to_trench)[0] / self._scale).round(DECIMALS)
        foot = self._segments.without(Kind.LEASE).nearest(point)
        return foot.lonlat[0] if foot.metres[0] <= within_m else point[0]

    def through(self, points: Floats, leeway_m: float, exact: list[int]) -> list[Run]:
        """Follow the roads and trenches from each point to the next, and go straight to one that is far from them.

        The line may pass the others at a little distance, but for those that are `exact`.
        """
        points = unwrapped(points, self._centre)
        self._add_off_road_trenches()
        stops = self._stops(points)
        apart_m = np.pad(metres_between(points[:-1], points[1:]), 1, constant_values=np.inf)
        slack_m = leeway_m + _OFF_ROAD_SHARE * np.minimum(apart_m[:-1], apart_m[1:])
        is_on = metres_between(points, self._segments.lonlat[stops]) <= slack_m
        is_led = is_on.copy()
        # Only a line that leaves the roads for good follows them as far as they go.
        for inner, outer in _last_steps_off(is_on):
            stops[outer] = self._nearest_reached(stops[inner], points[outer])
            is_led[outer] = True
        feet = self._segments.lonlat[stops]
        places = np.where(is_on[:, None], feet, points)
        across = [(feet[end], points[end]) for end in {*np.flatnonzero(is_led & ~is_on), *filter(is_on.item, exact)}]
        walks: list[list[Stride]] = [[]]
        for one, other in pairwise(range(len(points))):
            if is_led[one] and is_led[other]:
                walks[-1] = self._onward(walks[-1], self._along_roads(stops[one], stops[other]), slack_m[one])
            else:
                walks.append([])
                across.append((places[one], places[other]))
        dug = [shapely.LineString(ends) for ends in across if metres_along(np.array(ends))[-1] > _ON_IT_M]
        along = [run for walk in walks for run in self._runs(walk)]
        return along + [(line, Kind.GAP) for line in shapely.get_parts(shapely.line_merge(shapely.union_all(dug)))]

    def detour(
        self, section: np.ndarray, ends: Floats, target: Floats, parts: Ints | None
    ) -> tuple[list[Run], np.ndarray]:
        """Lead a section between its ends by way of a target, and along other trenches where those help.

        Returns the rest of its new course, and the parts of each of the section's lines that it leaves. If the design
        falls into `parts` without it, given by trench, a mere short cut within one of those is no part of the course.
        """
        (via,) = self._stops(target[None])
        first, last = self._stops(ends, to_leases=True)
        segments = self._segments
        section = self.placed(section)
        is_own = np.isin(shapely.to_wkb(self._lines), shapely.to_wkb(section))
        over, own_over = self._trenches_over(~is_own, is_own)
        is_dug = over >= 0
        is_closed = segments.is_of(Kind.LEASE) & (own_over < 0)
        weight = segments.length_m * np.select([is_dug, is_closed], [_DUG_SHARE, np.inf], 1)
        loops = [self._loop(weight, via, *order) for order in ((first, last), (last, first))]
        steps = min(filter(None, loops), key=lambda steps: weight[[step[2] for step in steps]].sum(), default=[])
        left = self._left_behind(section, steps, via)
        new = [step for step in steps if not is_dug[step[2]]]
        if parts is not None:
            part_at = np.full(len(segments.lonlat), -1)
            part_at[segments.ends[is_dug]] = parts[over[is_dug], None]
            for stop, end in zip((first, last), map(shapely.Point, unwrapped(ends, self._centre)), strict=True):
                others = self._rows[~is_own & shapely.dwithin(self._lines, end, _ON_IT_M / self._scale.max())]
                part_at[stop] = parts[others[0]] if len(others) else part_at[stop]
            new = self._without_short_cuts(new, part_at, via)
        return self._runs(new), left

    def _left_behind(self, section: np.ndarray, steps: list[Stride], via: int) -> np.ndarray:
        """Give the parts of a section that a new course leaves. Fail if there are none, or if it misses `via`."""
        lonlat = self._segments.lonlat
        course = shapely.MultiLineString([lonlat[[*step[:2]]] for step in steps])
        missed, dragged = map(shapely.Point(lonlat[via]).distance, (course, shapely.union_all(section)))
        left = shapely.difference(section, shapely.buffer(course, _ON_IT_M / self._scale.max(), quad_segs=1))
        if not missed <= _NEAR_ENOUGH * dragged or shapely.is_empty(left).all():
            raise InfeasibleError("No other road leads through there to both ends of this trench. Try a through road.")
        return left

    def _without_short_cuts(self, steps: list[Stride], part_at: Ints, via: int) -> list[Stride]:
        """Drop each stretch that leads from a part back to that part, but for the one that passes nearest to `via`."""
        if not steps:
            return steps
        tail, head, _ = np.transpose(steps)
        is_first = np.append(True, (part_at[tail[1:]] >= 0) | (tail[1:] != head[:-1]))
        stretch = is_first.cumsum() - 1
        start, end = part_at[tail[is_first]], part_at[head[np.roll(is_first, -1)]]
        is_needed = (start != end) | (start < 0)
        middles = self._segments.lonlat[[tail, head]].mean(axis=0)
        is_needed[stretch[np.hypot(*((middles - self._segments.lonlat[via]) * self._scale).T).argmin()]] = True
        return [*compress(steps, is_needed[stretch])]

    def _add_off_road_trenches(self) -> None:
        """Let a line cross where the roads are broken, if the design does."""
        rows = np.flatnonzero(np.isin(self._kinds, DUG_KINDS))
        lonlat, line = shapely.get_coordinates(self._lines[rows], return_index=True)
        if not len(lonlat):
            return
        places, place = np.unique(lonlat, axis=0, return_inverse=True)
        segments, vertices = self._segments.with_vertices(places)
        on_roads = vertices_at(self._segments, places, _ON_IT_M)
        vertex = np.where(on_roads >= 0, on_roads, vertices)[place.ravel()]
        steps = np.flatnonzero((np.diff(line) == 0) & (np.diff(vertex) != 0))
        traits = np.zeros(len(steps), TRAITS)
        traits["kind"] = self._kinds[rows[line[steps]]]
        self._segments = segments.with_segments(np.column_stack((vertex[steps], vertex[steps + 1])), traits)

    def _along_roads(self, start: int, end: int) -> list[Stride]:
        weight = np.where(self._segments.is_of(Kind.LEASE), np.inf, self._segments.length_m)
        if (steps := self._path(weight, start, end)) is None:
            raise InfeasibleError('No open road leads through those points. Without "Follow the roads", it is dug.')
        return steps

    def _nearest_reached(self, start: int, point: Floats) -> int:
        """Put a vertex as near to a point as the roads from another vertex lead."""
        piece = self._segments.piece
        (stop,) = self._stops(point[None], piece[self._segments.ends[:, 0]] == piece[start])
        return stop if metres_along(self._segments.lonlat[[start, stop]])[-1] > _ON_IT_M else start

    def _onward(self, walk: list[Stride], leg: list[Stride], slack_m: float) -> list[Stride]:
        """Add a leg to a walk. A way up a road and straight back goes if it is short, as to just past a junction."""
        back = [
            out[2] for out, _ in takewhile(lambda pair: pair[0][2] == pair[1][2], zip(walk[::-1], leg, strict=False))
        ]
        is_meant = self._segments.length_m[back].sum() > slack_m
        return (walk if is_meant else walk[: len(walk) - len(back)]) + leg[len(back) :]

    def _stops(self, points: Floats, among: Flags | bool = True, *, to_leases: bool = False) -> list[int]:
        """Put a vertex on the road that is nearest to each point."""
        targets = np.flatnonzero(among & (to_leases | ~self._segments.is_of(Kind.LEASE)))
        feet = self._segments.only(targets).nearest(unwrapped(points, self._centre))
        feet.segment[:] = targets[feet.segment]
        self._segments, vertices = self._segments.with_feet(feet)
        return vertices.tolist()

    def _trenches_over(self, *groups: Flags) -> Ints:
        """Give, by group of near trenches and by segment, the row of one of its kind that lies on it; or -1."""
        segments = self._segments
        middles = shapely.STRtree(np.asarray(shapely.points(segments.lines.mean(axis=1) * self._scale)))
        line, segment = middles.query(shapely.transform(self._lines, lambda xy: xy * self._scale), "dwithin", _ON_IT_M)
        is_alike = (self._kinds[line] == Kind.LEASE) == segments.is_of(Kind.LEASE)[segment]
        group, pair = np.nonzero(np.array(groups)[:, line] & is_alike)
        over = np.full((len(groups), len(segments.ends)), -1)
        over[group, segment[pair]] = self._rows[line[pair]]
        return over

    def _loop(self, weight: Floats, via: int, first: int, last: int) -> list[Stride] | None:
        there = self._path(weight, first, via)
        dearer = weight.copy()
        dearer[[step[2] for step in there or ()]] *= _REPEAT_FACTOR
        onward = self._path(dearer, via, last)
        return None if there is None or onward is None else self._onward(there, onward, np.inf)

    def _path(self, weight: Floats, start: int, end: int) -> list[Stride] | None:
        """List the steps of the lightest path."""
        graph = build_graph(len(self._segments.lonlat), np.ascontiguousarray(self._segments.ends))
        paths = shortest_paths(graph, weight, [end])
        if not np.isfinite(paths.distance[start]):
            return None
        vertices, edges = trace(graph.ends, paths.via, start)
        return [(*pair, edge) for pair, edge in zip(pairwise(vertices), edges, strict=True)]

    def _runs(self, steps: list[Stride]) -> list[Run]:
        """Join steps into lines, each of one kind."""
        runs = []
        for kind, own in groupby(steps, lambda step: Kind(self._segments.traits["kind"][step[2]])):
            lines = shapely.multilinestrings(self._segments.lonlat[[step[:2] for step in own]])
            runs += [(line, kind) for line in shapely.get_parts(shapely.line_merge(lines, directed=True))]
        return runs


def segments_within(segments: Segments, bounds: Floats) -> Segments:
    """Keep the segments that have an end within west, south, east and north."""
    is_inside: Flags = np.all((segments.lonlat >= bounds[:2]) & (segments.lonlat <= bounds[2:]), axis=1)
    return segments.only(is_inside[segments.ends[:, 0]] | is_inside[segments.ends[:, 1]])


def _last_steps_off(is_on: Flags) -> list[tuple[int, int]]:
    """Pair the first and the last point on the roads with the point beyond each, if there is one."""
    on = np.flatnonzero(is_on).tolist()
    pairs = [(on[0], on[0] - 1), (on[-1], on[-1] + 1)] if on else []
    return [(inner, outer) for inner, outer in pairs if 0 <= outer < len(is_on)]
