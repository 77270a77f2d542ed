"""Reads an Open Fibre Data Standard package as a layer of nodes and one of spans."""

import json
import re
from pathlib import Path
from typing import Any

import geopandas as gpd
import shapely

from ...model.ofds import network_id
from ...support.errors import InputError, counted
from ...support.text import read_text
from ..formats import head_of
from ..limits import limit_size
from .reading import Layer, Reading

_PRICES = ("lease_per_m", "lease_per_m_year")
_OF_A_SPAN = ("id", "name", "status", "transmissionMedium", "darkFibre", "fibreCount", "strands", *_PRICES)
_OF_A_NODE = ("id", "name", "status", "accessPoint")
_HOUSED = {"repeaterSite", "exchange", "dataCentre", "building"}
_OUR_KIND = re.compile(r"(?:Trench of kind|Strands to) (\w+)")

Record = dict[str, Any]


def is_package(path: Path) -> bool:
    head = head_of(path) if path.is_file() else ""
    return head.lstrip().startswith("{") and '"networks"' in head and '"FeatureCollection"' not in head


def package_layers(path: Path, shown: Path, reading: Reading) -> list[Layer]:
    """Offer the nodes and the spans of all the networks."""
    limit_size(path, is_text=True)
    nodes = []
    spans = []
    try:
        for network in json.loads(read_text(path, reading.report.warn))["networks"]:
            # A design of ours, while it is unedited, stands whole for what is built, as its other files do.
            is_whole = reading.takes_designs_whole and network.get("id") == network_id(network)
            whole = {"status": None} if is_whole else {}
            places = {node.get("id"): _shape(node.get("location")) for node in network.get("nodes") or ()}
            nodes += [_node(node) | whole for node in network.get("nodes") or ()]
            spans += [_span(span, places) | whole for span in network.get("spans") or ()]
    except (ValueError, LookupError, TypeError, AttributeError, shapely.errors.ShapelyError) as error:
        raise InputError(f"{shown} is not a whole OFDS package ({error}). Validate it, or download it again.") from None
    if not (nodes or spans):
        raise InputError(f"{shown} has no nodes and no spans. Give a package that holds them itself, or their GeoJSON.")

    def read_spans() -> gpd.GeoDataFrame:
        if straight := sum(span["is_straight"] for span in spans):
            count = counted(straight, "span")
            reading.report.warn(f"{shown.name}: {count} without a route, taken as straight between its nodes.")
        return gpd.GeoDataFrame(spans, crs=4326)

    offers = (
        (nodes, Layer("nodes", "Point", lambda: gpd.GeoDataFrame(nodes, crs=4326))),
        (spans, Layer("spans", "LineString", read_spans)),
    )
    return [layer for rows, layer in offers if rows]


def _node(node: Record) -> Record:
    structure = (node.get("supportingInfrastructure") or {}).get("type")
    is_housed = node.get("power") is True or not _HOUSED.isdisjoint([*(node.get("type") or ()), structure])
    place = _shape(node.get("location"))
    return {key: node.get(key) for key in _OF_A_NODE} | {"is_housed": is_housed, "geometry": place}


def _span(span: Record, places: Record) -> Record:
    ends = [places.get(span.get(end, "")) for end in ("start", "end")]
    is_straight = not span.get("route") and all(ends)
    line = shapely.LineString(shapely.get_coordinates(ends)) if is_straight else _shape(span.get("route"))
    notes = (str((span.get(key) or {}).get("description")) for key in ("supportingInfrastructure", "capacityDetails"))
    kind = next((found[1] for found in map(_OUR_KIND.match, notes) if found), None)
    return {key: span.get(key) for key in _OF_A_SPAN} | {"kind": kind, "is_straight": is_straight, "geometry": line}


def _shape(geometry: Record | None) -> shapely.Geometry | None:
    return shapely.force_2d(shapely.geometry.shape(geometry)) if geometry else None
