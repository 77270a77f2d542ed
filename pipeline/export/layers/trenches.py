"""The layer of trenches."""

from collections import Counter
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ....solvers.common.kernel import Ints
from ...config import Config
from ...model.graph import SiteGraph
from ...model.kinds import Kind, Status
from ...model.routes import Equipped
from ...support.geodesy import DECIMALS
from ..waypoints import waypoint_text
from .frame import layer_of, lines_of
from .routes import Link, strands_by_trench

_STATUS_NAMES = {Status.OPEN: "new", Status.KEPT: "kept", Status.BUILT: "built"}


def trench_layer(
    equipped: Equipped, link_strands: Counter[Link], road_features: pd.DataFrame, config: Config
) -> gpd.GeoDataFrame:
    """Make the layer of trenches, with the strands that the links take in each."""
    trenches = equipped.trenches
    joins = _joins(trenches, equipped.joins)
    columns = {
        "id": equipped.trench_ids,
        "kind": pd.array([Kind(kind).label for kind in trenches.kind], str),
        "length_m": trenches.length_m.round(3),
        "cost": (trenches.cost + config.existing.access_cost * joins).round(2),
        "rates": pd.array(_rates(trenches), str),
        "strands_used": strands_by_trench(link_strands, len(trenches.ends)),
    }
    if np.isfinite(trenches.capacity).any():
        limits = [None if capacity == np.inf else int(capacity) for capacity in trenches.capacity]
        columns["strand_limit"] = pd.array(limits, "Int64")
    if config.existing.access_cost:
        columns["joins"] = joins
    if trenches.status.any():
        columns["status"] = pd.array([_STATUS_NAMES[Status(status)] for status in trenches.status], str)
        columns["strands_laid"] = trenches.laid.astype(np.int64)
    columns |= _road_columns(trenches, road_features)
    return layer_of(columns, lines_of(trenches.segments.lonlat, trenches.chains, DECIMALS))


def _joins(trenches: SiteGraph, vertices: Ints) -> Ints:
    """Count the joins that each trench pays for. Each falls to the first lease that ends at it."""
    leases = np.flatnonzero(trenches.kind == Kind.LEASE)
    paying = [leases[(trenches.chains.ends[leases] == vertex).any(axis=1)][0] for vertex in vertices]
    return np.bincount(np.array(paying, np.int64), minlength=len(trenches.ends))


def _road_columns(trenches: SiteGraph, features: pd.DataFrame) -> dict[str, Any]:
    """Name the roads that each trench follows, and find its bridges and tunnels, where the data has any."""
    segments = trenches.segments
    roads, road_of = np.unique(segments.traits["road"], return_inverse=True)
    followed = features.reindex(roads - 1, columns=["road_name", "structure"]).astype(object).fillna("")
    names, structures = followed.to_numpy()[road_of].T
    columns: dict[str, Any] = {}
    if (names != "").any():
        in_order = np.split(names[trenches.chains.edges], trenches.chains.first[1:-1])
        columns["roads"] = pd.array(["; ".join(filter(None, dict.fromkeys(passed))) for passed in in_order], str)
        columns["road_at"] = _changes(trenches, names)
    for structure in ("bridge", "tunnel"):
        if (is_on := structures == structure).any():
            columns[f"{structure}_m"] = trenches.chains.total(segments.length_m * is_on).round(1)
    if structures.astype(bool).any():
        columns["bridge_at"] = _changes(trenches, structures)
    return columns


def _changes(trenches: SiteGraph, texts: np.ndarray) -> Any:
    """List, for each trench, the waypoints at which a text of its segments changes. It is empty before the first."""
    chains = trenches.chains
    own = texts[chains.edges]
    before = np.roll(own, 1)
    before[chains.first[:-1]] = ""
    changes = np.flatnonzero(own != before)
    trench = np.searchsorted(chains.first, changes, "right") - 1
    along_m = np.append(0, trenches.segments.length_m[chains.edges].cumsum())
    waypoints: list[list[tuple[float, str]]] = [[] for _ in chains.ends]
    for row, metres, text in zip(trench, along_m[changes] - along_m[chains.first[trench]], own[changes], strict=True):
        waypoints[row].append((metres, text))
    return pd.array([*map(waypoint_text, waypoints)], str)


def _rates(trenches: SiteGraph) -> list[str]:
    """Say, for each trench, how many metres cost how much each, as `1200.5@20;300@35`."""
    chains = trenches.chains
    prices, which = np.unique(trenches.segments.traits["cost_per_m"][chains.edges], return_inverse=True)
    trench = np.repeat(np.arange(len(chains.ends)), np.diff(chains.first))
    parts, part = np.unique(trench * len(prices) + which, return_inverse=True)
    rates: list[list[str]] = [[] for _ in chains.ends]
    for own, metres in zip(parts.tolist(), np.bincount(part, trenches.segments.length_m[chains.edges]), strict=True):
        rates[own // len(prices)].append(f"{metres:.3f}@{prices[own % len(prices)]:.12g}")
    return [";".join(own) for own in rates]
