"""Gathers what the page's scripts need from a design's layers."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import folium
import geopandas as gpd

from ..shell import offline_page, packed_lines, packed_outlines, positions

_NAMES = ("model", "styles", "charts", "phases", "overview", "cards", "trenches", "rings", "select", "layers", "main")
SCRIPTS = [Path(__file__).with_name(f"{name}.js") for name in _NAMES]
COLUMNS = {
    "trenches": (
        *("id", "kind", "length_m", "cost", "strands_used", "strand_limit", "status", "strands_laid", "roads"),
        *("people_cut", "communities_cut", "phase", "joins", "section", "crossings"),
    ),
    "cables": ("trenches", "cable_type", "strands"),
    "rings": ("id", "name", "length_m", "communities", "trenches"),
    "radio": ("id", "from", "to", "communities", "length_m", "cost", "clearance_m", "profile", "phase"),
    "shelters": (
        *("id", "cost", "equipment", "equipment_cost", "community", "existing", "remote", "ports", "port_cost"),
        *("multiplexers", "mux_cost", "amplifiers", "amplifier_cost", "phase", "kept"),
    ),
    "communities": (
        *("id", "name", "connected", "reason", "population", "demand_gbps", "backbone", "home", "medium", "phase"),
        *("protected", "shared_m", "detour", "downtime_h", "cost_share", "saving", "cost_to_add", "latency_ms"),
        *("protect", "required", "existing_hub", "max_ring_km"),
    ),
}
_OF_BUSINESS = ("revenue_a_year", "npv", "irr", "payback_years")


def draw_map(data: dict[str, Any]) -> folium.Map:
    """Draw a design, as `design_data` gives it."""
    return offline_page(title=data["title"], data=data, scripts=SCRIPTS)


def design_data(
    *,
    layers: Mapping[str, gpd.GeoDataFrame],
    routes: list[dict[str, Any]],
    summary: dict[str, Any],
    sentences: Mapping[str, Sequence[str]],
    reasons: Mapping[str, Sequence[str]],
    technologies: Mapping[str, Mapping[str, float]],
    money_prefix: str,
    radio: Mapping[str, float],
    covers_capital: bool,
    counts_people: bool,
) -> dict[str, Any]:
    """Pack a design. Its layers are in longitude and latitude, and `technologies` in the order of their colours."""
    communities = layers["communities"]
    hub = communities[communities["id"] == summary["hub"]].iloc[0]
    centre = hub.geometry.x
    others = len(summary["hubs"]) - 1
    title = f"Fibre network of {others + 1} hubs" if others else f"{hub['name']} fibre network"
    tables = {name: _table(layers[name], columns) for name, columns in COLUMNS.items()}
    tables["communities"] |= _table(communities, _OF_BUSINESS if "business" in summary else ())
    tables["trenches"]["line"] = packed_lines(layers["trenches"].geometry, centre)
    for name in ("shelters", "communities"):
        tables[name]["at"] = positions(layers[name].geometry, centre)
    own = _table(communities, summary["own_columns"], as_text=True)
    return {
        "title": title,
        "summary": {key: value for key, value in summary.items() if key != "seconds"},
        "sentences": sentences,
        "reasons": reasons,
        "technologies": list(technologies),
        "optics": technologies,
        "moneyPrefix": money_prefix,
        "radioSettings": radio,
        "coversCapital": covers_capital,
        "hasPeople": counts_people,
        "centre": centre,
        "roads": packed_lines(layers["roads"].geometry, centre),
        "water": packed_outlines(layers["water"].geometry, centre),
        "ownColumns": [[summary["own_columns"][name], values] for name, values in own.items()],
        **tables,
        **_routes_and_links(routes),
    }


def _table(layer: gpd.GeoDataFrame, columns: Iterable[str], as_text: bool = False) -> dict[str, list[Any]]:
    """Take those of the columns that the layer has, with null for what is missing."""
    present = {name: layer[name].astype("string") if as_text else layer[name] for name in columns if name in layer}
    return {name: json.loads(column.to_json(orient="values") or "") for name, column in present.items()}


def _routes_and_links(routes: list[dict[str, Any]]) -> dict[str, list[Any]]:
    """Write each link once, since routes share most of their hops, and a hop as its link's number and a delay."""
    links: dict[tuple[Any, ...], int] = {}

    def steps(route: dict[str, Any]) -> list[list[Any]]:
        numbered = []
        for hop in route["hops"]:
            link = (
                hop["from"],
                hop["to"],
                hop["technology"],
                hop["length_m"],
                tuple(hop["trenches"]),
                hop.get("loss_db"),
                hop.get("osnr_db"),
                tuple(hop.get("amplifiers", ())),
            )
            numbered.append([links.setdefault(link, len(links)), hop.get("delay")])
        return numbered

    def row(route: dict[str, Any]) -> list[Any]:
        backup = route.get("backup")
        second = backup and [backup["to"], backup["delay"], steps(backup), backup["shared"], backup["latency_ms"]]
        return [route["from"], route["to"], route["gbps"], route["delay"], steps(route), second, route["latency_ms"]]

    rows = list(map(row, routes))
    return {"routes": rows, "links": list(links)}
