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
        starts = np.flatnonzero(np.diff(lines.path) == 0)
        if features is not None:
            starts = starts[features[lines.feature_of_path[lines.path[starts]]]]
        xy = self.flat(lines.lonlat)
        return shapely.STRtree(np.asarray(shapely.linestrings(np.stack((xy[starts], xy[starts + 1]), axis=1))))

    def nearest(self, index: shapely.STRtree, points: list[Point], within_m: float) -> np.ndarray:
        """Find what is near each point of a line and each middle between two; -1 where nothing is."""
        xy = self.flat(np.array([point[:2] for point in points]))
        probes = shapely.points(np.vstack((xy, (xy[1:] + xy[:-1]) / 2)))
        found = np.full(2 * len(xy) - 1, -1)
        probe, near = index.query(probes, "dwithin", within_m)
        found[probe] = near
        return found

    def interior(self, polygons: np.ndarray, margin_m: float) -> BaseGeometry:
        """Join polygons, and leave out a margin along their edge."""
        turns = np.rint((shapely.bounds(polygons)[:, ::2].mean(axis=1) - self._lon) / 360)
        placed = [
            shapely.transform(polygon, lambda lonlat, turn=turn: (lonlat - (self._lon + 360 * turn, 0)) * self._scale)
            for polygon, turn in zip(polygons, turns, strict=True)
        ]
        inner = shapely.union_all(placed).buffer(-margin_m)
        shapely.prepare(inner)
        return inner
