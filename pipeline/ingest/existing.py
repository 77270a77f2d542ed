"""Reads the shelters that stand already."""

from pathlib import Path

import numpy as np

from ...solvers.common.kernel import Floats
from ..support.errors import counted
from ..support.report import Report
from .gis.places import read_places
from .gis.reading import Reading
from .tables.axes import has_positions
from .tables.positions import layer_positions, locate_rows
from .tables.read import TABLE_SUFFIXES, read_table


def read_shelters(path: Path, crs: str | None, report: Report) -> Floats:
    """Read the longitude and latitude of each shelter."""
    if path.name.lower().endswith(TABLE_SUFFIXES):
        lonlat = locate_rows(read_table(path, None, has_positions, "lat and lon", report), crs, report).lonlat
    else:
        lonlat = layer_positions(read_places(path, Reading(report)), crs, str(path), report)
    located = np.isfinite(lonlat[:, 0])
    if not located.all():
        report.warn(f"{path.name}: left out {counted(int((~located).sum()), 'shelter')} without coordinates.")
    return lonlat[located]
