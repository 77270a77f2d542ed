"""Applies the edits that keep a line or a shelter, and those that override what was kept before them."""

import numpy as np
import shapely

from ..model.closed_line import ClosedLine
from ..model.decisions import NOTHING_PAID, Decisions, DrawnLine, DrawnSite
from ..model.edits import Action, Edit, shelter_bans
from ..model.kinds import Kind, Status
from ..support.geodesy import metres_along, unwrapped
from ..support.report import Report
from .decisions import without_slivers

_WIDTH_DEGREES = 1e-7
_LEAST_REMNANT_M = 5.0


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
    return Decisions(lines, sites)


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
        shape = shapely.LineString(unwrapped(line.lonlat, longitude))
        is_lease = line.kind == Kind.LEASE
        if line.status == Status.BUILT or not (closed.closes(is_lease) if closed else not is_lease):
            trimmed.append(line)
            continue
        cut = avoided
        if closed:
            parts = closed.parts_along(np.array([shape]))[0]
            cut = shapely.union_all(shapely.buffer(parts, _WIDTH_DEGREES, cap_style="flat"))
        if not shape.intersects(cut):
            trimmed.append(line)
            continue
        report.note(f"{edit.label} overrides some of {line.label}")
        remnants = map(shapely.get_coordinates, shapely.get_parts(shape.difference(cut)))
        trimmed += [line._replace(lonlat=lonlat) for lonlat in remnants if metres_along(lonlat)[-1] > _LEAST_REMNANT_M]
    return trimmed
