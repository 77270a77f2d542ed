"""Turns the features of a layer into lines, and breaks lines where a point is missing."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...solvers.common.kernel import Floats, Ints
from ..model.lines import Lines
from ..support.errors import InputError, counted
from ..support.report import Report
from .gis.vector import LINES, simple_parts
from .limits import limit_points

ATTRIBUTION = "© OpenStreetMap contributors (ODbL)"


def lines_of_layer(layer: gpd.GeoDataFrame, source: str, report: Report) -> Lines:
    """Take the lines of a layer that is in longitude and latitude. Its features keep their order, counted from 0."""
    parts, owner = simple_parts(layer.geometry.to_numpy())
    is_line = shapely.get_dimensions(parts) == LINES
    if skipped := len(layer) - len(np.unique(owner[is_line])):
        report.warn(f"{source}: left out {counted(skipped, 'feature')} with no line in it.")
    limit_points(shapely.get_num_coordinates(parts[is_line]).sum(), source)
    lonlat, path = shapely.get_coordinates(parts[is_line], return_index=True)
    features = pd.DataFrame(layer.drop(columns=layer.geometry.name)).reset_index(drop=True)
    return without_missing_points(Lines(lonlat, path, owner[is_line], features), source, report)


def without_missing_points(lines: Lines, name: str, report: Report) -> Lines:
    """Break each path where a point has no position, as at the edge of a clipped extract."""
    limit_points(len(lines.path), name)
    present = np.isfinite(lines.lonlat[:, 0]) & (np.abs(lines.lonlat[:, 1]) <= 90)
    if present.all():
        return lines
    feature = lines.feature_of_path[lines.path]
    starts = (np.diff(lines.path, prepend=-1) != 0) | ~present
    path = (np.cumsum(starts) - 1)[present]
    if not (np.diff(path) == 0).any():
        raise InputError(f"{name}: its roads' points have no positions. Save it again, with the nodes of its ways.")
    clipped = counted(len(np.unique(feature[~present])), "road")
    report.warn(f"{name}: points of {clipped} are missing or have no position; the parts between them were kept.")
    node_ids = None if lines.node_ids is None else lines.node_ids[present]
    return replace(lines, lonlat=lines.lonlat[present], path=path, feature_of_path=feature[starts], node_ids=node_ids)


def ids_by_position(lonlat: Floats) -> Ints:
    """Number points so that those at one position, and no others, share a number."""
    return np.unique(lonlat[:, 0] + 1j * lonlat[:, 1], return_inverse=True)[1]
