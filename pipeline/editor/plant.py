"""Corrections to trenches and shelters."""

from contextlib import suppress
from typing import Annotated, Literal

import numpy as np
import shapely
from pydantic import Field

from ...solvers.common.graph import components
from ...solvers.common.kernel import Ints
from ..export.cautions import idle_shelters
from ..export.topology import Path, Topology
from ..export.values import Row
from ..model.closed_line import LEAST_REMNANT_M
from ..model.edits import Action
from ..model.finished import Finished
from ..model.kinds import Kind
from ..support.errors import InfeasibleError, InputError
from ..support.geodesy import DECIMALS, metres_along, metres_between, unwrapped
from ..support.text import distance
from .corrections import Correction, Desk, Position, point_at
from .folder import feature_of
from .history import Feature, Step
from .ways import Run

_MOST_POINTS = 500

Leeway = Annotated[float, Field(ge=0, le=100_000)]  # the metres by which the pointer may have missed


class DecideTrench(Correction):
    do: Literal["forbid_trench", "keep_trench"]
    trench: str

    def step(self, desk: Desk) -> Step:
        trench = _open_trench(desk, self.trench)
        if self.do == "forbid_trench":
            closed = feature_of(Action.AVOID, trench["geometry"], kind=trench["kind"])
            return Step(note=f"Forbid trench {self.trench}, {trench['section']}", features=(closed,))
        # One trench closes a whole stretch, but to keep just one would leave the rest free to go.
        stretch = desk.stretch(self.trench)
        to_build = stretch[stretch["status"] != "built"] if "status" in stretch else stretch
        kept = (feature_of(Action.KEEP, line, kind=kind) for line, kind in to_build[["geometry", "kind"]].to_numpy())
        return Step(note=f"Keep the stretch of trench {self.trench}, {trench['section']}", features=tuple(kept))


class Reroute(Correction):
    do: Literal["reroute"]
    trench: str
    to: Position

    def step(self, desk: Desk) -> Step:
        trench = _open_trench(desk, self.trench)
        topology = Topology(desk.design)
        path = topology.path_through(self.trench)
        stretch = desk.design.trenches.iloc[[tip.row for tip in path]]
        lines = stretch.geometry.to_numpy()
        ends = np.array(topology.ends_of(path))
        target = np.array(self.to)
        around = np.vstack((shapely.get_coordinates(lines), target))
        parts = _parts_without(topology, path)
        dug, left = desk.on_roads(around, lambda ways: ways.detour(lines, ends, target, parts))
        avoided = [
            feature_of(Action.AVOID, line, kind=kind)
            for of_trench, kind in zip(left, stretch["kind"], strict=True)
            for line in shapely.get_parts(of_trench)
            if metres_along(shapely.get_coordinates(line))[-1] > LEAST_REMNANT_M
        ]
        note = f"Move {trench['section']} to the road {desk.near(point_at(self.to))}"
        return Step(note=note, features=(*avoided, *_kept(dug)))


class KeepLine(Correction):
    do: Literal["keep_line"]
    points: list[Position] = Field(min_length=2, max_length=_MOST_POINTS)
    follows_roads: bool
    leeway_m: Leeway

    def step(self, desk: Desk) -> Step:
        points = np.round(self.points, DECIMALS)
        ends = (0, len(points) - 1)
        at_towns = [end for end in ends if desk.community_at(points[end]).metres <= self.leeway_m]
        for end in ends:  # so that it joins what was pointed at
            points[end] = _snapped(desk, points[end], self.leeway_m)
        points = unwrapped(points, points[0, 0])
        features = [feature_of(Action.KEEP, shapely.LineString(points))]
        if self.follows_roads:
            features = _kept(desk.on_roads(points, lambda ways: ways.through(points, self.leeway_m, at_towns)))
        if not features or metres_along(points)[-1] < LEAST_REMNANT_M:
            raise InputError("That line has no length. Put its points further apart.")
        first, last = (desk.community_at(point).name for point in points[[0, -1]])
        where = f"near {first}" if first == last else f"from {first} to {last}"
        metres = sum(metres_along(np.array(feature["geometry"]["coordinates"]))[-1] for feature in features)
        return Step(note=f"Keep a line of {distance(metres)} {where}", features=tuple(features))


