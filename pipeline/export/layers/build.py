"""Describes an equipped network as GIS layers and routes, with every length and cost."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np

from ...config import Config
from ...model.attached import Attached
from ...model.routes import Equipped
from .cables import cable_layer
from .routes import RouteWriter, count_strands, passes
from .sites import community_layer, shelter_layer
from .trenches import trench_layer, without_idle_trenches


@dataclass(frozen=True)
class Layers:
    trenches: gpd.GeoDataFrame
    cables: gpd.GeoDataFrame
    shelters: gpd.GeoDataFrame
    communities: gpd.GeoDataFrame
    routes: list[dict[str, Any]]


def build_layers(attached: Attached, equipped: Equipped, config: Config) -> Layers:
    """Make the layers of what is built, which is only what some route uses."""
    equipment = {vertex: set() for vertex in equipped.required_shelters.tolist()}
    for route in equipped.routes:
        for vertex, conversion in passes(route):
            equipment.setdefault(vertex, set()).add(conversion)
    shelter_ids = {vertex: f"S{number}" for number, vertex in enumerate(equipment, 1)}
    built = without_idle_trenches(equipped, np.union1d([*equipment], attached.vertex[equipped.is_served]))
    link_strands = count_strands(built.routes, config)
    trenches = trench_layer(built.trenches, link_strands)
    writer = RouteWriter(shelter_ids, trenches["length_m"].to_numpy(), built.trench_delay, config)
    routes = [writer.described(route) for route in built.routes]
    needs_cable = attached.kinds.needs_cable(built.trenches.kind)
    return Layers(
        trenches,
        cable_layer(trenches, built.trenches.chains.ends, needs_cable, link_strands, config),
        shelter_layer(attached, built, equipment, shelter_ids, config),
        community_layer(attached, built, routes),
        routes,
    )
