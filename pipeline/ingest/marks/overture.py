"""Rewrites the segments of Overture Maps with OpenStreetMap's tags, cut where a flag holds for only a part."""

from collections import defaultdict
from itertools import pairwise
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...support.geodesy import metres_between
from ..gis.nested import nested_cells

_FLAGS = {
    "is_bridge": ("bridge", "yes"),
    "is_tunnel": ("tunnel", "yes"),
    "is_under_construction": ("status", "under construction"),
    "is_abandoned": ("status", "abandoned"),
    "is_private": ("access", "private"),
}
_AT_A_VERTEX_M = 0.5


class _Stretch(NamedTuple):
    """A flag that holds between two shares of a segment's length."""

    flag: str
    start: float
    end: float


def is_overture(layer: gpd.GeoDataFrame) -> bool:
    if "class" not in layer:
        return False
    has_subtypes = "subtype" in layer and set(layer["subtype"].dropna().astype(str)) <= {"road", "rail", "water"}
    return has_subtypes or any(title in layer for title in ("connectors", "connector_ids", "road_flags"))


def has_connectors(layer: gpd.GeoDataFrame) -> bool:
    """Tell whether every line still has its connectors, and so meets others at shared vertices and nowhere else."""
    return any(title in layer and layer[title].notna().to_numpy().all() for title in ("connectors", "connector_ids"))


def with_osm_tags(layer: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Tag the segments of a layer in longitude and latitude, and drop its connectors. Parts keep their index."""
    layer = layer.loc[layer.geom_type != "Point"]
    subtype = layer["subtype"].astype(object) if "subtype" in layer else pd.Series("road", layer.index)
    classes = layer["class"].astype(object).mask(lambda cells: cells.isna() | (cells == "unknown"), "road")
    refs = np.full(len(layer), None)
    for position, routes in nested_cells(layer, "routes"):
        refs[position] = next((route.get("ref") for route in _records(routes)), None)
    tagged = layer.assign(
        highway=classes.mask(subtype.isin(["rail", "water"])),
        railway=subtype.map({"rail": "rail"}.get),
        route=subtype.map({"water": "ferry"}.get),
        ref=refs,
    )
    return _cut_at_flags(gpd.GeoDataFrame(tagged), _stretches(layer))


def _records(cell: Any) -> list[dict[str, Any]]:
    return [record for record in cell if isinstance(record, dict)] if isinstance(cell, list) else []


def _stretches(layer: gpd.GeoDataFrame) -> dict[int, list[_Stretch]]:
    stretches = defaultdict(list)
    for position, rules in nested_cells(layer, "road_flags"):
        for rule in _records(rules):
            for flag in _FLAGS.keys() & (rule.get("values") or ()):
                stretches[position].append(_Stretch(flag, *(rule.get("between") or (0, 1))))
    for position, rules in nested_cells(layer, "access_restrictions"):
        for rule in _records(rules):
            is_for_owners = "as_private" in ((rule.get("when") or {}).get("recognized") or ())
            if is_for_owners and not rule["when"].get("mode"):
                stretches[position].append(_Stretch("is_private", *(rule.get("between") or (0, 1))))
    return stretches


def _cut_at_flags(layer: gpd.GeoDataFrame, stretches: dict[int, list[_Stretch]]) -> gpd.GeoDataFrame:
    shapes = layer.geometry.to_numpy()
    parts = {position: _parts(shapes[position], flagged) for position, flagged in stretches.items()}
    counts = np.ones(len(layer), int)
    counts[list(parts)] = [len(pieces) for pieces in parts.values()]
    first = np.cumsum(counts) - counts
    owner = np.repeat(np.arange(len(layer)), counts)
    shapes = shapes[owner]
    tags = {key: np.full(len(owner), None) for key, _ in _FLAGS.values()}
    for position, pieces in parts.items():
        for row, (shape, flags) in enumerate(pieces, first[position]):
            shapes[row] = shape
            for key, value in map(_FLAGS.__getitem__, flags):
                tags[key][row] = value
    return layer.iloc[owner].assign(**tags).set_geometry(gpd.array.from_shapely(shapes, layer.crs))


def _parts(shape: Any, stretches: list[_Stretch]) -> list[tuple[Any, list[str]]]:
    """Cut a line wherever a stretch begins or ends, and give each part with its flags."""
    whole = [(shape, [stretch.flag for stretch in stretches if stretch.end - stretch.start > 0.5])]
    if all(stretch[1:] == (0, 1) for stretch in stretches) or shapely.get_num_geometries(shape) != 1:
        return whole
    lonlat = shapely.get_coordinates(shape)
    along = np.append(0, metres_between(lonlat[:-1], lonlat[1:]).cumsum())
    if not along[-1] > 0:
        return whole
    cuts = along[-1] * np.clip([0, 1, *(share for stretch in stretches for share in stretch[1:])], 0, 1)
    nearest = along[np.abs(along - cuts[:, None]).argmin(axis=1)]
    parts = []
    for start, end in pairwise(np.unique(np.where(np.abs(nearest - cuts) <= _AT_A_VERTEX_M, nearest, cuts))):
        places = [start, *along[(along > start) & (along < end)], end]
        line = shapely.LineString(np.column_stack([np.interp(places, along, axis) for axis in lonlat.T]))
        middle = (start + end) / 2 / along[-1]
        parts.append((line, [stretch.flag for stretch in stretches if stretch.start <= middle <= stretch.end]))
    return parts
