"""Reads all that a config names."""

from pathlib import Path

import numpy as np

from ..config import Config
from ..model.inputs import CommunityInputs, PricedLines, RoadInputs
from ..model.kinds import Kind, traits_of
from ..support.report import Report
from .areas import read_polygons
from .communities import read_communities
from .existing import read_shelters
from .formats import Format, format_of
from .hubs import read_hubs
from .leases import read_leases
from .pairs import read_pairs
from .prices import trench_prices
from .roads import read_roads
from .sea import read_sea


def read_road_inputs(config: Config, given: object, report: Report) -> RoadInputs:
    """Read the roads, the fibre to lease and the areas. `given` is roads in memory, or None for the config's."""
    source = str(config.roads.source or config.roads.place or "The roads")
    lines = read_roads(config, given, report)
    prices = trench_prices(lines.features, config.costs, source, report)
    is_osm = given is None and config.roads.source is not None and format_of(config.roads.source) is Format.OSM
    traits = traits_of(Kind.ROAD, prices)
    traits["road"] = np.arange(1, len(prices) + 1)
    surcharge = config.costs.surcharge
    return RoadInputs(
        roads=PricedLines(source, lines, traits),
        leases=read_leases(config.existing.source, config, report) if config.existing.source else None,
        boundary=read_polygons(config.roads.clip) if isinstance(config.roads.clip, Path) else None,
        avoided=read_polygons(config.roads.avoid) if config.roads.avoid else None,
        surcharged=read_polygons(surcharge, config.costs.surcharge_factor) if surcharge else None,
        lakes=read_polygons(config.roads.water) if config.roads.water else None,
        sea=read_sea(lines.lonlat, config.roads.source if is_osm else None),
    )


def read_community_inputs(config: Config, given: object, report: Report) -> CommunityInputs:
    """Read the communities, their demands and the shelters that stand. `given` is a list in memory, or None."""
    communities = read_communities(config, given, report)
    shelters = np.zeros((0, 2))
    if config.existing.shelters:
        shelters = read_shelters(config.existing.shelters, config.existing.crs, report)
    hubs = read_hubs(config.existing.hubs, config, report) if config.existing.hubs else None
    return CommunityInputs(communities, read_pairs(config, communities, report), shelters, hubs)
