"""Describes an equipped network as GIS layers and routes, with every length and cost."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np

from ...config import Config
from ...model.attached import Attached
from ...model.routes import Equipped
from ..costs import costs_of
from .cables import cable_layer
from .communities import community_layer
from .radio import radio_layer
from .routes import RouteWriter, count_strands
from .shelters import Installed, shelter_layer
from .trenches import trench_layer, without_idle_trenches


@dataclass(frozen=True)
class Layers:
    trenches: gpd.GeoDataFrame
    cables: gpd.GeoDataFrame
    shelters: gpd.GeoDataFrame
    communities: gpd.GeoDataFrame
    radio: gpd.GeoDataFrame
    routes: list[dict[str, Any]]

    def costs(self, config: Config) -> dict[str, float]:
        """Add up the layers, as summary.json's `cost`."""
        return costs_of(vars(self), config)


def build_layers(attached: Attached, equipped: Equipped, config: Config) -> Layers:
    """Make the layers of what is built, which is only what some route uses or the planner chose."""
    installed = Installed(attached, equipped, config)
    towns = attached.vertex[equipped.is_served & attached.is_attached]
    built = without_idle_trenches(equipped, np.union1d([*installed.shelter_ids], towns))
    link_strands = count_strands(built.routes, config)
    trenches = trench_layer(built.trenches, link_strands, attached.roads)
    writer = RouteWriter(attached, installed.shelter_ids, trenches["length_m"].to_numpy(), built.trench_delay, config)
    routes = writer.described(built.routes)
    needs_cable = attached.kinds.needs_cable(built.trenches.kind)
    return Layers(
        trenches,
        cable_layer(trenches, built.trenches, needs_cable, link_strands, config),
        shelter_layer(attached, built, installed, config),
        community_layer(attached, built, installed, routes, config),
        radio_layer(attached, config),
        routes,
    )
