"""The planner's own geography that a design is measured against: named areas, and lines that it may cross."""

from typing import NamedTuple

import numpy as np
import shapely


class NamedShapes(NamedTuple):
    shapes: np.ndarray  # single polygons, or single lines
    names: list[str]  # by shape; the parts of one feature have the same

    def near(self, longitude: float) -> np.ndarray:
        """Give the shapes with longitudes that run on from this one, across the 180th meridian too."""
        return shapes_near(self.shapes, longitude)


class Overlays(NamedTuple):
    areas: NamedShapes | None
    crossings: NamedShapes | None


def shapes_near(shapes: np.ndarray, longitude: float) -> np.ndarray:
    """Move shapes by whole turns, so that they lie about a longitude."""
    lonlat, owner = shapely.get_coordinates(shapes, return_index=True)
    first = lonlat[np.searchsorted(owner, owner), 0]
    lonlat[:, 0] -= 360 * np.rint((lonlat[:, 0] - first) / 360) * (np.abs(lonlat[:, 0] - first) < 360)
    lonlat[:, 0] -= 360 * np.rint((first - longitude) / 360)
    return np.asarray(shapely.set_coordinates(shapes.copy(), lonlat))
