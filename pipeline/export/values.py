"""A design's layers as plain values, and text that a format can hold."""

import re
from typing import Any

import pandas as pd

from ..model.finished import Finished
from ..support.errors import some_of

Row = dict[str, Any]
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_HEADINGS = {
    "length_m": "Length (m)",
    "demand_gbps": "Demand (Gbps)",
    "rates": "Metres at each price",
    "route_km": "Longest route (km)",
    "shared_m": "Shared by both routes (m)",
    "max_ring_km": "Longest ring allowed (km)",
    "downtime_h": "Hours down a year",
    "people_cut": "People lost by a cut",
    "communities_cut": "Communities lost by a cut",
    "cost_share": "Share of the cost",
    "saving": "Saved without it",
    "bridge_m": "On bridges (m)",
    "tunnel_m": "In tunnels (m)",
    "clearance_m": "Clearance (m)",
    "latency_ms": "Latency (ms)",
    "road_at": "Roads, from each distance (m)",
    "bridge_at": "Bridges and tunnels, from each distance (m)",
    "revenue_a_year": "Full revenue a year",
    "npv": "Present value",
    "irr": "Rate of return",
    "payback_years": "Pays back in year",
    "mux_cost": "Multiplexer cost",
}


def properties_of(layer: pd.DataFrame) -> pd.DataFrame:
    """Drop a layer's geometry."""
    return pd.DataFrame(layer).drop(columns="geometry")


def rows_of(layer: pd.DataFrame) -> list[Row]:
    """List the properties of each feature, with None where one is missing."""
    plain = pd.DataFrame(layer)  # whose columns are far quicker to take
    columns = {
        str(name): own.to_numpy(object, na_value=None).tolist() for name, own in plain.items() if name != "geometry"
    }
    if not columns:
        return [{} for _ in layer.index]
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def plain_number(amount: float) -> float:
    """Give a whole amount as an integer, which is written with no decimals."""
    amount = round(float(amount), 6)
    return int(amount) if amount.is_integer() else amount


def printable(text: str) -> str:
    """Put a mark in the place of each control character that XML cannot hold."""
    return _NOT_IN_XML.sub("\ufffd", text)


def heading(column: str) -> str:
    """Title one of the layers' own columns."""
    return _HEADINGS.get(column, column.replace("_", " ").capitalize())


def names_of(design: Finished) -> dict[str, str]:
    """Give the communities' names by their ids."""
    return dict(zip(design.communities["id"], design.communities["name"], strict=True))


def title_of(design: Finished) -> str:
    """Name a design by its hubs."""
    hubs = [names_of(design)[hub] for hub in design.summary()["hubs"]]
    return f"Fibre network with its {'hub' if len(hubs) == 1 else 'hubs'} at {some_of(hubs, 3)}"
