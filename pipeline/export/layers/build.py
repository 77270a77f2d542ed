"""Describes a loaded network as GIS layers and routes, with every length and cost."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np

from ...attach.communities import Attached
from ...config import Config
from ...equip import Loaded
from .cables import cable_layer
from .routes import count_strands, describe_route, passes
from .sites import community_layer, shelter_layer
from .trenches import trench_layer, trenches_in_use


@dataclass(frozen=True)
class Layers:
    trenches: gpd.GeoDataFrame
    cables: gpd.GeoDataFrame
    shelters: gpd.GeoDataFrame
    communities: gpd.GeoDataFrame
    routes: list[dict[str, Any]]


def build_layers(marked: Attached, loaded: Loaded, config: Config) -> Layers:
    """Only what some route uses is built."""
    equipment = {vertex: set() for vertex in loaded.required_shelters.tolist()}
    for route in loaded.routes:
        for vertex, pair in passes(route):
            equipment.setdefault(vertex, set()).add(pair)
    shelter_ids = {vertex: f"S{number}" for number, vertex in enumerate(equipment, 1)}
    vertex_of = marked.network.vertex_of_node[marked.node]
    segments, chains, routes = trenches_in_use(loaded, np.union1d([*equipment], vertex_of[marked.connected]))
    link_strands = count_strands(routes, config)
    trenches = trench_layer(segments, chains, link_strands)
    described = [describe_route(route, shelter_ids, trenches["length_m"].to_numpy(), config) for route in routes]
    return Layers(
        trenches,
        cable_layer(trenches, chains.ends, link_strands, config),
        shelter_layer(marked, equipment, shelter_ids, config),
        community_layer(marked, described, loaded.homes),
        described,
    )
