"""Reads a design back from the folder that it was saved in."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely

from ..check.files import parse, read_texts
from ..config import read_config
from ..model.finished import Finished
from ..support.errors import InputError, some_of
from ..support.holding import holding
from ..support.text import read_text
from .layers.own_columns import typed_column
from .migrate import in_newest_format

_EMPTY = '{"features": []}'
_BACKDROPS = {"roads": "backdrop.geojson", "water": "backdrop_water.geojson"}
# The columns that an empty layer must still have.
_COLUMNS = {
    "trenches": ("id", "kind", "length_m", "cost", "rates", "strands_used", "people_cut", "communities_cut", "section"),
    "cables": ("id", "trenches", "cable_type", "strands", "length_m", "cost"),
    "rings": ("id", "name", "length_m", "communities", "trenches"),
    "radio": ("id", "from", "to", "communities", "length_m", "cost", "clearance_m", "profile"),
    "shelters": ("id", "cost", "equipment", "equipment_cost", "community"),
    "communities": ("id", "name", "connected", "reason", "population", "demand_gbps", "delay"),
}
# The types that JSON does not keep where a column is empty or has nulls.
_TYPES: dict[str, Any] = {
    **dict.fromkeys(
        ("id", "kind", "trenches", "cable_type", "equipment", "name", "from", "to", "rates", "section"), str
    ),
    "communities_cut": int,
    **dict.fromkeys(("community", "reason", "home", "medium", "profile"), "string"),
    **dict.fromkeys(("length_m", "cost", "equipment_cost", "population", "demand_gbps", "delay", "people_cut"), float),
    **dict.fromkeys(("shared_m", "route_km", "detour", "downtime_h", "cost_share", "saving", "cost_to_add"), float),
    **dict.fromkeys(("strands_used", "strands"), int),
    **dict.fromkeys(("strand_limit", "phase", "payback_years"), "Int64"),
    **dict.fromkeys(("clearance_m", "latency_ms", "npv", "irr", "subsidy", "revenue_a_year", "max_ring_km"), float),
    "communities": str,
}


def read_saved(folder: Path) -> Finished:
    """Read a design of any format. Properties that were added to its layers since are kept."""
    with holding(folder):
        backdrops = {name: read_text(folder / name) for name in _BACKDROPS.values() if (folder / name).exists()}
        return design_in(read_texts(folder) | backdrops, folder)


def design_in(texts: Mapping[str, str], folder: Path) -> Finished:
    """Make a design of the texts of its files, by their names in a folder."""
    if broken := parse(texts, folder).broken_references():
        raise InputError(f"{folder} is damaged ({some_of(broken, 3, '; ')}). Restore it, or run the design again.")
    summary = json.loads(texts["summary.json"])
    layers = {}
    for name, columns in _COLUMNS.items():
        own = summary.get("own_columns", ()) if name == "communities" else ()
        layers[name] = _layer(texts.get(f"{name}.geojson", _EMPTY), columns, own, folder / f"{name}.geojson")
    for name, file in _BACKDROPS.items():
        layers[name] = _layer(texts.get(file, _EMPTY), (), (), folder / file)
    routes = json.loads(texts["routes.json"])["routes"]
    config = read_config(folder / "config.toml", text=texts["config.toml"])
    return in_newest_format(Finished(**layers, routes=routes, config=config, _summary=summary))


def _layer(text: str, columns: tuple[str, ...], own: Any, path: Path) -> gpd.GeoDataFrame:
    try:
        features = json.loads(text)["features"]
        rows = [feature["properties"] or {} for feature in features]
        frame = pd.DataFrame(rows, index=pd.RangeIndex(len(rows)), columns=None if rows else pd.Index(columns))
        frame = frame.astype({name: _TYPES[name] for name in frame.columns.drop(list(own), "ignore") if name in _TYPES})
        for name in own:
            frame[name] = typed_column([row.get(name) for row in rows])
        shapes = [feature["geometry"] and shapely.geometry.shape(feature["geometry"]) for feature in features]
    except (ValueError, KeyError, TypeError, AttributeError, shapely.errors.ShapelyError) as error:
        raise InputError(f"{path} is damaged ({error}). Restore it, or run the design again.") from None
    return gpd.GeoDataFrame(frame, geometry=gpd.GeoSeries(shapes, crs=4326))
