"""Gathers the features that differ between two designs into changes, each in one place."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial.distance import cdist

from ...solvers.common.graph import components
from ..support.errors import some_of
from .features import Centre, flat

_ONE_CHANGE_M = 2000
_ONE_MOVE_M = 20_000


def list_changes(features: gpd.GeoDataFrame, centre: Centre) -> list[dict[str, Any]]:
    """List what each place gains from A to B, and the rows of its features. The largest change in cost is first."""
    differing = features.query("built_by != 'both'")
    if differing.empty:
        return []
    shapes = flat(differing.geometry.to_numpy(), centre)
    close = shapely.STRtree(shapes).query(shapes, "dwithin", _ONE_CHANGE_M).T
    group = components(len(shapes), np.ascontiguousarray(np.vstack((close, _moved_shelters(differing, shapes)))))
    changes = [_change(members) for _, members in pd.DataFrame(differing).groupby(group)]
    return sorted(changes, key=lambda change: (-abs(change["cost"]), -abs(change["people"])))


def _moved_shelters(differing: pd.DataFrame, shapes: np.ndarray) -> np.ndarray:
    """Pair each shelter that only A has with the nearest that only B has, if that is close and no other is nearer."""
    old, new = (np.flatnonzero((differing["layer"] == "shelters") & (differing["built_by"] == side)) for side in "AB")
    if not (len(old) and len(new)):
        return np.zeros((0, 2), np.int64)
    metres = cdist(shapely.get_coordinates(shapes[old]), shapely.get_coordinates(shapes[new]))
    nearest = metres.argmin(axis=1)
    is_move = (metres.argmin(axis=0)[nearest] == np.arange(len(old))) & (metres.min(axis=1) <= _ONE_MOVE_M)
    return np.column_stack((old, new[nearest]))[is_move]


def _change(members: pd.DataFrame) -> dict[str, Any]:
    sign = np.where(members["built_by"] == "B", 1, -1)
    layer = members["layer"].to_numpy()
    trench_m = sign * members["length_m"].to_numpy() * (layer == "trenches")
    towns = members.query("layer == 'communities'").sort_values("people", ascending=False, kind="stable")
    longest = members["place"].to_numpy()[members["length_m"].to_numpy().argmax()]
    return {
        "place": some_of(dict.fromkeys(towns["place"]), 2) or longest,
        "cost": float(sign @ members["cost"].to_numpy()),
        "addedM": float(trench_m[trench_m > 0].sum()),
        "removedM": float(-trench_m[trench_m < 0].sum()),
        "people": float(sign @ members["people"].to_numpy()),
        "communities": int(sign @ (layer == "communities")),
        "shelters": int(sign @ (layer == "shelters")),
        "rows": members.index.tolist(),
    }
