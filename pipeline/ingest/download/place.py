"""Downloads the roads and the communities of a named area from OpenStreetMap."""

import re
from collections.abc import Collection

import numpy as np
import osmnx
import pandas as pd
import shapely
from pyproj import Geod

from ....solvers.common.cache import user_cache
from ...support.errors import InputError
from ...support.report import Report
from ..osm.outlines import PLACES, places_of_elements
from ..osm.overpass import Elements
from .cache import keep, recall
from .servers import EXTRACT, geocode, query_overpass, url_of

MOST_KM2 = 50_000
MOST_TILES = 100
MOST_ELEMENTS = 3_000_000
_TILE_DEGREES = 0.5
_MARGIN_DEGREES = 0.01  # roads run along borders, and step over them


def download_roads(place: str, highways: Collection[str], report: Report) -> Elements:
    """Download the ways that reach into the area or its margin, and their nodes."""
    name, outline = _find(place, report)
    report.note(f'"{place}" matched {name}: {_km2(outline):,.0f} km²')
    area = _with_margin(outline)
    classes = "|".join(sorted(re.sub(r"\W", ".", highway) for highway in highways))
    queries = [f'(way["highway"~"^({classes})$"]{tile};>;);out;' for tile in _tiles(name, outline)]
    elements = _download("roads", name, queries, report)
    nodes = [node for node in elements if node.get("type") == "node" and node.keys() >= {"id", "lon", "lat"}]
    is_inside = shapely.intersects_xy(area, [node["lon"] for node in nodes], [node["lat"] for node in nodes])
    inside = {node["id"] for node, flag in zip(nodes, is_inside, strict=True) if flag}
    ways = [way for way in elements if way.get("type") == "way" and not inside.isdisjoint(way.get("nodes", ()))]
    if not ways:
        raise InputError(
            f'OpenStreetMap gave no roads in {name}. If that is the right place, add "track" to roads.highways, '
            f"or {EXTRACT}."
        )
    return nodes + ways


def download_places(place: str, report: Report) -> pd.DataFrame:
    """Download the tags and the lon and lat of each city, town and village in the area."""
    name, outline = _find(place, report)
    parts = "".join(f'nwr["place"~"^({"|".join(PLACES)})$"]{tile};' for tile in _tiles(name, outline))
    places = places_of_elements(_download("communities", name, [f"({parts});out geom;"], report), name, report)
    return places if places.empty else places.loc[shapely.intersects_xy(outline, places["lon"], places["lat"])]


def _find(place: str, report: Report) -> tuple[str, shapely.Geometry]:
    """Find the full name and the outline, without the holes that a county has for the towns within it."""
    if not place:
        raise InputError('--place (roads.place) is empty. Name an area, as "Red Deer County, Alberta".')
    key = f"{url_of('Nominatim')} {place}"
    if not (match := osmnx.settings.use_cache and recall(key)):
        report.note(f'Asking Nominatim where "{place}" is')
        match = geocode(place, report)
        if osmnx.settings.use_cache:
            keep(key, match, report)
    rings = shapely.get_exterior_ring(shapely.get_parts(shapely.from_wkt(match["outline"])))
    return match["name"], shapely.union_all(shapely.make_valid(shapely.polygons(rings)))


def _km2(outline: shapely.Geometry) -> float:
    return sum(abs(Geod(ellps="WGS84").geometry_area_perimeter(part)[0]) for part in shapely.get_parts(outline)) / 1e6


def _with_margin(outline: shapely.Geometry) -> shapely.Geometry:
    area = shapely.buffer(shapely.simplify(outline, _MARGIN_DEGREES / 10), _MARGIN_DEGREES, quad_segs=2)
    return shapely.intersection(area, shapely.box(-180, -90, 180, 90))


def _tiles(name: str, outline: shapely.Geometry) -> list[str]:
    """Make Overpass filters that cover the area, each small enough for one request."""
    too_large = InputError(
        f"{name} is too large to download: {_km2(outline):,.0f} km², and the limit is {MOST_KM2:,} km² in "
        f"{MOST_TILES} requests. Name a smaller place, or {EXTRACT}."
    )
    if _km2(outline) > MOST_KM2:
        raise too_large
    area = _with_margin(outline)
    west, south, east, north = shapely.bounds(area)
    x, y = (
        axis.ravel()
        for axis in np.meshgrid(np.arange(west, east, _TILE_DEGREES), np.arange(south, north, _TILE_DEGREES))
    )
    boxes = np.asarray(shapely.box(x, y, x + _TILE_DEGREES, y + _TILE_DEGREES))
    hulls = shapely.convex_hull(shapely.intersection(boxes[shapely.intersects(area, boxes)], area))
    hulls = hulls[shapely.area(hulls) > 0]
    if len(hulls) > MOST_TILES:
        raise too_large
    corners = (" ".join(f"{lat:.6f} {lon:.6f}" for lon, lat in shapely.get_coordinates(hull)) for hull in hulls)
    return [f'(poly:"{text}")' for text in corners]


def _download(what: str, name: str, queries: list[str], report: Report) -> Elements:
    """Run queries. Each reply is kept as it comes, so that another run goes on from there; but not if all are empty."""
    elements = []
    unkept = {}
    recalled = 0
    for number, query in enumerate(queries, 1):
        key = f"{url_of('Overpass')} {osmnx.settings.overpass_settings} {query}"
        reply = recall(key) if osmnx.settings.use_cache else None
        recalled += reply is not None
        if reply is None:
            report.note(f"Waiting for Overpass to send the {what}, part {number} of {len(queries)}")
            reply = unkept[key] = query_overpass(query, report)
        elements += reply
        if len(elements) > MOST_ELEMENTS:
            raise InputError(f"{name} has too many {what} to download. Name a smaller place, or {EXTRACT}.")
        while elements and unkept and osmnx.settings.use_cache:
            keep(*unkept.popitem(), report)
    if recalled:
        report.note(f"Used an earlier download of the {what}. For a fresh one, delete {user_cache()}")
    return elements
