"""Applies the edits that keep a line or a shelter, and those that override what was kept before them."""

import shapely

from ..model.closed_line import LEAST_REMNANT_M, ClosedLine, remnants
from ..model.decisions import NOTHING_PAID, Decisions, DrawnLine, DrawnSite
from ..model.edits import Action, Edit, shelter_bans
from ..model.kinds import Kind, Status
from ..support.geodesy import metres_along, unwrapped
from ..support.report import Report
from .decisions import without_slivers

_SAME_LINE_DEGREES = 1e-6
_ON_A_WAY = (Kind.ROAD, Kind.LEASE)  # which is marked only once, however often it is kept


def edit_decisions(decisions: Decisions, edits: list[Edit], within_m: float, report: Report) -> Decisions:
    """Apply the edits in order. None undoes what is built."""
    lines = list(decisions.lines)
    sites = list(decisions.sites)
    for edit in edits:
        lonlat = shapely.get_coordinates(edit.shape)
        if edit.action == Action.KEEP and len(lonlat) == 1:
            sites.append(DrawnSite(edit.label, lonlat[0], Status.KEPT, True, NOTHING_PAID))
        elif edit.action == Action.KEEP:
            lines += without_slivers([DrawnLine(edit.label, lonlat, Status.KEPT, edit.kind, 0)], report)
        elif edit.action == Action.AVOID:
            lines = _trim_lines(lines, edit, within_m, report)
        elif edit.action == Action.NO_SHELTER:
            sites = [site for site in sites if not _is_overridden(site, edit, within_m, report)]
    return Decisions(_once_each(lines, {edit.label for edit in edits}), sites)


def _is_overridden(site: DrawnSite, edit: Edit, within_m: float, report: Report) -> bool:
    if site.status == Status.BUILT or shelter_bans([edit], site.lonlat[None], within_m)[0] < 0:
        return False
    report.note(f"{edit.label} overrides the shelter of {site.label}")
    return True


def _trim_lines(lines: list[DrawnLine], edit: Edit, within_m: float, report: Report) -> list[DrawnLine]:
    """Cut out of the kept lines what an edit avoids."""
    if not lines:
        return lines
    longitude = lines[0].lonlat[0, 0]
    avoided = edit.shape_near(longitude)
    closed = ClosedLine(avoided, within_m, edit.kind) if isinstance(avoided, shapely.LineString) else None
    trimmed = []
    for line in lines:
        lonlat = unwrapped(line.lonlat, longitude)
        is_lease = line.kind == Kind.LEASE
        rest = None
        if line.status != Status.BUILT and (closed.closes(is_lease) if closed else not is_lease):
            rest = closed.remnants(lonlat) if closed else remnants(shapely.LineString(lonlat), avoided)
        if rest is not None:
            report.note(f"{edit.label} overrides some of {line.label}")
        trimmed += [line] if rest is None else [line._replace(lonlat=part) for part in rest]
    return trimmed


def _once_each(lines: list[DrawnLine], labels: set[str]) -> list[DrawnLine]:
    """Cut out of the lines with some labels what an earlier kept line digs off the road, or it would be dug twice."""
    if not any(line.label in labels for line in lines):
        return lines
    numbers = [at for at, line in enumerate(lines) if line.status == Status.KEPT and line.kind not in _ON_A_WAY]
    shapes = [shapely.LineString(unwrapped(lines[at].lonlat, lines[0].lonlat[0, 0])) for at in numbers]
    tree = shapely.STRtree(shapely.buffer(shapes, _SAME_LINE_DEGREES, cap_style="flat"))
    parts = [[line] for line in lines]
    for place, (number, shape) in enumerate(zip(numbers, shapes, strict=True)):
        if lines[number].label not in labels:
            continue
        earlier = tree.geometries.take([other for other in tree.query(shape, "intersects") if other < place])
        repeated = [strip for strip in earlier if _longest_within_m(shape, strip) > LEAST_REMNANT_M]
        if (rest := remnants(shape, shapely.union_all(repeated))) is not None:
            parts[number] = [lines[number]._replace(lonlat=lonlat) for lonlat in rest]
    return [line for own in parts for line in own]


def _longest_within_m(line: shapely.Geometry, area: shapely.Geometry) -> float:
    parts = shapely.get_parts(shapely.intersection(line, area))
    return max(metres_along(shapely.get_coordinates(part))[-1] for part in parts)
