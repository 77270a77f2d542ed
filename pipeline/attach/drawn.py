"""Puts the planner's own lines into the graph."""

import numpy as np
import shapely

from ...solvers.common.graph import components, flags_at
from ...solvers.common.kernel import Flags, Floats, Ints
from ..config import Config
from ..model.areas import Areas
from ..model.decisions import DrawnLine
from ..model.kinds import Kind, Kinds, Status
from ..model.segments import Segments
from ..roads.noding import join_crossings
from ..support.errors import InputError, some_of
from ..support.geodesy import metres_between, unwrapped
from ..support.plane import firsts
from ..support.report import Report
from ..support.text import distance
from .exact import exact_matches, with_tips
from .matching import Match, Sampled, as_drawn, matched
from .tracing import DUG_KINDS, Tracer

_TOUCHING_M = 2.0
_FINEST_STEP_M = 50.0
_ELSEWHERE_M = 100_000
_SETTINGS = {Status.BUILT: "design.built", Status.KEPT: "design.keep"}


def with_drawn_lines(
    segments: Segments, lines: list[DrawnLine], areas: Areas, kinds: Kinds, config: Config, report: Report
) -> tuple[Segments, Floats]:
    """Mark the roads that the lines follow, and add what they dig across country. Also returns a point on each."""
    anchors = np.zeros((len(lines), 2))
    if not lines:
        return segments, anchors
    lines = [line._replace(lonlat=unwrapped(line.lonlat, segments.centre[0])) for line in lines]
    _require_same_region(segments, lines)
    first_own = len(segments.lonlat)
    rough = []
    # What is built goes in first, so that a kept line which repeats it is not dug a second time.
    for status in sorted({line.status for line in lines}, reverse=True):
        numbers = [number for number, line in enumerate(lines) if line.status == status]
        own = [lines[number] for number in numbers]
        segments, matches = _matches(segments, own, config.design.match_m)
        _report_avoided(own, [segments.lonlat[match.dug] for match in matches], areas, report)
        for number, match in zip(numbers, matches, strict=True):
            steps = segments.lonlat[np.vstack((segments.ends[match.followed], match.dug))]
            anchors[number] = steps[0].mean(axis=0) if len(steps) else lines[number].lonlat[0]
            rough += match.dug.ravel().tolist() if lines[number].kind is None else []
        segments = _with_matches(segments, own, matches, kinds)
    segments = _joined(segments, first_own, np.array(rough, np.int64), config)
    is_decided = segments.traits["status"] != Status.OPEN
    across_m = segments.length_m[is_decided & segments.is_of(*DUG_KINDS)].sum()
    along_m = segments.length_m[is_decided].sum() - across_m
    report.note(f"Drawn lines: {distance(along_m)} along roads, and {distance(across_m)} across country")
    return segments, anchors


def vertices_of_lines(segments: Segments, anchors: Floats) -> Ints:
    """Find a vertex of each drawn line by its point, since joining a lease to a road gives vertices other numbers."""
    decided = segments.decided
    return decided.ends[decided.nearest(anchors).segment, 0] if len(anchors) else np.zeros(0, np.int64)


def meets_something(segments: Segments, anchors: Floats, towns: Floats, within_m: float) -> Flags:
    """Tell, by line, whether it leads to a road, a lease or a community."""
    if not len(anchors):
        return np.zeros(0, bool)
    met = np.append(
        np.flatnonzero(segments.is_of(Kind.ROAD, Kind.LEASE)), segments.near(towns, within_m + 1)[1].segment
    )
    return np.isin(segments.piece[vertices_of_lines(segments, anchors)], segments.piece[segments.ends[met, 0]])


def require_reached(lines: list[DrawnLine], is_reached: Flags) -> None:
    """Fail if no hub can use some line."""
    if not is_reached.all():
        others = int((~is_reached).sum()) - 1
        raise InputError(
            f"{lines[int(is_reached.argmin())].label} meets no road and no other line that leads to a hub"
            f"{f', and nor do {others:,} more' if others else ''}. "
            "Draw it on to one, raise design.match_m, or delete it."
        )


