"""A design's layers as plain values, and text that a format can hold."""

import re
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import pandas as pd

from .records import LAYERS

if TYPE_CHECKING:
    from .design import Design

Row = dict[str, Any]
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def layers_of(design: "Design") -> dict[str, gpd.GeoDataFrame]:
    return {name: getattr(design, name) for name in LAYERS}


def properties_of(layer: gpd.GeoDataFrame) -> pd.DataFrame:
    return pd.DataFrame(layer.drop(columns="geometry"))


def rows_of(layer: gpd.GeoDataFrame) -> list[Row]:
    """The properties of each feature, with None where one is missing."""
    table = properties_of(layer)
    return table.astype(object).where(table.notna(), None).to_dict("records")


def printable(text: str) -> str:
    """XML cannot hold most control characters even when they are escaped, so a mark takes their place."""
    return _NOT_IN_XML.sub("\ufffd", text)


def heading(column: str) -> str:
    known = {"length_m": "Length (m)", "demand_gbps": "Demand (Gbps)", "rates": "Metres at each price"}
    return known.get(column, column.replace("_", " ").capitalize())


def hub_name(design: "Design") -> str:
    communities = design.communities
    return dict(zip(communities["id"], communities["name"], strict=True))[design.summary()["hub"]]


def title_of(design: "Design") -> str:
    return f"Fibre network with its hub at {hub_name(design)}"
