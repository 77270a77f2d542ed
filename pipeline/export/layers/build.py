"""Describes an equipped network as GIS layers and routes, with every length and cost."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd

from ...config import Config
from ...model.attached import Attached
from ...model.routes import Equipped
from ..costs import costs_of
from .cables import cable_layer
from .communities import community_layer
from .radio import radio_layer
from .routes import RouteWriter, count_strands
from .shelters import Installed, shelter_layer
from .trenches import trench_layer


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
    """Make the layers of what is equipped."""
    installed = Installed(attached, equipped, config)
    link_strands = count_strands(equipped.routes, config)
    trenches = trench_layer(equipped, link_strands, attached.road_features, config)
    writer = RouteWriter(attached, installed.shelter_ids, trenches, config)
    routes = writer.described(equipped.routes)
    needs_cable = attached.kinds.needs_cable(equipped.trenches.kind)
    return Layers(
        trenches,
        cable_layer(trenches, equipped.trenches, needs_cable, link_strands, config),
        shelter_layer(attached, equipped, installed, config),
        community_layer(attached, equipped, installed, routes),
        radio_layer(attached, config),
        routes,
    )
