"""The planner's own geography that a design is measured against: named areas, and lines that it may cross."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...solvers.common.graph import components
from ...solvers.common.kernel import Floats
from ..support.geodesy import in_space

_ONE_CROSSING_M = 30  # takes in the tracks of one railway


class Meeting(NamedTuple):
    trench: int
    point: Floats
    name: str


class NamedShapes(NamedTuple):
    shapes: np.ndarray  # single polygons, or single lines
    names: list[str]  # by shape; the parts of one feature have the same

    def near(self, longitude: float) -> np.ndarray:
        """Give the shapes with longitudes that run on from this one, across the 180th meridian too."""
        return shapes_near(self.shapes, longitude)

    def crossed_by(self, trenches: np.ndarray, longitude: float, *, each_alone: bool = False) -> list[Meeting]:
        """List where trenches about a longitude meet these lines. Places of one name that are close are one.

        Taking `each_alone` finds no fewer for any set of them than taking that set together.
        """
        lines = self.near(longitude).tolist()
        meetings = [
            Meeting(trench, point, self.names[line])
            for trench, line in sorted(shapely.STRtree(lines).query(trenches, "intersects").T.tolist())
            for point in _common_points(trenches.item(trench), lines[line])
        ]
        points = np.reshape([meeting.point for meeting in meetings], (-1, 2))
        keys = [(meeting.name, meeting.trench * each_alone) for meeting in meetings]
        close = [
            pair for pair in KDTree(in_space(points)).query_pairs(_ONE_CROSSING_M) if keys[pair[0]] == keys[pair[1]]
        ]
        group = components(len(meetings), np.array(close, np.int64).reshape(-1, 2))
        return [meetings[first] for first in np.sort(np.unique(group, return_index=True)[1])]


class Overlays(NamedTuple):
    areas: NamedShapes | None
    crossings: NamedShapes | None


def shapes_near(shapes: np.ndarray, longitude: float) -> np.ndarray:
    """Move shapes by whole turns, so that they lie about a longitude. A line takes the short way between its points."""
    lonlat, owner = shapely.get_coordinates(shapes, return_index=True)
    is_along_line = (np.diff(owner, prepend=-1) == 0) & (shapely.get_dimensions(shapes)[owner] == 1)
    lonlat[:, 0] -= 360 * (np.rint(np.diff(lonlat[:, 0], prepend=0) / 360) * is_along_line).cumsum()
    middle = np.bincount(owner, lonlat[:, 0]) / np.bincount(owner).clip(1)
    lonlat[:, 0] -= 360 * np.rint((middle - longitude) / 360)[owner]
    return np.asarray(shapely.set_coordinates(shapes.copy(), lonlat))


def _common_points(one: shapely.LineString, other: shapely.LineString) -> list[Floats]:
    """List where two lines meet. A stretch that they have in common counts once."""
    parts = shapely.get_parts(shapely.intersection(one, other))
    is_point = shapely.get_dimensions(parts) == 0
    stretches = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts[~is_point])))
    return [shapely.get_coordinates(part)[0] for part in (*parts[is_point], *stretches) if not part.is_empty]
