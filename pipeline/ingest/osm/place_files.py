"""Reads the places of an OpenStreetMap file, as the elements that Overpass would give for them."""

from pathlib import Path
from types import SimpleNamespace
from typing import Any

import osmium
import osmium.filter
import osmium.osm

from ..limits import limit_size
from .libosmium import OsmFile, opened
from .outlines import PLACES
from .overpass import Elements, special_xml_elements

_TYPES = {"n": "node", "w": "way", "r": "relation"}


def place_elements(path: Path) -> Elements:
    """Read each city, town and village, and the ways that outline them."""
    limit_size(path)
    if (elements := special_xml_elements(path)) is not None:
        return elements
    places = []

    def keep_node(node: osmium.osm.Node) -> None:
        if node.location.valid():
            places.append({**_element("node", node), "lon": node.lon, "lat": node.lat})

    def keep_way(way: osmium.osm.Way) -> None:
        places.append(_element("way", way))

    def keep_relation(relation: osmium.osm.Relation) -> None:
        members = [{"type": _TYPES[member.type], "ref": member.ref, "role": member.role} for member in relation.members]
        places.append({**_element("relation", relation), "members": members})

    with opened(path) as file:
        is_place = osmium.filter.TagFilter(*(("place", place) for place in PLACES))
        file.apply(osmium.osm.ALL, is_place, SimpleNamespace(node=keep_node, way=keep_way, relation=keep_relation))
        parts = [*places, *(member for place in places for member in place.get("members", ()))]
        way_ids = {part.get("ref", part.get("id")) for part in parts if part["type"] == "way"}
        return places + (_located_ways(file, way_ids) if way_ids else [])


def _element(kind: str, item: osmium.osm.OSMObject) -> dict[str, Any]:
    return {"type": kind, "id": item.id, "tags": dict(item.tags)}


def _located_ways(file: OsmFile, way_ids: set[int]) -> Elements:
    """Read ways with their points, and the nodes that an editor has added, which libosmium's index does not hold."""
    elements = []

    def keep_way(way: osmium.osm.Way) -> None:
        if way.id in way_ids:
            points = [{"lon": node.lon, "lat": node.lat} if node.location.valid() else None for node in way.nodes]
            elements.append({**_element("way", way), "nodes": [node.ref for node in way.nodes], "geometry": points})

    def keep_new_node(node: osmium.osm.Node) -> None:
        if node.id < 0:
            elements.append({**_element("node", node), "lon": node.lon, "lat": node.lat})

    filters = [osmium.filter.IdFilter(way_ids)] if min(way_ids) > 0 else []
    file.apply(osmium.osm.WAY, *filters, file.locations(), SimpleNamespace(way=keep_way))
    if any(node < 0 for way in elements for node in way["nodes"]):
        file.apply(osmium.osm.NODE, SimpleNamespace(node=keep_new_node))
    return elements
