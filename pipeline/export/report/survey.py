"""Walks along each section, and notes what a contractor meets on the way."""

from collections import Counter
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ....solvers.common.kernel import Floats
from ...support.geodesy import point_along, unwrapped
from ...support.text import distance
from ..places import Place
from ..quantities import TRENCH_TITLES, sites_of
from ..sections import Section
from ..topology import Tip
from ..values import Row
from ..waypoints import waypoints_in
from .subject import Subject


class Sight(IntEnum):
    """In the order in which those at one distance are listed."""

    START = 0
    COMMUNITY = 1
    SHELTER = 2
    BRANCH = 3
    GROUND = 4
    ROAD = 5
    CABLE = 6
    BRIDGE = 7
    TUNNEL = 8
    CROSSING = 9
    END = 10


class Waypoint(NamedTuple):
    metres: float
    sight: Sight
    detail: str
    label: str = ""  # on the strip map
    length_m: float = 0.0  # of a bridge or a tunnel


class Stretch(NamedTuple):
    start_m: float
    end_m: float
    what: str


@dataclass
class Survey:
    """Distances are from the section's start."""

    section: Section
    trenches: list[Row]
    lines: list[Floats]  # by trench, in the section's direction
    starts_m: Floats  # by trench, and then the section's end
    sites: list[Row] = field(default_factory=list)  # the shelters and communities that are built with it
    joints_m: list[float] = field(default_factory=list)
    roads: list[Stretch] = field(default_factory=list)
    waypoints: list[Waypoint] = field(default_factory=list)

    @property
    def length_m(self) -> float:
        return float(self.starts_m[-1])

    def point_at(self, metres: float) -> Floats:
        number = min(int(np.searchsorted(self.starts_m, metres, "right")), len(self.lines)) - 1
        return unwrapped(point_along(self.lines[number], metres - self.starts_m[number])[None], 0)[0]


def survey_sections(subject: Subject) -> list[Survey]:
    """Survey all of them, as each site and each joint of the estimate must be on just one."""
    topology = subject.topology
    surveys = [_outline(subject, section) for section in subject.sheets]
    sheet_of = {tip.row: number for number, survey in enumerate(surveys) for tip in survey.section.path}
    arriving = [
        (topology.place(tip.far), number) for number, survey in enumerate(surveys) for tip in survey.section.path
    ]
    leaving = [(topology.place(survey.section.path[0]), number) for number, survey in enumerate(surveys)]
    builder = dict(reversed(arriving + leaving))
    sites = {site["id"]: site for site, _ in sites_of(subject.design)}
    for place, number in builder.items():
        here = (*topology.shelters_at.get(place, ()), *topology.towns_at.get(place, ()))
        surveys[number].sites += [sites[own["id"]] for own in here if own["id"] in sites]
    _place_joints(subject, surveys)
    for number, survey in enumerate(surveys):
        survey.waypoints += _at_places(subject, survey, number, sheet_of, builder)
        _add_ground(subject, survey)
        survey.waypoints.sort(key=lambda waypoint: (round(waypoint.metres), waypoint.sight))
    return surveys


def cable_text(subject: Subject, trench: Row) -> str:
    """Say which cables a trench gets, and which strands it has besides."""
    counts = Counter(cable["cable_type"] for cable in subject.cables_in[trench["id"]])
    parts = [f"{count}\u00a0\u00d7\u00a0{name}" if count > 1 else name for name, count in counts.items()]
    if laid := trench.get("strands_laid"):
        parts.append(f"{laid} strands laid already")
    if trench["kind"] == "lease":
        return f"{trench['strand_limit']} leased strands" if trench.get("strand_limit") else "leased strands"
    return " + ".join(parts) or "none"


def _outline(subject: Subject, section: Section) -> Survey:
    shapes = subject.design.trenches.geometry.to_numpy()
    trenches = [subject.topology.trenches[tip.row] for tip in section.path]
    lines = [shapely.get_coordinates(shapes[tip.row])[:: 1 - 2 * tip.side] for tip in section.path]
    return Survey(section, trenches, lines, np.append(0, np.cumsum([trench["length_m"] for trench in trenches])))


def _place_joints(subject: Subject, surveys: list[Survey]) -> None:
    """Share the estimate's joints among the sections by their cable, and space each one's evenly along it."""
    cable_m = [
        np.cumsum([0, *(trench["length_m"] * len(subject.cables_in[trench["id"]]) for trench in survey.trenches)])
        for survey in surveys
    ]
    lengths = np.array([own[-1] for own in cable_m])
    total = subject.summary["estimate"]["joint_count"]
    shares = total * lengths / (lengths.sum() or 1)
    counts = np.floor(shares).astype(int)
    counts[np.argsort(counts - shares, kind="stable")[: total - counts.sum()]] += 1
    for survey, along, count in zip(surveys, cable_m, counts, strict=True):
        survey.joints_m = np.interp(np.linspace(0, along[-1], count + 2)[1:-1], along, survey.starts_m).tolist()


