"""Carries the user's own columns into the layer of communities."""

from typing import Any

import pandas as pd

# What that layer may have of its own, and what the GIS formats keep for themselves.
RESERVED = {
    *("id", "name", "connected", "reason", "population", "demand_gbps", "delay", "hub", "medium", "backbone", "home"),
    *("value", "required", "protect", "ports", "port_cost", "paid_ports", "protected", "shared_m", "route_km"),
    *("detour", "downtime_h", "cost_share", "saving", "cost_to_add", "phase", "latitude", "longitude"),
    *("multiplexers", "mux_cost", "paid_multiplexers", "amplifier_cost", "latency_ms", "max_ring_km"),
    *("existing_hub", "geometry", "geom", "fid", "points"),
}
OF_BUSINESS = {"revenue_a_year", "npv", "irr", "payback_years", "subsidy"}  # which it has only with revenue
_TYPES = {str: "string", bool: "boolean", int: "Int64", float: "float64"}


def own_columns(columns: pd.DataFrame, has_revenue: bool) -> tuple[dict[str, Any], dict[str, str]]:
    """Type the columns, and put `own_` before a name that is taken. Also returns the heading that each had."""
    taken = RESERVED | (OF_BUSINESS if has_revenue else set())
    typed = {}
    headings = {}
    for heading, values in columns.items():
        name = str(heading)
        while name.casefold() in taken:
            name = f"own_{name}"
        taken.add(name.casefold())
        typed[name] = typed_column(values.tolist())
        headings[name] = str(heading)
    return typed, headings


def typed_column(values: list[Any]) -> Any:
    """Make a column of values that are all of one type, or missing."""
    kinds = {type(value) for value in values if pd.notna(value)}
    kind = float if kinds == {int, float} else kinds.pop() if len(kinds) == 1 else str
    return pd.array([value if pd.notna(value) else None for value in values], _TYPES.get(kind, "string"))
