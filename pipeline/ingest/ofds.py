"""Reads the spans of an Open Fibre Data Standard package."""

import json
from pathlib import Path
from typing import Any

import geopandas as gpd
import shapely

from ..support.errors import InputError, counted
from ..support.report import Report
from ..support.text import read_text
from .formats import head_of
from .limits import limit_size


def read_package(path: Path, report: Report) -> gpd.GeoDataFrame | None:
    """Make a layer of the spans, or give None if the file is no package."""
    head = head_of(path) if path.is_file() else ""
    if not head.lstrip().startswith("{") or '"networks"' not in head or '"FeatureCollection"' in head:
        return None
    limit_size(path, is_text=True)
    try:
        networks = json.loads(read_text(path, report.warn))["networks"]
        spans = []
        for network in networks:
            locations = _locations(network)
            spans += [(span, _line(span, locations)) for span in network.get("spans") or ()]
    except (ValueError, LookupError, TypeError, AttributeError, shapely.errors.ShapelyError) as error:
        raise InputError(f"{path} is not a whole OFDS package ({error}). Validate it, or download it again.") from None
    if not spans:
        raise InputError(f"{path} has no spans. Give a package that holds them itself, or its spans as GeoJSON.")
    if straight := sum(line is not None and not span.get("route") for span, line in spans):
        report.warn(f"{path.name}: {counted(straight, 'span')} without a route, taken as straight between its nodes.")
    rows = [{key: span.get(key) for key in ("status", "fibreCount", "strands", "lease_per_m")} for span, _ in spans]
    return gpd.GeoDataFrame(rows, geometry=[line for _, line in spans], crs=4326)


def _locations(network: dict[str, Any]) -> dict[str, list[float]]:
    return {node["id"]: node["location"]["coordinates"] for node in network.get("nodes") or () if node.get("location")}


def _line(span: dict[str, Any], locations: dict[str, list[float]]) -> shapely.Geometry | None:
    if span.get("route"):
        return shapely.force_2d(shapely.geometry.shape(span["route"]))
    ends = [locations.get(span.get(end, "")) for end in ("start", "end")]
    return shapely.LineString([end[:2] for end in ends if end]) if all(ends) else None
