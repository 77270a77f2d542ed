"""Reads the polygons that clip the roads, bar digging or make it dearer."""

from pathlib import Path

import numpy as np
import shapely

from ..model.inputs import Polygons
from ..support.report import Quiet
from .gis.reading import Reading
from .gis.vector import POLYGONS, in_lonlat, read_layer, simple_parts
from .prices import column_numbers, find_column


def read_polygons(path: Path, default_factor: float | None = None) -> Polygons:
    """Read a file's polygons. With a `default_factor`, also read each one's own from the column "factor"."""
    layer = in_lonlat(read_layer(path, POLYGONS, Reading(Quiet())), None, str(path), None).reset_index(drop=True)
    factor = np.ones(len(layer))
    if default_factor is not None:
        column = find_column(layer, "factor")
        own = np.full(len(layer), np.nan) if column is None else column_numbers(column, str(path))
        factor = np.nan_to_num(own, nan=default_factor)
    parts, owner = simple_parts(shapely.make_valid(layer.geometry.to_numpy()))
    is_polygon = shapely.get_dimensions(parts) == POLYGONS
    return Polygons(path.name, parts[is_polygon], factor[owner[is_polygon]])
