"""Finds what two designs share on the ground, and what only one of them builds."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...solvers.common.graph import flags_at
from ..export.topology import nearest_communities
from ..export.values import Row, rows_of
from ..model.finished import Finished
from ..support.geodesy import flatten, metres_between, unwrapped

_COLUMNS = ("layer", "built_by", "name", "place", "length_m", "cost", "people", "hub", "geometry")
_SHELTER_COSTS = ("cost", "equipment_cost", "port_cost", "mux_cost", "amplifier_cost")
_SAME_LINE_M = 3
_SAME_SITE_M = 10
_STEP_DEGREES = 0.002

Centre = tuple[float, float]


def compared_features(first: Finished, second: Finished, centre: Centre) -> gpd.GeoDataFrame:
    """List the trenches, radio links, shelters and served communities, with `built_by` as A, B or both."""
    of_first, of_second = _features(first), _features(second)
    rows = []
    for layer in of_first:
        rows += _parts(of_first[layer], of_second[layer], "A", centre)
        rows += [row for row in _parts(of_second[layer], of_first[layer], "B", centre) if row["built_by"] == "B"]
    return gpd.GeoDataFrame(pd.DataFrame(rows, columns=pd.Index(_COLUMNS)), crs=4326)


def flat(shapes: np.ndarray | shapely.Geometry, centre: Centre) -> np.ndarray:
    """Place shapes in the flat view."""
    return np.asarray(shapely.transform(shapes, lambda lonlat: flatten(unwrapped(lonlat, centre[0]), centre)))


def _features(design: Finished) -> dict[str, list[Row]]:
    """Give each feature its place in words, and the cost of all that is in it."""
    names = dict(zip(design.communities["id"], design.communities["name"], strict=True))
    cable_per_m = Counter[str]()
    for cable in rows_of(design.cables):
        cable_per_m.update(dict.fromkeys(cable["trenches"].split(";"), cable["cost"] / (cable["length_m"] or 1)))
    near = iter(nearest_communities(design, shapely.get_coordinates(design.shelters.geometry.to_numpy())))
    describers = {
        "trenches": lambda row: {
            "place": row["section"],
            "cost": row["cost"] + cable_per_m[row["id"]] * row["length_m"],
        },
        "radio": lambda row: {"place": f"Radio to {names[row['from']]}", "cost": row["cost"]},
        "shelters": lambda row: {
            "place": f"Near {next(near).name}",
            "cost": sum(row.get(key) or 0 for key in _SHELTER_COSTS),
        },
        "communities": lambda row: {"place": row["name"], "people": row["population"] or 0, "hub": row["hub"]},
    }
    features = {}
    for layer, describe in describers.items():
        frame = design.served if layer == "communities" else getattr(design, layer)
        shapes = frame.geometry.to_numpy()
        features[layer] = [
            {"layer": layer, "name": row.get("name", row["id"]), "length_m": round(row.get("length_m", 0.0), 1)}
            | {"cost": 0.0, "people": 0, "hub": False, "geometry": shape, "wkb": wkb}
            | describe(row)
            for row, shape, wkb in zip(rows_of(frame), shapes, shapely.to_wkb(shapes), strict=True)
        ]
    return features


def _parts(own: list[Row], other: list[Row], side: str, centre: Centre) -> Iterator[Row]:
    """Cut each feature where it joins or leaves the other design's. Most are the same in both, and need no cutting."""
    twins = {row["wkb"]: row for row in other}
    own_shapes = {row["wkb"] for row in own}
    rest = [_in_steps(row["geometry"]) for key, row in twins.items() if key not in own_shapes]
    index = shapely.STRtree(flat(np.array(rest, object), centre))
    shapely.prepare(index.geometries.copy())  # the lines themselves, through an array that can be written to
    for row in own:
        shape = row["geometry"]
        if twin := twins.get(row["wkb"]):
            yield _rounded(row, built_by="both", hub=row["hub"] or twin["hub"])
        elif isinstance(shape, shapely.Point):
            is_shared = index.query(flat(shape, centre), "dwithin", _SAME_SITE_M).size
            yield _rounded(row, built_by="both" if is_shared else side)
        else:
            yield from _runs(row, index, side, centre)


def _runs(row: Row, other: shapely.STRtree, side: str, centre: Centre) -> Iterator[Row]:
    points = shapely.get_coordinates(_in_steps(row["geometry"]))
    xy = flatten(unwrapped((points[:-1] + points[1:]) / 2, centre[0]), centre)
    middles = np.asarray(shapely.points(xy))
    middle, line = other.query(shapely.box(*(xy - _SAME_LINE_M).T, *(xy + _SAME_LINE_M).T))
    is_shared = flags_at(len(middles), middle[shapely.dwithin(other.geometries[line], middles[middle], _SAME_LINE_M)])
    metres = metres_between(points[:-1], points[1:])
    for run in np.split(np.arange(len(middles)), np.flatnonzero(np.diff(is_shared)) + 1):
        yield _rounded(
            row,
            built_by="both" if is_shared[run[0]] else side,
            geometry=shapely.LineString(points[run[0] : run[-1] + 2].round(7)),
            length_m=round(metres[run].sum(), 1),
            cost=row["cost"] * (metres[run].sum() / metres.sum() if metres.any() else 1),
        )


def _rounded(row: Row, **changes: Any) -> Row:
    row = row | changes
    return row | {"cost": round(row["cost"], 2)}


def _in_steps(shape: shapely.Geometry) -> shapely.Geometry:
    """Give a line points so close together that it keeps its course in the flat view, even over the 180th meridian."""
    whole = shapely.transform(shape, lambda lonlat: unwrapped(lonlat, lonlat[0, 0]))
    return shapely.segmentize(whole, _STEP_DEGREES) if shapely.length(whole) else whole
