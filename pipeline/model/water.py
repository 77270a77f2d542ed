"""The sea, as far as it is known."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...solvers.common.kernel import Flags, Floats

_ERROR_DEGREES = 0.03  # how far a rough outline may be from the real shore
_DRY_DEGREES = 0.003  # the land around a road or a town that the outline missed
_INLET_DEGREES = 0.005  # half the width of the narrowest water that is believed beside such land


@dataclass(frozen=True)
class Sea:
    """Polygons in unwrapped longitude and latitude. The outline is rough, except around `surveyed` land."""

    water: BaseGeometry
    surveyed: BaseGeometry

    def holds(self, lonlat: Floats) -> Flags:
        """Tell, by point, whether the outline puts it in the sea."""
        shapely.prepare(self.water)
        return np.asarray(shapely.contains_xy(self.water, *lonlat.T))

    def without(self, lonlat: Floats) -> "Sea":
        """Move a rough shore out beyond roads or towns, which show that there is land."""
        cells = np.unique(np.round(lonlat[self.holds(lonlat)] / _DRY_DEGREES), axis=0)
        points = np.asarray(shapely.points(cells * _DRY_DEGREES))
        shapely.prepare(self.surveyed)
        points = points[~shapely.dwithin(self.surveyed, points, _ERROR_DEGREES / 3)]
        if not len(points):
            return self
        shore = self.water.boundary
        shapely.prepare(shore)
        to_shore = np.asarray(shapely.shortest_line(shore, points))
        spits = np.where(shapely.length(to_shore) <= _ERROR_DEGREES, to_shore, points)
        land = shapely.union_all(shapely.buffer(spits, _DRY_DEGREES, quad_segs=2))
        water = shapely.difference(self.water, land)
        return replace(self, water=shapely.difference(water, _inlets(water, land)))


def _inlets(water: BaseGeometry, land: BaseGeometry) -> BaseGeometry:
    """Find the slivers of water that are left between new land and the shore."""
    around = shapely.intersection(water, land.buffer(_ERROR_DEGREES, quad_segs=2))
    wide = around.buffer(-_INLET_DEGREES, quad_segs=2).buffer(1.1 * _INLET_DEGREES, join_style="mitre")
    return shapely.intersection(shapely.difference(around, wide), land.buffer(_ERROR_DEGREES / 2, quad_segs=2))