def without_doubles(segments: Segments) -> Segments:
    """Take off offer the off-road trenches that a drawn line digs already, or a route might pay for both."""
    dug = segments.only(_is_dug(segments))
    if not len(dug.ends):
        return segments
    offered = np.flatnonzero(segments.is_of(*DUG_KINDS) & ~_is_dug(segments))
    offered = offered[(dug.degree[segments.ends[offered]] > 0).all(axis=1)]
    tracer = Tracer(dug)
    doubles = [own for own in offered if tracer.trace(segments.lonlat[segments.ends[own]], Kind.DROP)]
    return segments.only(~flags_at(len(segments.ends), np.array(doubles, np.int64)))


def without_built_costs(segments: Segments) -> Segments:
    """Charge nothing for what is built."""
    traits = segments.traits.copy()
    traits["cost_per_m"][traits["status"] == Status.BUILT] = 0
    return segments.with_traits(traits)


def _require_same_region(segments: Segments, lines: list[DrawnLine]) -> None:
    for status, setting in _SETTINGS.items():
        own = [line for line in lines if line.status == status]
        if (
            own
            and (metres := segments.nearest(np.vstack([line.lonlat[[0, -1]] for line in own])).metres.min())
            > _ELSEWHERE_M
        ):
            raise InputError(
                f"{own[0].label} meets nothing, as {setting} is of another region: its nearest line is "
                f"{distance(metres)} from these roads. Give one of this region, or the roads that it was made for."
            )


def _report_avoided(lines: list[DrawnLine], dug: list[Floats], areas: Areas, report: Report) -> None:
    """Warn of the lines that enter an area to avoid. No road is left there, so only the steps that are dug can."""
    inside = ((areas.avoided_m(steps), line.label) for line, steps in zip(lines, dug, strict=True))
    if entering := [f"{label} runs {distance(metres)}" for metres, label in sorted(inside, reverse=True) if metres]:
        report.warn(
            f"{_SETTINGS[lines[0].status]} overrides roads.avoid: in an area to avoid, {some_of(entering, 3, '; ')}. "
            "If that is not meant, move the line or the area."
        )


def _matches(segments: Segments, lines: list[DrawnLine], within_m: float) -> tuple[Segments, list[Match]]:
    """Match each line. One that lies exactly on the roads, as a design's own does, is taken just as it is."""
    segments, tips = with_tips(segments, lines)
    exact = exact_matches(segments, lines, tips)
    loose = [number for number, match in enumerate(exact) if match is None]
    if loose:
        step_m = max(within_m, _FINEST_STEP_M)
        segments, samples = _with_points(segments, [_sampled(lines[number].lonlat, step_m) for number in loose])
        segments, feet = _with_feet(segments, [lines[number] for number in loose], samples, within_m)
        exact = exact_matches(segments, lines, tips)  # the feet have split some segments
        is_lease = segments.is_of(Kind.LEASE)
        for number, sampled in zip(loose, map(Sampled, samples, feet), strict=True):
            exact[number] = matched(segments, is_lease == (lines[number].kind == Kind.LEASE), sampled, within_m)
    return segments, [match or as_drawn(tips[:0, 0]) for match in exact]


def _with_matches(segments: Segments, lines: list[DrawnLine], matches: list[Match], kinds: Kinds) -> Segments:
    traits = segments.traits.copy()
    dug = []
    for line, match in zip(lines, matches, strict=True):
        traits["status"][match.followed] = np.maximum(traits["status"][match.followed], line.status)
        traits["laid"][match.followed] = np.maximum(traits["laid"][match.followed], line.strands)
        dug.append(kinds.traits(line.kind if line.kind and line.kind in DUG_KINDS else Kind.GAP, len(match.dug)))
        dug[-1]["status"] = line.status
        dug[-1]["laid"] = line.strands
    marked = segments.with_traits(traits)
    return marked.with_segments(np.vstack([match.dug for match in matches]), np.concatenate(dug))


