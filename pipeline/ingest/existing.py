"""Reads what stands already: fibre to lease, and shelters."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...solvers.common.kernel import Floats
from ..model.lines import Lines
from ..support.errors import counted
from ..support.report import Report
from .gis.vector import LINES, POINTS, POLYGONS, in_lonlat, read_layer, simple_parts
from .lines import without_missing_points
from .tables.positions import has_positions, layer_positions, table_positions
from .tables.table import TABLE_SUFFIXES, read_table


def read_fibre(path: Path, layer_name: str | None, crs: str | None, report: Report) -> Lines:
    layer = in_lonlat(read_layer(path, layer_name, (LINES,), "existing"), crs, str(path), "existing")
    return lines_of_layer(layer, str(path), report)


def lines_of_layer(layer: gpd.GeoDataFrame, source: str, report: Report) -> Lines:
    """The layer must be in longitude and latitude."""
    parts, owner = simple_parts(layer.geometry.to_numpy())
    is_line = shapely.get_dimensions(parts) == LINES
    if skipped := len(layer) - len(np.unique(owner[is_line])):
        report.warn(f"{source}: left out {counted(skipped, 'feature')} with no line in it.")
    lonlat, part = shapely.get_coordinates(parts[is_line], return_index=True)
    features = pd.DataFrame(layer.drop(columns=layer.geometry.name)).reset_index(drop=True)
    return without_missing_points(Lines(lonlat, part, owner[is_line], features), source, report)


def read_shelters(path: Path, crs: str | None, report: Report) -> Floats:
    """Their longitudes and latitudes."""
    if path.name.lower().endswith(TABLE_SUFFIXES):
        lonlat = table_positions(read_table(path, None, has_positions, "lat and lon", report), crs, report)[0]
    else:
        lonlat = layer_positions(read_layer(path, None, (POINTS, POLYGONS), None), crs, str(path), report)
    located = np.isfinite(lonlat[:, 0])
    if not located.all():
        report.warn(f"{path.name}: left out {counted(int((~located).sum()), 'shelter')} without coordinates.")
    return lonlat[located]
