"""Gathers what the page's scripts need from a design's layers."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import folium
import geopandas as gpd

from ..shell import offline_page, packed_lines, positions

SCRIPTS = ("model", "styles", "overview", "cards", "select", "layers", "main")
COLUMNS = {
    "trenches": ("id", "kind", "length_m", "cost", "strands_used", "strand_limit"),
    "cables": ("trenches", "cable_type", "strands"),
    "shelters": ("id", "cost", "equipment", "equipment_cost", "community", "existing"),
    "communities": ("id", "name", "connected", "reason", "population", "demand_gbps", "backbone", "home"),
}


def draw_map(
    *,
    trenches: gpd.GeoDataFrame,
    cables: gpd.GeoDataFrame,
    shelters: gpd.GeoDataFrame,
    communities: gpd.GeoDataFrame,
    roads: gpd.GeoDataFrame,
    routes: list[dict[str, Any]],
    summary: dict[str, Any],
    technologies: Sequence[str],
) -> folium.Map:
    """The layers are in longitude and latitude. `technologies` has their names, in the order of their colours."""
    hub = communities[communities["id"] == summary["hub"]].iloc[0]
    centre, title = hub.geometry.x, f"{hub['name']} fibre network"
    data = {
        "title": title,
        "summary": {key: value for key, value in summary.items() if key != "seconds"},
        "technologies": list(technologies),
        "roads": packed_lines(roads.geometry, centre),
        "trenches": _table(trenches, "trenches") | {"line": packed_lines(trenches.geometry, centre)},
        "cables": _table(cables, "cables"),
        "shelters": _table(shelters, "shelters") | {"at": positions(shelters.geometry, centre)},
        "communities": _table(communities, "communities") | {"at": positions(communities.geometry, centre)},
        **_routes_and_links(routes),
    }
    return offline_page(title=title, data=data, scripts=[Path(__file__).with_name(f"{it}.js") for it in SCRIPTS])


def _table(layer: gpd.GeoDataFrame, name: str) -> dict[str, list[Any]]:
    """The columns that the layer has, with null for what is missing."""
    return {it: json.loads(layer[it].to_json(orient="values") or "") for it in COLUMNS[name] if it in layer}


def _routes_and_links(routes: list[dict[str, Any]]) -> dict[str, list[Any]]:
    """Routes share most of their hops, so each link is written once and a hop is its number and a delay."""
    links: dict[tuple[Any, ...], int] = {}

    def link_number(hop: dict[str, Any]) -> int:
        link = (hop["from"], hop["to"], hop["technology"], hop["length_m"], tuple(hop["trenches"]))
        return links.setdefault(link, len(links))

    rows = [
        [it["from"], it["to"], it["gbps"], it["delay"], [[link_number(hop), hop.get("delay")] for hop in it["hops"]]]
        for it in routes
    ]
    return {"routes": rows, "links": list(links)}
