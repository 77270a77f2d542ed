"""The layer of communities."""

from collections import defaultdict
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ....solvers.common.kernel import Floats
from ...model.attached import Attached
from ...model.communities import community_id
from ...model.fittings import MULTIPLEXERS, PORTS
from ...model.routes import Equipped
from .frame import ids_or_null, layer_of
from .shelters import Installed, hosts


def community_layer(
    attached: Attached, equipped: Equipped, installed: Installed, routes: list[dict[str, Any]]
) -> gpd.GeoDataFrame:
    """Make the layer of all the communities, served or not."""
    communities = attached.communities
    everyone = range(len(communities))
    ids = [community_id(index) for index in everyone]
    worst_delay = defaultdict(float)
    for route in routes:
        for end in (route["from"], route["to"]):
            worst_delay[end] = max(worst_delay[end], route["delay"])
    delay = np.where(attached.is_hub, 0, [worst_delay[name] for name in ids])
    media = [_medium(attached, equipped, index) for index in everyone]
    columns = {
        "id": ids,
        "name": communities.names,
        "connected": equipped.is_served,
        "reason": pd.array([attached.reasons.get(index) for index in everyone], "string"),
        "population": communities.population,
        "demand_gbps": _paired_gbps(equipped) if attached.demands.are_given else communities.demand_gbps,
        "delay": np.where(np.isin(np.array(media, object), ["fibre", "radio"]), delay, np.nan),
        "hub": attached.is_hub,
        "medium": pd.array(media, "string"),
    }
    if attached.listed < len(communities):
        columns["existing_hub"] = np.arange(len(communities)) >= attached.listed
    if equipped.homes:
        columns["backbone"] = attached.demands.backbone
        columns["home"] = ids_or_null([equipped.homes.get(index) for index in everyone])
    gains = attached.choices.gains
    if attached.choices.may_leave_out:
        columns["value"] = gains.value
        columns["required"] = communities.is_required
    if gains.revenue is not None:
        columns["revenue_a_year"] = gains.revenue
    if attached.communities.wants_protection.any():
        columns["protect"] = communities.wants_protection
    if np.isfinite(communities.max_ring_km).any():
        columns["max_ring_km"] = communities.max_ring_km
    # A community's fittings are its shelter's, if it has one.
    housing = {town: at for at, town in hosts(attached, equipped).items() if at not in installed.shelter_ids}
    columns |= installed.fitting_columns([housing.get(index, -1) for index in everyone], (PORTS, MULTIPLEXERS))
    points = [shapely.Point(lonlat) if np.isfinite(lonlat[0]) else None for lonlat in communities.lonlat]
    return layer_of(columns, points)


def _medium(attached: Attached, equipped: Equipped, community: int) -> str | None:
    if community in attached.demands.radio:
        return "radio"
    if not equipped.is_served[community]:
        return None
    return "fibre" if attached.node[community] >= 0 else "satellite"


def _paired_gbps(equipped: Equipped) -> Floats:
    """Add up what each community sends and receives."""
    gbps = np.zeros(len(equipped.is_served))
    for route in equipped.routes:
        gbps[[route.origin, route.destination]] += 0 if route.is_backup else route.gbps
    return gbps.round(6)
