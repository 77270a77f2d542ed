"""Roads as they were read."""

from dataclasses import replace

import numpy as np

from ..model.lines import Lines
from ..support.errors import InputError, counted
from ..support.report import Report
from .limits import limit_points

ATTRIBUTION = "© OpenStreetMap contributors (ODbL)"


def without_missing_points(lines: Lines, name: str, report: Report) -> Lines:
    """A path breaks where a point has no position, as at the edge of a clipped extract, and never jumps over it."""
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
