"""The layers of shelters and communities."""

from collections import defaultdict
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ....solvers.common.kernel import Floats
from ...config import Config
from ...equip.catalogue import catalogue_of
from ...model.attached import Attached
from ...model.communities import community_id
from ...model.routes import Equipped
from ...support.geodesy import unwrapped
from .frame import layer_of
from .routes import Conversion


def shelter_layer(
    attached: Attached, equipped: Equipped, equipment: dict[int, set[Conversion]], ids: dict[int, str], config: Config
) -> gpd.GeoDataFrame:
    """Make the layer of shelters. `equipment` and `ids` are by vertex."""
    names = [technology.name for technology in config.technologies]
    prices = catalogue_of(config).equipment_cost
    units = [sorted(equipment[vertex]) for vertex in ids]
    hosts = _hosts(attached, equipped, list(ids))
    lonlat = unwrapped(attached.graph.segments.lonlat[list(ids)], 0)
    for index, host in enumerate(hosts):
        if host is not None:
            lonlat[index] = attached.communities.lonlat[host]
    exists = np.isin(list(ids), attached.graph.vertex_of_node[attached.existing_shelters])
    columns = {
        "id": list(ids.values()),
        "cost": np.where(exists, 0.0, config.costs.shelter),
        "equipment": [";".join(f"{names[before]}>{names[after]}" for before, after in held) for held in units],
        "equipment_cost": [round(float(sum(prices[unit] for unit in held)), 2) for held in units],
        "community": _ids_or_null(hosts),
    }
    if config.existing.shelters:
        columns["existing"] = exists
    return layer_of(columns, shapely.points(lonlat))


def community_layer(attached: Attached, equipped: Equipped, routes: list[dict[str, Any]]) -> gpd.GeoDataFrame:
    """Make the layer of all the communities, served or not."""
    communities = attached.communities
    everyone = range(len(communities))
    ids = [community_id(index) for index in everyone]
    worst_delay = defaultdict(float)
    for route in routes:
        for end in {route["from"], route["to"]} - {community_id(attached.hub)}:
            worst_delay[end] = max(worst_delay[end], route["delay"])
    columns = {
        "id": ids,
        "name": communities.names,
        "connected": equipped.is_served,
        "reason": pd.array([equipped.reasons.get(index) for index in everyone], "string"),
        "population": communities.population,
        "demand_gbps": _paired_gbps(equipped) if attached.demands.are_given else communities.demand_gbps,
        "delay": np.where(equipped.is_served, [worst_delay[name] for name in ids], np.nan),
    }
    if equipped.homes:
        columns["backbone"] = attached.demands.backbone
        columns["home"] = _ids_or_null([equipped.homes.get(index) for index in everyone])
    points = [shapely.Point(lonlat) if np.isfinite(lonlat[0]) else None for lonlat in communities.lonlat]
    return layer_of(columns, points)


def _hosts(attached: Attached, equipped: Equipped, vertices: list[int]) -> list[int | None]:
    """Name the community at each vertex: the hub if it is there, else the first."""
    served = [*np.flatnonzero(equipped.is_served)[::-1].tolist(), attached.hub]
    community_at = dict(zip(attached.vertex[served].tolist(), served, strict=True))
    return [community_at.get(vertex) for vertex in vertices]


def _ids_or_null(communities: list[int | None]) -> Any:
    return pd.array([None if index is None else community_id(index) for index in communities], "string")


def _paired_gbps(equipped: Equipped) -> Floats:
    """Add up what each community sends and receives."""
    gbps = np.zeros(len(equipped.is_served))
    for route in equipped.routes:
        gbps[[route.origin, route.destination]] += route.gbps
    return gbps.round(6)
