"""Reads a design back from the folder that it was saved in."""

import json
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely

from ..check.files import parse, read_texts
from ..config import read_config
from ..ingest.gis.vector import WGS84
from ..support.errors import InputError, some_of
from ..support.text import read_text

# The columns that an empty layer must still have, and the types that JSON does not keep.
_COLUMNS: dict[str, dict[str, Any]] = {
    "trenches": {"id": str, "kind": str, "length_m": float, "cost": float, "rates": "string", "strands_used": int},
    "cables": {"id": str, "trenches": str, "cable_type": str, "strands": int, "length_m": float, "cost": float},
    "shelters": {"id": str, "cost": float, "equipment": str, "equipment_cost": float, "community": "string"},
    "communities": {
        **{"id": str, "name": str, "connected": bool, "reason": "string"},
        **{"population": float, "demand_gbps": float, "delay": float},
    },
}


_OPTIONAL = {"strand_limit": "Int64", "home": "string"}


def read_saved(folder: Path) -> dict[str, Any]:
    """The fields of a Design. Properties that were added to the layers since are kept."""
    texts = read_texts(folder)
    if broken := parse(texts, folder).broken_references():
        raise InputError(f"{folder} is damaged ({some_of(broken, 3, '; ')}). Restore it, or run the design again.")
    backdrop = folder / "backdrop.geojson"
    return {
        **{name: _layer(texts[f"{name}.geojson"], it, folder / f"{name}.geojson") for name, it in _COLUMNS.items()},
        "roads": _layer(read_text(backdrop) if backdrop.exists() else '{"features": []}', {}, backdrop),
        "routes": json.loads(texts["routes.json"])["routes"],
        "config": read_config(folder / "config.toml"),
        "_summary": json.loads(texts["summary.json"]),
    }


def _layer(text: str, columns: dict[str, Any], path: Path) -> gpd.GeoDataFrame:
    try:
        features = json.loads(text)["features"]
        frame = pd.DataFrame([it["properties"] or {} for it in features], index=pd.RangeIndex(len(features)))
        frame = frame.reindex(columns=[*frame.columns, *(it for it in columns if it not in frame)]).astype(columns)
        frame = frame.astype({name: kind for name, kind in _OPTIONAL.items() if name in frame})
        shapes = [it["geometry"] and shapely.geometry.shape(it["geometry"]) for it in features]
    except (ValueError, KeyError, TypeError, AttributeError, shapely.errors.ShapelyError) as error:
        raise InputError(f"{path} is damaged ({error}). Restore it, or run the design again.") from None
    return gpd.GeoDataFrame(frame, geometry=gpd.GeoSeries(shapes, crs=WGS84))
