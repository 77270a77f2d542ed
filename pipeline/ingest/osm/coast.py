"""Reads the islands whose whole coastline an OpenStreetMap file holds."""

from pathlib import Path

import numpy as np
import osmium
import osmium.filter
import osmium.osm
import shapely

from .files import _file


def read_islands(path: Path) -> list[shapely.Geometry]:
    """Close the coastline's ways into outlines. A coast that the extract has cut off gives none."""
    coastline = osmium.filter.TagFilter(("natural", "coastline"))
    try:
        coast = osmium.FileProcessor(_file(path), osmium.osm.WAY).with_filter(coastline)
        ways = [[node.ref for node in way.nodes] for way in coast if isinstance(way, osmium.osm.Way)]
    except RuntimeError:  # a file that only the reader of roads can mend
        return []
    wanted = {node for way in ways for node in way if node > 0}
    if not wanted:
        return []
    nodes = osmium.FileProcessor(_file(path), osmium.osm.NODE).with_filter(osmium.filter.IdFilter(wanted))
    lonlat = {
        node.id: (node.lon, node.lat) for node in nodes if isinstance(node, osmium.osm.Node) and node.location.valid()
    }
    whole = [way for way in ways if len(way) > 1 and all(node in lonlat for node in way)]
    lines = shapely.MultiLineString([[lonlat[node] for node in way] for way in whole])
    merged = shapely.get_parts(shapely.line_merge(lines, directed=True))
    # OpenStreetMap keeps the land on a coastline's left.
    shores = merged[shapely.is_closed(merged) & shapely.is_ccw(merged)]
    islands = np.array([shapely.Polygon(shore.coords) for shore in shores], object)
    return list(np.asarray(shapely.make_valid(islands, method="structure", keep_collapsed=False)))