def _sampled(lonlat: Floats, step_m: float) -> Floats:
    degrees_a_metre = shapely.LineString(lonlat).length / metres_between(lonlat[:-1], lonlat[1:]).sum()
    return shapely.get_coordinates(shapely.segmentize(shapely.LineString(lonlat), step_m * degrees_a_metre))


def _with_points(segments: Segments, lines: list[Floats]) -> tuple[Segments, list[Ints]]:
    segments, vertices = segments.with_vertices(np.vstack(lines))
    return segments, np.split(vertices, np.cumsum([len(line) for line in lines])[:-1])


def _with_feet(
    segments: Segments, lines: list[DrawnLine], points: list[Ints], within_m: float
) -> tuple[Segments, list[Ints]]:
    """Give each point a vertex on the nearest segment that its line may follow, or -1 if that is too far."""
    vertices = np.concatenate(points)
    sizes = [len(line) for line in points]
    is_leased = np.repeat([line.kind == Kind.LEASE for line in lines], sizes)
    point, feet = segments.near(segments.lonlat[vertices], within_m)
    fitting = np.flatnonzero(segments.is_of(Kind.LEASE)[feet.segment] == is_leased[point])
    nearest = fitting[firsts(point[fitting], feet.metres[fitting])]
    foot = np.full(len(vertices), -1)
    segments, foot[point[nearest]] = segments.with_feet(feet[nearest])
    return segments, np.split(foot, np.cumsum(sizes)[:-1])


def _joined(segments: Segments, first_own: int, rough: Ints, config: Config) -> Segments:
    """Join what is dug to what it ends on or crosses, and offer shelter sites along it.

    A loose end among the `rough` vertices is also led on to another line that comes within design.match_m.
    """
    if not _is_dug(segments).any():
        return segments
    ends = np.flatnonzero(segments.degree == 1)
    ends = np.intersect1d(ends[ends >= first_own], segments.ends[_is_dug(segments)])
    last_segment = np.zeros(len(segments.lonlat), np.int64)
    last_segment[segments.ends] = np.arange(len(segments.ends))[:, None]
    own_m = np.minimum(_TOUCHING_M, segments.length_m[last_segment[ends]] / 2)  # a short drop must not fold up
    reach_m = np.where(np.isin(ends, rough), max(config.design.match_m, _TOUCHING_M), own_m)
    point, feet = segments.near(segments.lonlat[ends], reach_m)
    stroke = components(len(segments.lonlat), segments.ends[_is_dug(segments)])
    is_own = (stroke[segments.ends[feet.segment]] == stroke[ends[point], None]).any(axis=1)
    is_touch = (feet.metres <= _TOUCHING_M) & (segments.ends[feet.segment] != ends[point, None]).all(axis=1)
    fitting = np.flatnonzero(is_touch | (~is_own & _is_dug(segments)[feet.segment]))
    nearest = fitting[firsts(point[fitting], feet.metres[fitting])]
    traits = segments.traits[last_segment[ends[point[nearest]]]]
    segments, foot = segments.with_feet(feet[nearest])
    ties = np.sort(np.column_stack((ends[point[nearest]], foot)), axis=1)
    touches = feet.metres[nearest] <= _TOUCHING_M
    bridges, distinct = np.unique(ties[~touches], axis=0, return_index=True)
    segments = segments.with_segments(bridges, traits[~touches][distinct])
    segments = segments.with_vertices_merged(ties[touches])
    is_rough = _is_dug(segments) & segments.is_of(Kind.GAP) & (segments.length_m > 0)
    if is_rough.any():
        near = segments.around_lines([*segments.only(is_rough).lines])
        crossed = near[(segments.is_of(Kind.ROAD) | is_rough)[near]]
        segments = join_crossings(segments, np.flatnonzero(is_rough), crossed)[0]
    is_long = _is_dug(segments) & (segments.length_m > config.design.site_spacing_m)
    cut = segments.only(is_long).cut_to(config.design.site_spacing_m)
    return cut.with_segments(segments.ends[~is_long], segments.traits[~is_long])


def _is_dug(segments: Segments) -> Flags:
    return segments.is_of(*DUG_KINDS) & (segments.traits["status"] != Status.OPEN)
