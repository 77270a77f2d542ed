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
from .outlay import outlay_by_feature
from .usage import Usage, Use, community_rows, dependants, hops_of, needs_second

_LAYERS = ("trenches", "cables", "shelters", "radio", "communities")


def with_phases(design: Finished) -> Finished:
    """Add `phase` to every layer, and each phase's totals. A thing is built, in full, when it is first needed."""
    amounts = design.config.budget.phases
    if not amounts:
        return design
    usage = Usage(design, _uses(design))
    outlay = outlay_by_feature(design)
    served = _user_phases(design, usage, outlay["capital" if design.config.budget.covers == "capital" else "cost"])
    phase = {layer: np.full(len(getattr(design, layer)), len(amounts)) for layer in _LAYERS}
    phase["communities"] = served[: len(design.communities)]
    for item in usage.items:
        if item.users and item.layer != "communities":
            phase[item.layer][item.row] = served[list(item.users)].min()
    is_connected = design.communities["connected"].to_numpy(bool)
    for layer in _LAYERS:
        column = pd.array(phase[layer], "Int64")
        if layer == "communities":
            column[~is_connected] = pd.NA
        design = design.with_columns(layer, {"phase": column})
    return design.with_summary({"phases": [_totals(design, outlay, *row) for row in enumerate(amounts, 1)]})


def _uses(design: Finished) -> list[Use]:
    """Say who needs each route: its community or, between pairs, the pair, which is numbered after the communities.

    Nobody waits for a second route that is not required, or for a route between hubs, so what only those use is
    left to the last phase.
    """
    row = community_rows(design)
    uses = []
    for number, (route, needs_both) in enumerate(zip(design.routes, needs_second(design), strict=True), len(row)):
        if not dependants(design, route):
            continue
        user = number if design.config.demand.pairs else row[route["from"]]
        uses.append(Use(route, hops_of(route) if needs_both else route["hops"], [user]))
    return uses


def _pairs_by_community(design: Finished, uses: list[Use]) -> dict[int, list[int]]:
    """List the pairs of each community that only a pair can serve."""
    communities = design.communities
    stands_alone = (communities["hub"] | communities.get("backbone", False)).to_numpy(bool)
    pairs = defaultdict(list)
    row = community_rows(design)
    for route, _, users in uses:
        for town in (row[route["from"]], row[route["to"]]):
            if not stands_alone[town]:
                pairs[town] += users
    return pairs


def _user_phases(design: Finished, usage: Usage, budgeted: Any) -> Ints:
    communities = design.communities
    costs: dict[frozenset[int], float] = defaultdict(float)
    for item, amount in zip(usage.items, budgeted.loc[[item.id for item in usage.items]], strict=True):
        if item.users:
            costs[item.users] += amount
    has_pairs = bool(design.config.demand.pairs)
    pair_count = len(design.routes) if has_pairs else 0
    # Even a community of no value is better served early, and so is a pair.
    value = never_worthless(np.pad(communities["value"].to_numpy(float), (0, pair_count)))
    value[np.flatnonzero(~communities["connected"].to_numpy(bool))] = 0
    needs = np.array(usage.reliances(), np.int64)
    needs_one = _pairs_by_community(design, usage.uses) if has_pairs else {}
    return phases_of(value, costs, needs, needs_one, design.config.budget.phases)


def _totals(design: Finished, outlay: Any, number: int, amount: float) -> dict[str, Any]:
    own = {layer: getattr(design, layer).query(f"phase == {number}") for layer in _LAYERS}
    towns = own["communities"]
    parts = costs_of(own, design.config)
    return {
        "phase": number,
        "budget": amount,
        "cost": parts.pop("total"),
        "parts": parts,
        "capital": round(fsum(outlay.loc[[name for layer in own.values() for name in layer["id"]], "capital"]), 2),
        "year": (number - 1) * design.config.budget.phase_years,
        "trench_km": round(fsum(own["trenches"]["length_m"]) / 1000, 3),
        "communities": len(towns) - int(np.sum(towns.get("existing_hub", 0))),
        "value": round(fsum(towns["value"]), 6),
    }
