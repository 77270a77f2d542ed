"""The totals of a design."""

import math
from typing import Any

import geopandas as gpd

from ...solvers.common.proof import checked_bound
from ...solvers.network.curves import Curve, frontier
from ..config import Config
from ..model.communities import community_id
from ..model.finished import Finished
from ..model.outcome import Outcome
from .layers import Layers
from .values import plain_number

FORMAT = 3


def summarise(layers: Layers, outcome: Outcome, config: Config) -> dict[str, Any]:
    """Make the totals and the proofs of summary.json."""
    attached = outcome.attached
    equipped = outcome.equipped
    cost = layers.costs(config)
    civil_cost = round(cost["trench"] + cost["shelter"], 2)
    feature_count = len(layers.trenches) + len(layers.cables)
    connected = int(equipped.is_served[: attached.listed].sum())
    summary = {
        "format": FORMAT,
        "hub": community_id(attached.hubs[0]),
        "hubs": [community_id(hub) for hub in attached.hubs],
        "hub_guess": attached.hub_guess or None,
        "currency": config.costs.currency,
        "cost": cost,
        "civil": {"cost": civil_cost, **_proof(civil_cost, outcome.bounds.civil, feature_count)},
        "total": _proof(cost["total"], outcome.bounds.total, feature_count),
        "loading": _loading(float(equipped.loading_cost), equipped.loading_bound),
        "trench_km": _km(layers.trenches),
        "shelters": len(layers.shelters),
        "communities": {"connected": connected, "unconnected": attached.listed - connected},
        **people_and_lengths(layers.communities, layers.trenches),
    }
    leased = _of_kinds(layers.trenches, "lease")
    if len(leased):
        summary["lease"] = {"km": _km(leased), "cost": round(math.fsum(leased["cost"]), 2)}
    if attached.demands.are_given:
        summary["demands"] = [{key: route[key] for key in ("from", "to", "gbps")} for route in layers.routes]
    if outcome.cost_of_keeping is not None:
        summary["cost_of_keeping"] = round(outcome.cost_of_keeping, 2)
    if attached.start and equipped.kept_m is not None:
        summary["changes"] = _changes(attached.start.design, layers, equipped.kept_m, cost["total"])
    return summary


def _changes(start: Finished, layers: Layers, kept_m: float, total: float) -> dict[str, float]:
    """Say what a design adds to its start and takes from it."""
    added, removed = (max(0.0, math.fsum(own.trenches["length_m"]) - kept_m) for own in (layers, start))
    return {
        "trench_km_added": round(added / 1000, 3),
        "trench_km_removed": round(removed / 1000, 3),
        "shelters_added": len({*layers.shelters["id"]} - {*start.shelters["id"]}),
        "shelters_removed": len({*start.shelters["id"]} - {*layers.shelters["id"]}),
        "cost": round(total - start.summary()["cost"]["total"], 2),
    }


def people_and_lengths(communities: gpd.GeoDataFrame, trenches: gpd.GeoDataFrame) -> dict[str, Any]:
    """Count the people who are served, and measure what is off the road. Without a budget, that is the coverage."""
    people = communities["population"].fillna(0)
    connected = plain_number(math.fsum(people[communities["connected"]]))
    everyone = plain_number(math.fsum(people))
    return {
        "people": {"connected": connected, "unconnected": plain_number(everyone - connected)},
        "off_road_km": _km(_of_kinds(trenches, "drop", "gap")),
        "water_km": _km(_of_kinds(trenches, "water")),
        "coverage": {"value": connected, "of": everyone, "upper_bound": None, "measure": "population"},
    }


def curve_rows(curve: Curve, *, gains: bool) -> list[list[float]]:
    """Round the points of a curve's frontier."""
    return [[round(cost, 2), plain_number(round(figure, 2))] for cost, figure in frontier(curve, gains=gains)]


def coverage_of(design: Finished, outcome: Outcome) -> dict[str, Any]:
    """Set the value that is gained beside its bound. Raises BoundError if the bound is the less."""
    assert outcome.coverage
    summary = design.summary()
    gains = outcome.attached.choices.gains
    value = math.fsum(gains.value[outcome.equipped.is_served])
    bound = outcome.coverage.upper_bound
    if gains.seeks_profit:
        value = round(value - summary["estimate"]["present_cost"], 2)
        rounding = 0.05 * (len(design.trenches) + len(design.cables) + len(gains.value))
        bound = bound if bound is None else value if abs(bound - value) <= rounding else math.ceil(bound)
    elif bound is not None and (gains.value == gains.value.round()).all():
        bound = math.floor(bound + 1e-6 * (1 + bound) ** 0.5)
    spent = summary["estimate"]["capital"] if design.config.budget.covers == "capital" else summary["cost"]["total"]
    nothing = [] if gains.seeks_profit else [(0, 0)]
    return {
        "value": plain_number(value),
        "of": plain_number(math.fsum(gains.value)),
        "upper_bound": None if bound is None else plain_number(-checked_bound(-bound, -value)),
        "measure": gains.measure,
        **({"net_of_costs": True} if gains.seeks_profit else {}),
        "budget": design.config.budget.limit,
        "curve": curve_rows([*nothing, *outcome.coverage.curve, (spent, value)], gains=True),
    }


def _proof(cost: float, bound: float | None, feature_count: int) -> dict[str, float | None]:
    """Set a cost beside its bound. Raises BoundError if the bound is the greater."""
    if bound is None:
        return {"lower_bound": None, "gap": None}
    # Each feature's cost is rounded to a cent, which can put an optimal design just beside its bound.
    is_met = abs(bound - cost) <= 0.02 * (feature_count + 1)
    bound = cost if is_met else checked_bound(_cents_below(bound), cost)
    return {"lower_bound": bound, "gap": (cost - bound) / cost if cost else 0.0}


def _loading(cost: float, bound: float | None) -> dict[str, float | None]:
    return {"cost": round(cost, 2), "lower_bound": None if bound is None else _cents_below(bound)}


def _cents_below(amount: float) -> float:
    return math.floor(100 * amount) / 100


def _of_kinds(trenches: Any, *kinds: str) -> Any:
    return trenches[trenches["kind"].isin(kinds)]


def _km(trenches: Any) -> float:
    return round(math.fsum(trenches["length_m"]) / 1000, 3)
