"""Finds where trenches are dug across the lines of output.crossings."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from ....solvers.common.kernel import Floats
from ...model.finished import Finished
from ...model.overlays import NamedShapes, shapes_near
from ...support.geodesy import DECIMALS, metres_along, point_along
from ..values import rows_of
from ..waypoints import waypoint_text, waypoints_in


class Crossing(NamedTuple):
    section: str
    trench: str
    metres: float  # from the start of the trench's line
    name: str
    latitude: float
    longitude: float


def with_crossings(design: Finished, lines: NamedShapes | None) -> Finished:
    """Give each trench its `crossings`. A lease, or a trench that is built already, has none."""
    if lines is None:
        return design
    longitude = design.hub_communities.geometry.x.iloc[0]
    trenches = shapes_near(design.trenches.geometry.to_numpy(), longitude)
    is_dug = [row["kind"] != "lease" and row.get("status") != "built" for row in rows_of(design.trenches)]
    found: dict[int, list[tuple[float, str]]] = defaultdict(list)
    for row, point, name in lines.crossed_by(np.where(is_dug, trenches, np.array(None)), longitude):
        found[row].append((_metres_to(point, trenches.item(row)), name))
    column = [waypoint_text(sorted(found[row])) for row in range(len(trenches))]
    return design.with_columns("trenches", {"crossings": pd.array(column, str)})


def crossings_of(design: Finished) -> list[Crossing]:
    """List the crossings of a design."""
    crossings = []
    for trench, line in zip(rows_of(design.trenches), design.trenches.geometry, strict=True):
        for metres, name in waypoints_in(trench.get("crossings")):
            longitude, latitude = point_along(shapely.get_coordinates(line), metres).round(DECIMALS - 1).tolist()
            crossings.append(Crossing(trench["section"], trench["id"], metres, name, latitude, longitude))
    return crossings


def _metres_to(point: Floats, trench: shapely.LineString) -> float:
    points = shapely.get_coordinates(trench)
    degrees = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
    return float(np.interp(trench.project(shapely.Point(point)), degrees, metres_along(points)))
