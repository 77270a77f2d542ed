"""Lays a design over its inputs."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..model.lines import Lines
from .schema import Point

_METRES_A_DEGREE = 111_200


class Overlay:
    """A view in rough metres, in which lines that are straight in longitude and latitude stay straight."""

    def __init__(self, centre: Point) -> None:
        self._lon = centre[0]
        self._scale = _METRES_A_DEGREE * np.array([max(np.cos(np.radians(centre[1])), 0.01), 1])

    def flat(self, lonlat: np.ndarray) -> np.ndarray:
        """Place points in the view."""
        east = (lonlat[:, 0] - self._lon + 180) % 360 - 180
        return np.column_stack((east, lonlat[:, 1])) * self._scale

    def line(self, points: list[Point]) -> shapely.LineString:
        """Place a line in the view."""
        return shapely.LineString(self.flat(np.array([point[:2] for point in points])))

    def index_of(self, lines: Lines, features: np.ndarray | None = None) -> shapely.STRtree:
        """Index the segments of some lines, or only those of the marked features."""
        starts = _starts(lines, features)
        xy = self.flat(lines.lonlat)
        return shapely.STRtree(np.asarray(shapely.linestrings(np.stack((xy[starts], xy[starts + 1]), axis=1))))

    def index_of_points(self, points: list[Point]) -> shapely.STRtree:
        """Index some points."""
        lonlat = np.reshape([point[:2] for point in points], (-1, 2))
        return shapely.STRtree(np.asarray(shapely.points(self.flat(lonlat))))

    def nearest(self, index: shapely.STRtree, points: list[Point], within_m: float) -> np.ndarray:
        """Find what is near each point of a line and each middle between two; -1 where nothing is."""
        xy = self.flat(np.array([point[:2] for point in points]))
        probes = shapely.points(np.vstack((xy, (xy[1:] + xy[:-1]) / 2)))
        found = np.full(2 * len(xy) - 1, -1)
        probe, near = index.query(probes, "dwithin", within_m)
        found[probe] = near
        return found

    def placed(self, polygons: np.ndarray) -> np.ndarray:
        """Place polygons in the view, each whole on one side of the 180th meridian."""
        turns = np.rint((shapely.bounds(polygons)[:, ::2].mean(axis=1) - self._lon) / 360)
        lonlat, owner = shapely.get_coordinates(polygons, return_index=True)
        lonlat[:, 0] -= self._lon + 360 * turns[owner]
        return np.asarray(shapely.set_coordinates(polygons.copy(), lonlat * self._scale))

    def interior(self, polygons: np.ndarray, margin_m: float) -> BaseGeometry:
        """Join polygons, and leave out a margin along their edge."""
        inner = shapely.union_all(self.placed(polygons)).buffer(-margin_m)
        shapely.prepare(inner)
        return inner


def segment_features(lines: Lines, features: np.ndarray | None = None) -> np.ndarray:
    """Give the feature of each segment that `Overlay.index_of` indexes."""
    return lines.feature_of_path[lines.path[_starts(lines, features)]]


def _starts(lines: Lines, features: np.ndarray | None) -> np.ndarray:
    starts = np.flatnonzero(np.diff(lines.path) == 0)
    return starts if features is None else starts[features[lines.feature_of_path[lines.path[starts]]]]
