"""Finds the cities, towns and villages among OpenStreetMap's elements, be they nodes, areas or relations."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from ...support.errors import counted, some_of
from ...support.report import Report
from ..doubles import originals_of
from ..tables.positions import centres_of
from .overpass import Elements, points_of_way, well_formed

PLACES = ("city", "town", "village")
_ORDER = ("node", "way", "relation")

_Element = dict[str, Any]
_Index = dict[tuple[str, int], _Element]


def places_of_elements(elements: Elements, name: str, report: Report) -> pd.DataFrame:
    """Give the tags and the lon and lat of each place, once, by a label such as "way 7"."""
    with well_formed(name):
        index: _Index = {}
        for element in elements:  # a reply may list one twice, with its tags and without
            key = (element["type"], element["id"])
            index[key] = index.get(key, {}) | {field: value for field, value in element.items() if value or value == 0}
        keys = [key for key, element in index.items() if key[0] in _ORDER and _tags(element).get("place") in PLACES]
        keys.sort(key=lambda key: (_ORDER.index(key[0]), key[1]))
        nodes = {number: element for (kind, number), element in index.items() if kind == "node" and "lat" in element}
        shapes = np.array([_shape(index[key], index, nodes) for key in keys], object)
        original = _originals([index[key] for key in keys], shapes)
    tags = [dict(_tags(index[key])) for key in keys]
    for double, kept in enumerate(original):
        tags[kept] = tags[double] | tags[kept]  # often only the outline has the population
    is_own = original == np.arange(len(keys))
    is_lost = is_own & shapely.is_missing(shapes)
    if is_lost.any():
        names = some_of(tags[lost].get("name", "(no name)") for lost in np.flatnonzero(is_lost))
        report.warn(f"{name}: left out {counted(int(is_lost.sum()), 'place')} whose outline is not in it: {names}.")
    lon, lat = centres_of(shapes).T
    places = pd.DataFrame(tags, pd.Index([f"{kind} {number}" for kind, number in keys]), dtype=object)
    return places.assign(lon=lon, lat=lat).loc[is_own & ~is_lost]


def _tags(element: _Element) -> dict[str, str]:
    return element.get("tags") or {}


def _originals(places: Elements, shapes: np.ndarray) -> np.ndarray:
    """Give, for each place, the one that it doubles, or else itself. A relation may name its own node."""
    names = [[text for key, text in _tags(place).items() if _is_name(key)] for place in places]
    original = originals_of(names, shapes)
    position_of = {place["id"]: position for position, place in enumerate(places) if place["type"] == "node"}
    for position, place in enumerate(places):
        for member in place.get("members", ()):
            if member["type"] == "node" and member["ref"] in position_of and original[position] == position:
                original[position] = position_of[member["ref"]]
    return original


def _is_name(key: str) -> bool:
    return key in ("name", "official_name", "alt_name", "int_name", "wikidata") or key.startswith("name:")


def _shape(element: _Element, index: _Index, nodes: dict[int, _Element]) -> shapely.Geometry | None:
    if element["type"] == "node":
        return _point(element)
    members = [index.get((member["type"], member["ref"]), {}) | member for member in element.get("members", ())]
    ways = [member for member in members if member["type"] == "way"] if members else [element]
    paths = [
        [(float(point["lon"]), float(point["lat"])) for point in points_of_way(way, nodes) if point] for way in ways
    ]
    lines = [shapely.LineString(path) for path in paths if len(path) > 1]
    if not lines:  # as from `out center`, or a relation of nodes
        return next(filter(None, map(_point, [element.get("center", {}), *members])), None)
    area = shapely.build_area(shapely.union_all(lines))
    # The edge of an extract may have cut the outline open.
    return shapely.convex_hull(shapely.MultiLineString(lines)) if area.is_empty else area


def _point(element: _Element) -> shapely.Point | None:
    return shapely.Point(float(element["lon"]), float(element["lat"])) if "lat" in element else None
