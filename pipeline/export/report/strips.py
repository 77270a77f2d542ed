"""Draws a section: as a strip map that runs from left to right, and as a straight line with its distances."""

import numpy as np
import shapely

from ...support.geodesy import centre_of, flatten
from .blocks import WIDTH
from .drawing import FAINT, INK, MUTED, SIDES, SMALL, VERMILION, WHITE, Drawing, Mark, Pen, Type, round_step, shortened
from .geography import SHELTER, Backdrop, View, trench_pen
from .subject import Subject
from .survey import Sight, Survey

_MARKS = {
    Sight.BRANCH: ("Junction", Mark(0.6, MUTED)),
    Sight.CROSSING: ("Crossing", Mark(1.3, VERMILION, corners=3)),
    Sight.SHELTER: ("Shelter", SHELTER._replace(radius=2.0)),
    Sight.COMMUNITY: ("Community", Mark(0.9, INK, Pen(WHITE, 0.25))),
}
_LOOKS = {Sight.COMMUNITY: Type(7.5, is_bold=True), Sight.SHELTER: Type(6.5), Sight.CROSSING: Type(6.5, VERMILION)}
_JOINT = Mark(0.55, WHITE, Pen(INK, 0.2))
_STRUCTURE = Pen(INK, 0.7)
_MOST_HEIGHT = 52
_LEAST_M_WITH_ROADS = 8000  # closer than that, the thinned roads would stray from the trenches
_ENDS = 4  # the margin of the straight line
_LINE = 1.0


def strip_map(subject: Subject, survey: Survey, backdrop: Backdrop) -> Drawing:
    """Draw the section on the ground, with its kilometres."""
    lonlat = np.vstack(survey.lines)
    xy = flatten(lonlat, centre_of(lonlat))
    across, up = xy[np.hypot(*(xy - xy[0]).T).argmax()] - xy[0]
    view = View(lonlat, WIDTH, _MOST_HEIGHT, -np.arctan2(up, across))
    drawing = view.drawing(subject.typesetter)
    backdrop.draw(drawing, view, lonlat, with_roads=WIDTH / view.mm_a_metre > _LEAST_M_WITH_ROADS)
    for trench, line in zip(survey.trenches, survey.lines, strict=True):
        drawing.lines(
            view.parts([shapely.LineString(line)]), trench_pen(trench)[1]._replace(width=_LINE), is_shunned=True
        )
    posts = {metres: view(survey.point_at(metres))[0] for metres in _posts(survey)}
    for point in posts.values():
        drawing.mark(point, Mark(0.3, WHITE, Pen("none")), takes_room=False)
    marked = [
        (own, view(survey.point_at(own.metres))[0])
        for sight in _MARKS
        for own in survey.waypoints
        if own.sight == sight
    ]
    for waypoint, point in marked:
        drawing.mark(point, _MARKS[waypoint.sight][1])
    view.frame(drawing)
    for waypoint, point in (own for own in reversed(marked) if own[0].label):
        drawing.label(point, waypoint.label, _LOOKS[waypoint.sight], 1.9, SIDES[::-1])
    for metres, point in posts.items():
        drawing.label(point, f"km {metres / 1000:g}", SMALL._replace(size=6), 1, SIDES[::-1], may_hide=False)
    return drawing


def straight_line(subject: Subject, survey: Survey) -> Drawing:
    """Draw the section to scale along one line: its roads above, and its joints and kilometres below."""
    has_roads = any(road.what for road in survey.roads)
    y = 4 + 5 * has_roads
    drawing = Drawing(WIDTH, y + 8.5, subject.typesetter)
    legend: dict[str, Pen | Mark] = {}

    def x_of(metres: float) -> float:
        return _ENDS + (WIDTH - 2 * _ENDS) * metres / (survey.length_m or 1)

    for number, (start_m, end_m, name) in enumerate(road for road in survey.roads if road.what):
        drawing.box((x_of(start_m), 0.5, x_of(end_m), 4.5), ("#e4eaf0", "#cfd9e3")[number % 2])
        if drawing.text_width(shortened(name), SMALL) + 1 < x_of(end_m) - x_of(start_m):
            drawing.text(x_of((start_m + end_m) / 2), 2.5, shortened(name), Type(6.5), 0.5)
    for trench, start_m, end_m in zip(survey.trenches, survey.starts_m, survey.starts_m[1:], strict=False):
        title, pen = trench_pen(trench)
        legend[title] = pen = pen._replace(width=_LINE)
        drawing.lines([[(x_of(start_m), y), (x_of(end_m), y)]], pen)
    for own in (own for own in survey.waypoints if own.length_m):
        legend["Bridge or tunnel"] = _STRUCTURE
        drawing.lines([[(x_of(own.metres), y - 1.6), (x_of(own.metres + own.length_m) + 0.01, y - 1.6)]], _STRUCTURE)
    for metres in survey.joints_m:
        legend["Joint"] = _JOINT
        drawing.mark((x_of(metres), y + 2.4), _JOINT)
    for sight, (title, mark) in _MARKS.items():
        for waypoint in (own for own in survey.waypoints if own.sight == sight):
            legend[title] = mark
            drawing.mark((x_of(waypoint.metres), y), mark)
    drawing.lines([[(x_of(0), y + 4), (x_of(survey.length_m), y + 4)]], Pen(FAINT))
    for metres in (0.0, *_posts(survey)):
        drawing.lines([[(x_of(metres), y + 4), (x_of(metres), y + 5)]], Pen(MUTED))
        drawing.text(x_of(metres), y + 6.8, f"{metres / 1000:g}" if metres else "km 0", align=0.5)
    drawing.legend(legend.items())
    return drawing


def _posts(survey: Survey) -> list[float]:
    step = round_step(max(survey.length_m, 10), 10)
    return np.arange(step, survey.length_m, step).tolist()
