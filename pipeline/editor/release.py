"""Lets go of a stretch or a shelter that earlier edits keep, and leaves the rest of those edits in force."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import numpy as np
import shapely

from ..ingest.tables.words import text_of
from ..model.closed_line import LEAST_REMNANT_M, ClosedLine
from ..model.edits import Action
from ..model.finished import Finished
from ..model.kinds import TRENCH_KINDS, Kind
from ..support.errors import InfeasibleError
from ..support.geodesy import DECIMALS, metres_between, unwrapped
from .corrections import Command, Desk
from .history import Feature, Step

_IN_PART = " (partly released)"

Remainder = Callable[[Feature], list[Feature]]  # gives what is left of a feature that keeps something


class Release(Command):
    do: Literal["release_trench", "release_shelter"]
    id: str

    @property
    def title(self) -> str:
        return f"Release the stretch of trench {self.id}" if self.do == "release_trench" else f"Unpin shelter {self.id}"

    def steps(self, desk: Desk, earlier: tuple[Step, ...]) -> tuple[Step, ...]:
        """Take it out of the edits that keep it. One that holds nothing else goes."""
        steps = earlier
        if self.do == "release_trench":
            for line, kind in _joined(desk.stretch(self.id)):
                remainder = _without_line(line, kind, desk.design.config.design.match_m)
                steps = tuple(_cut(step, "LineString", remainder) for step in steps)
        else:
            desk.feature("shelters", self.id)
            steps = tuple(_cut(step, "Point", partial(_without_pin, desk.design, self.id)) for step in steps)
        if steps == earlier:
            raise InfeasibleError(f"No edit keeps {self.id}. If design.keep does, delete it from that file.")
        return tuple(step for step in steps if step.features or step.settings)


def _cut(step: Step, shape_type: str, remainder: Remainder) -> Step:
    features = []
    for feature in step.features:
        keeps = feature["properties"]["action"] == Action.KEEP and feature["geometry"]["type"] == shape_type
        features += remainder(feature) if keeps else [feature]
    if features == [*step.features]:
        return step
    return step.but(features=tuple(features), note=step.note.removesuffix(_IN_PART) + _IN_PART)


def _joined(stretch: Any) -> list[tuple[shapely.Geometry, Kind]]:
    """Join what is leased of a stretch into lines, and likewise what is dug."""
    lines = stretch.geometry.to_numpy()
    longitude = shapely.get_coordinates(lines)[0, 0]
    lines = shapely.transform(lines, lambda lonlat: unwrapped(lonlat, longitude))
    is_lease = (stretch["kind"] == Kind.LEASE.label).to_numpy()
    return [
        (line, kind)
        for kind, own in ((Kind.LEASE, lines[is_lease]), (Kind.ROAD, lines[~is_lease]))
        for line in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(own)))
    ]


def _without_line(released: shapely.Geometry, kind: Kind, match_m: float) -> Remainder:
    """A line that names its kind lies right on its trench, and any other may be roughly drawn."""
    closed = {within_m: ClosedLine(released, within_m, kind, spared_m=0) for within_m in (0, match_m)}
    longitude = shapely.get_coordinates(released)[0, 0]

    def remainder(feature: Feature) -> list[Feature]:
        own_kind = TRENCH_KINDS.get(text_of(feature["properties"].get("kind")))
        within_m = match_m if own_kind is None else 0
        lonlat = np.array(feature["geometry"]["coordinates"])[:, :2]
        rest = closed[within_m].remnants(unwrapped(lonlat, longitude), max(within_m, LEAST_REMNANT_M))
        if rest is None or not closed[within_m].closes(own_kind == Kind.LEASE):
            return [feature]
        parts = (unwrapped(part, lonlat[0, 0]).round(DECIMALS).tolist() for part in rest)
        return [feature | {"geometry": {"type": "LineString", "coordinates": part}} for part in parts]

    return remainder


def _without_pin(design: Finished, shelter: str, feature: Feature) -> list[Feature]:
    """A point pins the shelter that is nearest to it, unless a later edit has forbidden that place."""
    places = shapely.get_coordinates(design.shelters.geometry.to_numpy())
    metres = metres_between(places, np.broadcast_to(feature["geometry"]["coordinates"][:2], places.shape))
    is_its = design.shelters["id"].iloc[metres.argmin()] == shelter and metres.min() <= design.config.design.match_m + 1
    return [] if is_its else [feature]
