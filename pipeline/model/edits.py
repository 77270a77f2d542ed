"""The planner's corrections, which apply in order on top of the other inputs."""

from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...solvers.common.kernel import Flags, Floats
from .kinds import Kind

_LEAST_METRES_A_DEGREE = 110_500


class Action(StrEnum):
    AVOID = "avoid"
    KEEP = "keep"
    NO_SHELTER = "no_shelter"
    COMMUNITY = "community"
    REMOVE = "remove"


class Edit(NamedTuple):
    source: str
    place: str  # in the source
    action: Action
    shape: shapely.Geometry | None  # of one part. A community that stays where it is needs none
    columns: dict[str, Any]  # those of its feature that are filled
    kind: Kind | None = None  # where a line says so itself, as a design's own trenches do

    @property
    def label(self) -> str:
        """Name the file and the feature."""
        title = self.columns.get("note") or self.columns.get("name")
        return f"{self.source}, {self.place}" + (f' ("{title}")' if title else "")

    def shape_near(self, longitude: float) -> shapely.Geometry:
        """Give the shape with no jump at the 180th meridian, on the side of it where a longitude is."""
        assert self.shape
        return shapely.transform(
            self.shape, lambda lonlat: lonlat - np.rint((lonlat[:, :1] - longitude) / 360) * (360, 0)
        )


def shelter_bans(edits: list[Edit], lonlat: Floats, within_m: float) -> np.ndarray:
    """Give, by point, the index of the last edit that forbids a shelter there, or -1."""
    ban = np.full(len(lonlat), -1)
    for index, edit in enumerate(edits):
        if edit.action == Action.NO_SHELTER and len(lonlat):
            ban[_is_within(edit.shape_near(lonlat[0, 0]), lonlat, within_m)] = index
    return ban


def metres_a_degree(shape: shapely.Geometry) -> Floats:
    """Give the scale, east and north, of a flat view around a shape. It never overstates a distance."""
    latitude = np.abs(shapely.bounds(shape)[1::2]).max()
    return _LEAST_METRES_A_DEGREE * np.array([max(np.cos(np.radians(latitude)), 1e-3), 1])


def _is_within(shape: shapely.Geometry, lonlat: Floats, metres: float) -> Flags:
    scale = metres_a_degree(shape)
    flat = shapely.transform(shape, lambda points: points * scale)
    xy = lonlat * scale
    low, high = shapely.bounds(flat).reshape(2, 2)
    is_within = np.all((xy >= low - metres - 1) & (xy <= high + metres + 1), axis=1)
    is_within[is_within] = shapely.dwithin(flat, shapely.points(xy[is_within]), metres + 1)
    return is_within
