"""The layers of shelters and communities."""

from collections import defaultdict
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ....solvers.common.kernel import Floats
from ...attach.communities import Attached
from ...config import Config
from ...equip import catalogue_of
from ...model.communities import community_id
from ...support.geodesy import unwrapped
from .frame import layer_of


def shelter_layer(
    marked: Attached, equipment: dict[int, set[tuple[int, int]]], ids: dict[int, str], config: Config
) -> gpd.GeoDataFrame:
    names, costs = (
        [technology.name for technology in config.technologies],
        catalogue_of(config).equipment_cost,
    )
    served = np.flatnonzero(marked.connected)[::-1]
    community_at = dict(zip(marked.network.vertex_of_node[marked.node[served]].tolist(), served.tolist(), strict=True))
    community_at[marked.network.vertex_of_node[marked.node[marked.hub]]] = marked.hub
    lonlat = unwrapped(marked.network.segments.lonlat[list(ids)], 0)
    hosts = [community_at.get(vertex) for vertex in ids]
    for index, host in enumerate(hosts):
        if host is not None:
            lonlat[index] = marked.communities.lonlat[host]
    exists = np.isin(list(ids), marked.network.vertex_of_node[marked.existing_shelters])
    columns = {
        "id": list(ids.values()),
        "cost": np.where(exists, 0.0, config.costs.shelter),
        "equipment": [";".join(f"{names[a]}>{names[b]}" for a, b in sorted(equipment[it])) for it in ids],
        "equipment_cost": [round(float(sum(costs[pair] for pair in equipment[it])), 2) for it in ids],
        "community": pd.array([None if host is None else community_id(host) for host in hosts], "string"),
    }
    if config.existing.shelters:
        columns["existing"] = exists
    return layer_of(columns, shapely.points(lonlat))


def community_layer(marked: Attached, routes: list[dict[str, Any]], homes: dict[int, int]) -> gpd.GeoDataFrame:
    communities, worst_delay = marked.communities, defaultdict(float)
    for route in routes:
        for end in {route["from"], route["to"]} - {community_id(marked.hub)}:
            worst_delay[end] = max(worst_delay[end], route["delay"])
    ids = [community_id(index) for index in range(len(communities.names))]
    columns = {
        "id": ids,
        "name": communities.names,
        "connected": marked.connected,
        "reason": pd.array([marked.reasons.get(index) for index in range(len(ids))], "string"),
        "population": communities.population,
        "demand_gbps": _paired_gbps(marked) if marked.demands.are_given else communities.demand_gbps,
        "delay": np.where(marked.connected, [worst_delay[it] for it in ids], np.nan),
    }
    if homes:
        columns["backbone"] = marked.demands.backbone
        columns["home"] = pd.array(
            [community_id(homes[it]) if it in homes else None for it in range(len(ids))], "string"
        )
    points = [shapely.Point(it) if np.isfinite(it[0]) else None for it in communities.lonlat]
    return layer_of(columns, points)


def _paired_gbps(marked: Attached) -> Floats:
    """What each community sends and receives."""
    gbps = np.zeros(len(marked.node))
    for pair in marked.demands.pairs:
        gbps[[pair.origin, pair.destination]] += pair.gbps
    return gbps.round(6)
