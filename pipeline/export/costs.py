"""Adds up what some features cost."""

from collections.abc import Mapping
from math import fsum

import pandas as pd

from ..config import Config


def costs_of(layers: Mapping[str, pd.DataFrame], config: Config) -> dict[str, float]:
    """Add up layers, which are given by name, as summary.json's `cost`."""
    shelters = layers["shelters"]
    communities = layers["communities"]
    ports = [cost for layer in (shelters, communities) if "port_cost" in layer for cost in layer["port_cost"]]
    dishes = communities["medium"].dropna().tolist().count("satellite")
    amounts = {
        "trench": layers["trenches"]["cost"],
        "shelter": shelters["cost"],
        "cable": layers["cables"]["cost"],
        "equipment": [*shelters["equipment_cost"], *ports],
        "radio": layers["radio"]["cost"],
        "satellite": [config.satellite.cost or 0] * dishes,
    }
    parts = {part: round(fsum(costs), 2) for part, costs in amounts.items()}
    return {"total": round(fsum(parts.values()), 2), **parts}
