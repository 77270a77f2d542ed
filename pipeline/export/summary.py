"""The totals of a design."""

from typing import Any

from ..attach.communities import Attached
from ..equip import Loaded
from ..model.communities import community_id
from .layers import Layers

FORMAT = 1


def summarise(layers: Layers, marked: Attached, lower_bound: float | None, loaded: Loaded) -> dict[str, Any]:
    parts = {
        "trench": layers.trenches["cost"],
        "shelter": layers.shelters["cost"],
        "cable": layers.cables["cost"],
        "equipment": layers.shelters["equipment_cost"],
    }
    cost = {name: round(float(column.to_numpy().sum()), 2) for name, column in parts.items()}
    civil, gap = round(cost["trench"] + cost["shelter"], 2), None
    if lower_bound is not None:
        # Each trench's cost is rounded to a cent, which can put an optimal design just under its bound.
        rounding = 0.01 * (len(layers.trenches) + 1)
        lower_bound = civil if abs(lower_bound - civil) <= rounding else int(100 * lower_bound) / 100
        gap = (civil - lower_bound) / civil if civil else 0.0
    connected = int(layers.communities["connected"].to_numpy().sum())
    summary = {
        "format": FORMAT,
        "hub": community_id(marked.hub),
        "cost": {"total": round(sum(cost.values()), 2), **cost},
        "civil": {"cost": civil, "lower_bound": lower_bound, "gap": gap},
        "loading": {
            "cost": round(float(loaded.cost), 2),
            "lower_bound": None if loaded.lower_bound is None else int(100 * loaded.lower_bound) / 100,
        },
        "trench_km": round(float(layers.trenches["length_m"].to_numpy().sum()) / 1000, 3),
        "shelters": len(layers.shelters),
        "communities": {"connected": connected, "unconnected": len(layers.communities) - connected},
    }
    if (leased := layers.trenches["kind"].to_numpy() == "lease").any():
        metres, price = (float(layers.trenches[it].to_numpy()[leased].sum()) for it in ("length_m", "cost"))
        summary["lease"] = {"km": round(metres / 1000, 3), "cost": round(price, 2)}
    if marked.demands.are_given:
        summary["demands"] = [
            {"from": community_id(it.origin), "to": community_id(it.destination), "gbps": it.gbps}
            for it in marked.demands.pairs
        ]
    return summary
