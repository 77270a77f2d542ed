"""Adds up what some features cost."""

from collections.abc import Mapping
from itertools import chain
from math import fsum
from typing import Any

import pandas as pd

from ..config import Config
from ..model.finished import Finished
from ..model.fittings import FITTINGS

PART_TITLES = {
    "trench": "Trenches",
    "lease": "Leases",
    "shelter": "Shelters",
    "cable": "Cables",
    "equipment": "Equipment",
    "radio": "Radio",
    "satellite": "Satellite",
}


def costs_apart(summary: Mapping[str, Any]) -> dict[str, float]:
    """Give a summary's `cost` with the leases set apart from the trenches."""
    lease = summary.get("lease", {"cost": 0})["cost"]
    return summary["cost"] | {"trench": round(summary["cost"]["trench"] - lease, 2), "lease": lease}


def rent_in_total(design: Finished) -> float:
    """Give the part of the total that is paid by the year, and so takes no capital."""
    estimate = design.summary()["estimate"]
    allowances = fsum(estimate[line] for line in ("slack", "joints", "crossings", "engineering", "contingency"))
    return round(design.summary()["cost"]["total"] + allowances - estimate["capital"], 2) * bool(
        estimate["rent_a_year"]
    )


def costs_of(layers: Mapping[str, pd.DataFrame], config: Config) -> dict[str, float]:
    """Add up layers, which are given by name, as summary.json's `cost`."""
    shelters = layers["shelters"]
    communities = layers["communities"]
    columns = [layer[own.cost] for layer in (shelters, communities) for own in FITTINGS if own.cost in layer]
    dishes = communities["medium"].dropna().tolist().count("satellite")
    amounts = {
        "trench": layers["trenches"]["cost"],
        "shelter": shelters["cost"],
        "cable": layers["cables"]["cost"],
        "equipment": chain(shelters["equipment_cost"], *columns),
        "radio": layers["radio"]["cost"],
        "satellite": [config.satellite_price or 0] * dishes,
    }
    parts = {part: round(fsum(costs), 2) for part, costs in amounts.items()}
    return {"total": round(fsum(parts.values()), 2), **parts}
