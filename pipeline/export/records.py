"""The files that hold the design itself. Every other file is drawn from these."""

import json
from typing import TYPE_CHECKING, Any

import geopandas as gpd

from ..config import config_text

if TYPE_CHECKING:
    from .design import Design

LAYERS = ("trenches", "cables", "shelters", "communities")


def record_texts(design: "Design") -> dict[str, str]:
    return {
        **{f"{name}.geojson": geojson_text(getattr(design, name)) for name in LAYERS},
        "routes.json": '{"routes": ' + _one_a_line(design.routes) + "}\n",
        "summary.json": json.dumps(design.summary(), indent=2, ensure_ascii=False) + "\n",
        "config.toml": config_text(design.config),
    }


def geojson_text(layer: gpd.GeoDataFrame) -> str:
    features = list(layer.iterfeatures(na="null", drop_id=True))
    return '{"type": "FeatureCollection", "features": ' + _one_a_line(features) + "}\n"


def _one_a_line(items: list[Any]) -> str:
    return "[\n" + ",\n".join(json.dumps(item, ensure_ascii=False, allow_nan=False) for item in items) + "\n]"
