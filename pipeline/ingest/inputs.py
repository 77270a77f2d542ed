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
from .leases import read_leases
from .pairs import read_pairs
from .prices import trench_prices
from .roads import read_roads


def read_road_inputs(config: Config, given: object, report: Report) -> RoadInputs:
    """Read the roads, the fibre to lease and the areas. `given` is roads in memory, or None for the config's."""
    source = str(config.roads.source or config.roads.place or "The roads")
    lines = read_roads(config, given, report)
    prices = trench_prices(lines.features, config.costs, source, report)
    surcharge = config.costs.surcharge
    return RoadInputs(
        roads=PricedLines(source, lines, traits_of(Kind.ROAD, prices)),
        leases=read_leases(config.existing.source, config, report) if config.existing.source else None,
        boundary=read_polygons(config.roads.clip) if isinstance(config.roads.clip, Path) else None,
        avoided=read_polygons(config.roads.avoid) if config.roads.avoid else None,
        surcharged=read_polygons(surcharge, config.costs.surcharge_factor) if surcharge else None,
    )


def read_community_inputs(config: Config, given: object, report: Report) -> CommunityInputs:
    """Read the communities, their demands and the shelters that stand. `given` is a list in memory, or None."""
    communities = read_communities(config, given, report)
    shelters = np.zeros((0, 2))
    if config.existing.shelters:
        shelters = read_shelters(config.existing.shelters, config.existing.crs, report)
    return CommunityInputs(communities, read_pairs(config, communities, report), shelters)
