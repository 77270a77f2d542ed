"""Reads a network from a GIS layer of lines."""

import geopandas as gpd
import numpy as np

from ....solvers.common.kernel import Floats
from ...model.lines import Lines
from ...model.networks import DrawnNetwork
from ...support.errors import InputError
from ...support.geodesy import metres_between
from ...support.report import Report
from ..gis.vector import in_lonlat
from ..lines import lines_of_layer
from ..prices import column_numbers
from ..tables.table import Table
from ..tables.words import text_of

START_HEADING = "u|from|node1|nodea"
END_HEADING = "v|to|node2|nodeb"
_TRUE_KM_PER_M = 1e-3


def network_of_layer(layer: gpd.GeoDataFrame, source: str, report: Report) -> DrawnNetwork:
    """Read the lines and, where the layer has them, the columns u, v and km."""
    lines = lines_of_layer(in_lonlat(layer, None, source, None), source, report)
    if not len(lines.path):
        raise InputError(f"{source} has no lines. Give a network with at least one link.")
    table = Table(lines.features, source)
    return DrawnNetwork(
        source, lines, _km_per_m(lines, table), _names(table, START_HEADING), _names(table, END_HEADING)
    )


def _km_per_m(lines: Lines, table: Table) -> Floats:
    """Divide each feature's stated length by its drawn one."""
    feature_count = len(lines.features)
    column = table.column("km|lengthkm")
    if column is None:
        return np.full(feature_count, _TRUE_KM_PER_M)
    steps = np.flatnonzero(np.diff(lines.path) == 0)
    step_m = metres_between(lines.lonlat[steps], lines.lonlat[steps + 1])
    drawn_m = np.bincount(lines.feature_of_path[lines.path[steps]], step_m, feature_count)
    return np.nan_to_num(column_numbers(column, table.source) / drawn_m.clip(1e-9), nan=_TRUE_KM_PER_M)


def _names(table: Table, heading: str) -> list[str]:
    column = table.column(heading)
    return [""] * len(table.cells) if column is None else [text_of(cell) for cell in column]
