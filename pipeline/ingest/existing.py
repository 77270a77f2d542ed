"""Reads what stands already: fibre to lease, and shelters."""

from pathlib import Path

import numpy as np

from ...solvers.common.kernel import Floats
from ..model.lines import Lines
from ..support.errors import counted
from ..support.report import Report
from .gis.vector import LINES, POINTS, POLYGONS, in_lonlat, read_layer
from .lines import lines_of_layer
from .tables.axes import has_positions
from .tables.positions import layer_positions, locate_rows
from .tables.read import TABLE_SUFFIXES, read_table


def read_fibre(path: Path, layer_name: str | None, crs: str | None, report: Report) -> Lines:
    layer = in_lonlat(read_layer(path, layer_name, (LINES,), "existing"), crs, str(path), "existing")
    return lines_of_layer(layer, str(path), report)


def read_shelters(path: Path, crs: str | None, report: Report) -> Floats:
    """Read the longitude and latitude of each shelter."""
    if path.name.lower().endswith(TABLE_SUFFIXES):
        lonlat = locate_rows(read_table(path, None, has_positions, "lat and lon", report), crs, report).lonlat
    else:
        lonlat = layer_positions(read_layer(path, None, (POINTS, POLYGONS), None), crs, str(path), report)
    located = np.isfinite(lonlat[:, 0])
    if not located.all():
        report.warn(f"{path.name}: left out {counted(int((~located).sum()), 'shelter')} without coordinates.")
    return lonlat[located]
