"""The heights of the ground."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pyproj import Transformer
from scipy.ndimage import map_coordinates

from ...solvers.common.kernel import Floats


class Grid(NamedTuple):
    heights: np.ndarray  # in metres, and NaN in voids
    projection: Transformer  # from longitude and latitude
    to_cell: Floats  # the affine map from there to column and row


@dataclass(frozen=True)
class Terrain:
    grids: list[Grid]

    def heights_at(self, lonlat: Floats) -> Floats:
        """Interpolate the heights: NaN in voids and beyond the grids."""
        heights = np.full(len(lonlat), np.nan)
        for grid in self.grids:
            lacking = np.flatnonzero(np.isnan(heights))
            place = np.vstack((*grid.projection.transform(*lonlat[lacking].T), np.ones(len(lacking))))
            cell = (grid.to_cell @ place)[::-1]
            is_inside = ((cell >= 0) & (grid.heights.shape >= cell.T).T).all(axis=0)
            from_centres = cell[:, is_inside] - 0.5
            heights[lacking[is_inside]] = map_coordinates(grid.heights, from_centres, order=1, mode="nearest")
        return heights
