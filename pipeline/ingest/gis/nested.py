"""Reads attributes that hold lists or records, which a file may have kept as such or as JSON text."""

import json
from collections.abc import Iterator
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd


def nested_cells(features: pd.DataFrame, title: str) -> Iterator[tuple[int, Any]]:
    """Give the position and the value of each filled cell of a column, if there is such a column."""
    if title not in features:
        return
    column = features[title]
    filled = np.flatnonzero(column.notna().to_numpy())
    for position, cell in zip(filled.tolist(), column.iloc[filled], strict=True):
        yield position, _parsed(cell)


def with_primary_names(layer: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Turn the records of names that Overture Maps gives every feature into a column of plain names."""
    if "name" in layer:
        return layer
    if "names.primary" in layer:
        return gpd.GeoDataFrame(layer.rename(columns={"names.primary": "name"}))
    names = np.full(len(layer), None)
    for position, record in nested_cells(layer, "names"):
        names[position] = record.get("primary") if isinstance(record, dict) else None
    return gpd.GeoDataFrame(layer.drop(columns="names").assign(name=names)) if names.any() else layer


def _parsed(cell: Any) -> Any:
    if isinstance(cell, np.ndarray | list):
        return [_parsed(item) for item in cell]
    if isinstance(cell, dict):
        return {key: _parsed(value) for key, value in cell.items()}
    try:
        return json.loads(cell) if isinstance(cell, str) and cell.startswith(("[", "{")) else cell
    except ValueError:
        return cell