def _at_places(
    subject: Subject, survey: Survey, number: int, sheet_of: dict[int, int], builder: dict[Place, int]
) -> list[Waypoint]:
    """Note the ends, and the communities, shelters and other sections at the ends of the trenches."""
    topology = subject.topology
    path = survey.section.path
    places = [topology.place(path[0]), *(topology.place(tip.far) for tip in path)]
    waypoints = [
        Waypoint(0.0, Sight.START, subject.sections.describe(places[0])),
        Waypoint(survey.length_m, Sight.END, subject.sections.describe(places[-1])),
    ]
    for place, metres in zip(places, survey.starts_m.tolist(), strict=True):
        for town in topology.towns_at.get(place, ()):
            people = f"{town['population']:,.0f} people, " if town["population"] else ""
            detail = f"{town['name']}: {'hub, ' * town['hub']}{people}{town['demand_gbps']:,.4g} Gbps"
            waypoints.append(Waypoint(metres, Sight.COMMUNITY, detail, town["name"]))
        for shelter in topology.shelters_at.get(place, ()):
            remarks = {"stands already": shelter.get("existing"), "no power nearby": shelter.get("remote")}
            remarks[f"priced on sheet {builder[place] + 1}"] = builder[place] != number
            detail = ", ".join([shelter["id"], *filter(remarks.get, remarks)])
            waypoints.append(Waypoint(metres, Sight.SHELTER, detail, shelter["id"]))
        if others := sorted({sheet_of[tip.row] for tip in topology.tips_at[place]} - {number}):
            detail = "; ".join(f"{subject.sheets[other].name}, sheet {other + 1}" for other in others)
            waypoints.append(Waypoint(metres, Sight.BRANCH, detail))
    return waypoints


def _add_ground(subject: Subject, survey: Survey) -> None:
    """Note where the ground, the road and the cable change, and each bridge and crossing."""
    stretches: dict[Sight, list[Stretch]] = {
        sight: [] for sight in (Sight.GROUND, Sight.ROAD, Sight.CABLE, Sight.BRIDGE)
    }
    for tip, trench, start_m in zip(survey.section.path, survey.trenches, survey.starts_m.tolist(), strict=False):
        end_m = start_m + trench["length_m"]
        ground = TRENCH_TITLES[trench["kind"]] + ", built already" * (trench.get("status") == "built")
        phase = f", in phase {trench['phase']}" if trench.get("phase") else ""
        _extend(stretches[Sight.GROUND], [Stretch(start_m, end_m, ground + phase)])
        _extend(stretches[Sight.CABLE], [Stretch(start_m, end_m, cable_text(subject, trench))])
        _extend(stretches[Sight.BRIDGE], _stretches(trench, "bridge_at", tip, start_m))
        _extend(stretches[Sight.ROAD], _stretches(trench, "road_at", tip, start_m))
        for metres, name in waypoints_in(trench.get("crossings")):
            survey.waypoints.append(
                Waypoint(end_m - metres if tip.side else start_m + metres, Sight.CROSSING, name, name)
            )
        survey.waypoints += _unplaced(trench, start_m)
    survey.roads = stretches[Sight.ROAD]
    for start_m, end_m, what in (own for own in stretches.pop(Sight.BRIDGE) if own.what):
        sight = Sight.TUNNEL if what == "tunnel" else Sight.BRIDGE
        survey.waypoints.append(Waypoint(start_m, sight, f"{distance(end_m - start_m)} long", length_m=end_m - start_m))
    if not any(road.what for road in survey.roads):
        del stretches[Sight.ROAD]
    changes = [start_m for start_m, *_ in stretches[Sight.GROUND]]
    for sight, own in stretches.items():
        survey.waypoints += [
            Waypoint(start_m, sight, what or "No name") for start_m, _, what in own if what or start_m not in changes
        ]


def _stretches(trench: Row, column: str, tip: Tip, start_m: float) -> list[Stretch]:
    """Divide a trench by a column of waypoints, in the section's direction."""
    length_m = trench["length_m"]
    changes = [(0.0, ""), *waypoints_in(trench.get(column)), (length_m, "")]
    parts = [(start, min(end, length_m), what) for (start, what), (end, _) in pairwise(changes) if end > start]
    if tip.side:
        parts = [(length_m - end, length_m - start, what) for start, end, what in reversed(parts)]
    return [Stretch(start_m + start, start_m + end, what) for start, end, what in parts]


def _extend(stretches: list[Stretch], more: list[Stretch]) -> None:
    for stretch in more:
        if stretches and stretches[-1].what == stretch.what:
            stretches[-1] = stretches[-1]._replace(end_m=stretch.end_m)
        else:
            stretches.append(stretch)


def _unplaced(trench: Row, start_m: float) -> list[Waypoint]:
    """A design of release 0.2 has the roads and the bridges of a trench, but not where along it they are."""
    within = f"within the next {distance(trench['length_m'])}"
    found = []
    if trench.get("roads") and "road_at" not in trench:
        found.append(Waypoint(start_m, Sight.ROAD, f"{trench['roads']}, {within}"))
    for sight, column in ((Sight.BRIDGE, "bridge_m"), (Sight.TUNNEL, "tunnel_m")):
        if trench.get(column) and "bridge_at" not in trench:
            found.append(Waypoint(start_m, sight, f"{distance(trench[column])} in all, {within}"))
    return found
