"""The totals of a design."""

import math
from typing import Any

from ...solvers.common.proof import checked_bound
from ..model.attached import Attached
from ..model.communities import community_id
from ..model.routes import Equipped
from .layers import Layers

FORMAT = 1


def summarise(layers: Layers, attached: Attached, equipped: Equipped, civil_bound: float | None) -> dict[str, Any]:
    """Make what summary.json holds, but for the run's own warnings and timings."""
    cost = {
        "trench": _total(layers.trenches["cost"]),
        "shelter": _total(layers.shelters["cost"]),
        "cable": _total(layers.cables["cost"]),
        "equipment": _total(layers.shelters["equipment_cost"]),
    }
    connected = int(equipped.is_served.sum())
    loading_bound = equipped.loading_bound
    summary = {
        "format": FORMAT,
        "hub": community_id(attached.hub),
        "cost": {"total": round(sum(cost.values()), 2), **cost},
        "civil": _civil(round(cost["trench"] + cost["shelter"], 2), civil_bound, len(layers.trenches)),
        "loading": {
            "cost": round(float(equipped.loading_cost), 2),
            "lower_bound": None if loading_bound is None else _cents_below(loading_bound),
        },
        "trench_km": _km(layers.trenches["length_m"]),
        "shelters": len(layers.shelters),
        "communities": {"connected": connected, "unconnected": len(layers.communities) - connected},
    }
    leased = layers.trenches.query("kind == 'lease'")
    if len(leased):
        summary["lease"] = {"km": _km(leased["length_m"]), "cost": _total(leased["cost"])}
    if attached.demands.are_given:
        summary["demands"] = [
            {"from": community_id(route.origin), "to": community_id(route.destination), "gbps": route.gbps}
            for route in equipped.routes
        ]
    return summary


def _civil(cost: float, bound: float | None, trench_count: int) -> dict[str, float | None]:
    """Set the civil cost beside its bound. Raises BoundError if the bound is the greater."""
    if bound is None:
        return {"cost": cost, "lower_bound": None, "gap": None}
    # Each trench's cost is rounded to a cent, which can put an optimal design just beside its bound.
    is_met = abs(bound - cost) <= 0.01 * (trench_count + 1)
    bound = cost if is_met else checked_bound(_cents_below(bound), cost)
    return {"cost": cost, "lower_bound": bound, "gap": (cost - bound) / cost if cost else 0.0}


def _cents_below(amount: float) -> float:
    return math.floor(100 * amount) / 100


def _total(costs: Any) -> float:
    return round(float(costs.to_numpy().sum()), 2)


def _km(metres: Any) -> float:
    return round(float(metres.to_numpy().sum()) / 1000, 3)
