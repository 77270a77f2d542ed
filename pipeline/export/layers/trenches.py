"""The layer of trenches."""

from collections import Counter
from dataclasses import replace
from itertools import groupby

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ....solvers.common.kernel import Floats, Ints
from ...model.graph import SiteGraph
from ...model.kinds import Kind
from ...model.routes import Equipped, Hop
from ...support.geodesy import unwrapped
from .frame import layer_of
from .routes import Link, strands_by_trench, trench_id


def without_idle_trenches(equipped: Equipped, keep: Ints) -> Equipped:
    """Drop the trenches that carry nothing, and merge the others except at the vertices in `keep`."""
    passed = {trench for route in equipped.routes for hop in route.hops for trench in hop.trenches}
    used = np.array(sorted(passed), np.int64)
    trenches, merged_into = equipped.trenches.merged(used, keep)
    delay = np.bincount(merged_into[used], equipped.trench_delay[used], len(trenches.ends))
    new_number = merged_into.tolist()

    def renumbered(hop: Hop) -> Hop:
        return hop._replace(trenches=[trench for trench, _ in groupby(new_number[old] for old in hop.trenches)])

    routes = [route._replace(hops=[renumbered(hop) for hop in route.hops]) for route in equipped.routes]
    return replace(equipped, trenches=trenches, trench_delay=delay, routes=routes)


def trench_layer(trenches: SiteGraph, link_strands: Counter[Link]) -> gpd.GeoDataFrame:
    """Make the layer of trenches, with the strands that the links take in each."""
    numbers = range(len(trenches.ends))
    columns = {
        "id": [trench_id(trench) for trench in numbers],
        "kind": pd.array([Kind(kind).label for kind in trenches.kind], str),
        "length_m": trenches.length_m.round(3),
        "cost": trenches.cost.round(2),
        "rates": pd.array([_rates(trenches, trench) for trench in numbers], str),
        "strands_used": strands_by_trench(link_strands, len(numbers)),
    }
    if np.isfinite(trenches.capacity).any():
        limits = [None if capacity == np.inf else int(capacity) for capacity in trenches.capacity]
        columns["strand_limit"] = pd.array(limits, "Int64")
    lonlat = trenches.segments.lonlat
    lines = [shapely.LineString(_wrapped(lonlat[trenches.vertices_along(trench)])) for trench in numbers]
    return layer_of(columns, lines)


def _rates(trenches: SiteGraph, trench: int) -> str:
    """Say how many metres cost how much each, as `1200.5@20;300@35`."""
    segments = trenches.chains.expand(np.array([trench]))
    prices, which = np.unique(trenches.segments.traits["cost_per_m"][segments], return_inverse=True)
    metres = np.bincount(which, trenches.segments.length_m[segments])
    return ";".join(f"{length:.3f}@{price:.12g}" for length, price in zip(metres, prices, strict=True))


def _wrapped(lonlat: Floats) -> Floats:
    """Bring a line back within 180 degrees. An end on the 180th meridian takes the side that the line is on."""
    middle = lonlat[:, 0].mean()
    return unwrapped(unwrapped(lonlat, (middle + 180) % 360 - 180), 0)
