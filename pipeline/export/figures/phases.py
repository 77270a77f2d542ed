"""Puts each feature of a design in a phase."""

from collections import defaultdict
from math import fsum
from typing import Any

import numpy as np
import pandas as pd

from ....solvers.common.kernel import Ints
from ....solvers.coverage.phases import phases_of
from ....solvers.coverage.problem import never_worthless
from ...model.finished import Finished
from ..costs import costs_of
from .usage import Usage

_LAYERS = ("trenches", "cables", "shelters", "radio", "communities")


def with_phases(design: Finished, usage: Usage) -> Finished:
    """Add `phase` to every layer, and each phase's totals. A thing is built, in full, when it is first needed."""
    amounts = design.config.budget.phases
    if not amounts:
        return design
    served = _community_phases(design, usage)
    phase = {layer: np.full(len(getattr(design, layer)), len(amounts)) for layer in _LAYERS}
    phase["communities"] = served
    for item in usage.items:
        if item.users and item.layer != "communities":
            phase[item.layer][item.row] = served[list(item.users)].min()
    is_connected = design.communities["connected"].to_numpy(bool)
    for layer in _LAYERS:
        column = pd.array(phase[layer], "Int64")
        if layer == "communities":
            column[~is_connected] = pd.NA
        design = design.with_columns(layer, {"phase": column})
    return design.with_summary({"phases": [_totals(design, *row) for row in enumerate(amounts, 1)]})


def _community_phases(design: Finished, usage: Usage) -> Ints:
    communities = design.communities
    costs: dict[frozenset[int], float] = defaultdict(float)
    for item in usage.items:
        if item.users:
            costs[item.users] += item.fixed_cost + item.traffic_cost
    value = communities["value"].to_numpy(float)
    # Even a community of no value is better served early.
    value = np.where(communities["connected"], never_worthless(value), 0)
    return phases_of(value, costs, np.array(usage.reliances(), np.int64), design.config.budget.phases)


def _totals(design: Finished, number: int, amount: float) -> dict[str, Any]:
    own = {layer: getattr(design, layer).query(f"phase == {number}") for layer in _LAYERS}
    towns = own["communities"]
    parts = costs_of(own, design.config)
    return {
        "phase": number,
        "budget": amount,
        "cost": parts.pop("total"),
        "parts": parts,
        "trench_km": round(fsum(own["trenches"]["length_m"]) / 1000, 3),
        "communities": len(towns),
        "value": round(fsum(towns["value"]), 6),
    }