class ForbidArea(Correction):
    do: Literal["forbid_area", "forbid_shelters"]
    points: list[Position] = Field(min_length=3, max_length=_MOST_POINTS)

    def step(self, desk: Desk) -> Step:
        area = shapely.Polygon(np.round(self.points, DECIMALS))
        if not shapely.make_valid(area).area:
            raise InputError("That area has no size. Put its corners further apart.")
        what, action = ("digging", Action.AVOID) if self.do == "forbid_area" else ("shelters", Action.NO_SHELTER)
        return Step(note=f"No {what} in an area {desk.near(area)}", features=(feature_of(action, area),))


class DecideShelter(Correction):
    do: Literal["pin_shelter", "forbid_shelter"]
    shelter: str

    def step(self, desk: Desk) -> Step:
        point = _open_shelter(desk, self.shelter)["geometry"]
        verb, action = ("Pin", Action.KEEP) if self.do == "pin_shelter" else ("Forbid", Action.NO_SHELTER)
        return Step(note=f"{verb} shelter {self.shelter}, {desk.near(point)}", features=(feature_of(action, point),))


class PlaceShelter(Correction):
    do: Literal["place_shelter"]
    shelter: str | None = None  # which it takes the place of
    to: Position
    leeway_m: Leeway

    def step(self, desk: Desk) -> Step:
        point = point_at(_snapped(desk, np.array(self.to), self.leeway_m))
        kept = feature_of(Action.KEEP, point)
        if self.shelter is None:
            return Step(note=f"Add a shelter {desk.near(point)}", features=(kept,))
        banned = feature_of(Action.NO_SHELTER, _open_shelter(desk, self.shelter)["geometry"])
        return Step(note=f"Move shelter {self.shelter}, {desk.near(point)}", features=(banned, kept))

    def verify(self, desk: Desk, step: Step, design: Finished) -> None:
        if self.shelter is None:
            return
        idle = design.shelters[design.shelters["id"].isin(idle_shelters(design))]
        places = shapely.get_coordinates(idle.geometry.to_numpy())
        wanted = np.broadcast_to(step.features[-1]["geometry"]["coordinates"], places.shape)
        if (metres_between(places, wanted) <= design.config.design.match_m + 1).any():
            raise InfeasibleError(
                "No route would stop at a shelter there. Put it on its trench, and nearer to where it is. To have one "
                "there all the same, press Add a shelter."
            )


def _parts_without(topology: Topology, path: Path) -> Ints | None:
    """Number, by trench, the parts into which a network falls without a path; or give None if it holds together."""
    node_of = {place: node for node, place in enumerate(topology.tips_at)}
    ends = np.array([[node_of[place] for place in own] for own in topology.ends])
    part = components(len(node_of), np.delete(ends, [tip.row for tip in path], axis=0))
    first, last = (part[node_of[place]] for place in topology.ends_of(path))
    return None if first == last else part[ends[:, 0]]


def _open_trench(desk: Desk, name: str) -> Row:
    trench = desk.feature("trenches", name)
    if trench.get("status") == "built":
        raise InfeasibleError(f"Trench {name} is built already. To do without it, delete it from design.built.")
    return trench


def _open_shelter(desk: Desk, name: str) -> Row:
    shelter = desk.feature("shelters", name)
    if shelter.get("existing"):
        raise InfeasibleError(f"Shelter {name} stands already. To do without it, delete it from its file.")
    return shelter


def _snapped(desk: Desk, point: np.ndarray, within_m: float) -> np.ndarray:
    """Move a point on to a community that is within some metres, or else on to such a trench or road."""
    if (town := desk.community_at(point)).metres <= within_m:
        return town.lonlat
    with suppress(InfeasibleError):  # no open road is near
        return desk.on_roads(point[None], lambda ways: ways.snap(point, within_m))
    return point


def _kept(runs: list[Run]) -> list[Feature]:
    return [feature_of(Action.KEEP, line, kind=Kind(kind).label) for line, kind in runs]
