"""The files that hold the design itself. Every other file is drawn from these."""

import json
from collections.abc import Iterable

import geopandas as gpd
import shapely

from ..config import config_text
from ..model.finished import Finished
from .values import rows_of

LAYERS = ("rings", "trenches", "cables", "radio", "shelters", "communities")
RECORDS = (*(f"{layer}.geojson" for layer in LAYERS), "routes.json", "summary.json", "config.toml")
_json_text = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def layers_of(design: Finished) -> dict[str, gpd.GeoDataFrame]:
    """Gather the layers that are written: that of radio links only where radio is allowed, and rings if any."""
    is_written = {"radio": design.config.radio.enabled, "rings": any("backup" in route for route in design.routes)}
    return {name: getattr(design, name) for name in LAYERS if is_written.get(name, True)}


def record_texts(design: Finished) -> dict[str, str]:
    """Make the text of each file, by its name."""
    return {
        **{f"{name}.geojson": geojson_text(layer) for name, layer in layers_of(design).items()},
        "routes.json": '{"routes": ' + _one_a_line(map(_json_text, design.routes)) + "}\n",
        "summary.json": json.dumps(design.summary(), indent=2, ensure_ascii=False) + "\n",
        "config.toml": config_text(design.config),
    }


def geojson_text(layer: gpd.GeoDataFrame) -> str:
    """Write a layer with one feature to a line."""
    properties = map(_json_text, rows_of(layer))
    shapes = ("null" if shape is None else shape for shape in shapely.to_geojson(layer.geometry.to_numpy()))
    features = (
        f'{{"type": "Feature", "properties": {row}, "geometry": {shape}}}'
        for row, shape in zip(properties, shapes, strict=True)
    )
    return collection_text(features)


def collection_text(features: Iterable[str]) -> str:
    """Put the texts of some features in a GeoJSON file."""
    return '{"type": "FeatureCollection", "features": ' + _one_a_line(features) + "}\n"


def _one_a_line(texts: Iterable[str]) -> str:
    return "[\n" + ",\n".join(texts) + "\n]"
