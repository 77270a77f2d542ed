"""Reads the islands whose whole coastline an OpenStreetMap file holds."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import osmium.filter
import osmium.osm
import shapely

from ...support.errors import InputError
from .libosmium import OsmFile, opened


def read_islands(path: Path) -> list[shapely.Geometry]:
    """Close the coastline's ways into outlines. A coast that the extract has cut off gives none."""
    try:
        with opened(path) as file:
            lines = _coastline(file)
    except InputError:  # a file that only the reader of roads can mend
        return []
    merged = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines), directed=True))
    # OpenStreetMap keeps the land on a coastline's left.
    shores = merged[shapely.is_closed(merged) & shapely.is_ccw(merged)]
    islands = np.array([shapely.Polygon(shore.coords) for shore in shores], object)
    return list(np.asarray(shapely.make_valid(islands, method="structure", keep_collapsed=False)))


def _coastline(file: OsmFile) -> list[list[tuple[float, float]]]:
    ways = []
    lonlat = {}

    def keep_way(way: osmium.osm.Way) -> None:
        ways.append([node.ref for node in way.nodes])

    def keep_node(node: osmium.osm.Node) -> None:
        if node.location.valid():
            lonlat[node.id] = (node.lon, node.lat)

    file.apply(osmium.osm.WAY, osmium.filter.TagFilter(("natural", "coastline")), SimpleNamespace(way=keep_way))
    if wanted := {node for way in ways for node in way if node > 0}:
        file.apply(osmium.osm.NODE, osmium.filter.IdFilter(wanted), SimpleNamespace(node=keep_node))
    return [[lonlat[node] for node in way] for way in ways if len(way) > 1 and all(node in lonlat for node in way)]
