"""The layer of trenches."""

from collections import Counter
from itertools import groupby

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ....solvers.common.chains import Chains
from ....solvers.common.kernel import Floats, Ints
from ...equip import Loaded, Route
from ...model.graph import stretches
from ...model.segments import Kind, Segments
from ...support.geodesy import unwrapped
from .frame import layer_of
from .routes import Link, strands_by_trench


def trenches_in_use(loaded: Loaded, keep: Ints) -> tuple[Segments, Chains, list[Route]]:
    """Drops the stretches that carry nothing, and merges across the branches and shelters that go with them."""
    used = np.unique([stretch for route in loaded.routes for hop in route.hops for stretch in hop.stretches])
    used = used.astype(np.int64)
    segments = loaded.segments.only(loaded.stretches.expand(used))
    chains = stretches(segments, keep)
    trench_of_segment = np.empty(len(segments.ends), np.int64)
    trench_of_segment[chains.edges] = np.repeat(np.arange(len(chains.ends)), np.diff(chains.first))
    sizes = np.diff(loaded.stretches.first)[used]
    trench_of = dict(zip(used.tolist(), trench_of_segment[np.cumsum(sizes) - sizes].tolist(), strict=True))
    routes = [
        route._replace(
            hops=[
                hop._replace(stretches=[trench for trench, _ in groupby(trench_of[it] for it in hop.stretches)])
                for hop in route.hops
            ]
        )
        for route in loaded.routes
    ]
    return segments, chains, routes


def trench_layer(segments: Segments, chains: Chains, link_strands: Counter[Link]) -> gpd.GeoDataFrame:
    lines = []
    for trench, start in enumerate(chains.ends[:, 0]):
        lonlat = segments.lonlat[np.append(start, chains.heads[chains.first[trench] : chains.first[trench + 1]])]
        lines.append(shapely.LineString(_wrapped(lonlat)))
    kinds = segments.traits["kind"][chains.edges[chains.first[:-1]]]
    columns = {
        "id": [f"T{number + 1}" for number in range(len(lines))],
        "kind": pd.array([Kind(kind).name.lower() for kind in kinds], str),
        "length_m": chains.total(segments.length_m).round(3),
        "cost": chains.total(segments.length_m * segments.traits["cost_per_m"]).round(2),
        "rates": pd.array([_rates(segments, chains.expand(np.array([it]))) for it in range(len(lines))], str),
        "strands_used": strands_by_trench(link_strands, len(lines)),
    }
    if (kinds == Kind.LEASE).any():
        limits = segments.traits["strand_limit"][chains.edges[chains.first[:-1]]].tolist()
        columns["strand_limit"] = pd.array([None if limit < 0 else limit for limit in limits], "Int64")
    return layer_of(columns, lines)


def _rates(segments: Segments, trench: Ints) -> str:
    """How many metres cost how much each, as `1200.5@20;300@35`."""
    prices, which = np.unique(segments.traits["cost_per_m"][trench], return_inverse=True)
    metres = np.bincount(which, segments.length_m[trench])
    return ";".join(f"{length:.3f}@{price:.12g}" for length, price in zip(metres, prices, strict=True))


def _wrapped(lonlat: Floats) -> Floats:
    """Back within 180 degrees. An end that is on the 180th meridian takes the side that the line is on."""
    middle = lonlat[:, 0].mean()
    return unwrapped(unwrapped(lonlat, (middle + 180) % 360 - 180), 0)
