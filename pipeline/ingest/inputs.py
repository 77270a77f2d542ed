"""Reads all that a config names."""

from pathlib import Path

import numpy as np

from ...solvers.common.kernel import Floats
from ..config import Config
from ..model.edits import Edit, shelter_bans
from ..model.inputs import CommunityInputs, PricedLines, RoadInputs
from ..model.kinds import Kind, traits_of
from ..support.report import Report
from .areas import read_polygons
from .communities import read_communities
from .decisions import read_decisions
from .edited_decisions import edit_decisions
from .edits import read_edits
from .existing import read_access, read_hubs, read_shelters
from .gains import read_gains
from .leases import read_leases
from .overlays import read_overlays
from .pairs import read_pairs
from .prices import trench_prices
from .roads import read_roads
from .sea import read_sea
from .terrain.read import read_terrain


def read_priced_roads(config: Config, given: object, report: Report) -> PricedLines:
    """Read the roads and their prices. `given` is roads in memory, or None for the config's."""
    source = str(config.roads.source or config.roads.place or "The roads")
    lines = read_roads(config, given, report)
    prices = trench_prices(lines.features, config.costs, source, report)
    traits = traits_of(Kind.ROAD, prices)
    traits["road"] = np.arange(1, len(prices) + 1)
    return PricedLines(source, lines, traits)


def read_road_inputs(lonlat: Floats, config: Config, report: Report) -> RoadInputs:
    """Read the fibre to lease, the areas, and the sea around the points of the roads."""
    surcharge = config.costs.surcharge
    return RoadInputs(
        leases=read_leases(config.existing.source, config, report) if config.existing.source else None,
        access=read_access(config, report),
        boundary=read_polygons(config.roads.clip, report=report) if isinstance(config.roads.clip, Path) else None,
        avoided=read_polygons(config.roads.avoid, report=report) if config.roads.avoid else None,
        surcharged=read_polygons(surcharge, config.costs.surcharge_factor, report) if surcharge else None,
        lakes=read_polygons(config.roads.water, report=report) if config.roads.water else None,
        sea=read_sea(lonlat, config.roads.source),
    )


def read_community_inputs(config: Config, given: object, edits: list[Edit] | None, report: Report) -> CommunityInputs:
    """Read the communities, their demands and the shelters that stand.

    `given` is a list in memory, and `edits` likewise; each is None to read the config's.
    """
    edits = read_edits(config, report) if edits is None else edits
    communities = read_communities(config, given, edits, report)
    shelters = np.zeros((0, 2))
    if config.existing.shelters:
        shelters = read_shelters(config.existing.shelters, config, report)
        shelters = shelters[shelter_bans(edits, shelters, config.design.match_m) < 0]
    hubs = read_hubs(config.existing.hubs, config, report) if config.existing.hubs else None
    pairs = read_pairs(config, communities, report)
    terrain = None
    if config.radio.enabled and config.radio.terrain:
        places = np.vstack([listed.lonlat for listed in (communities, hubs) if listed])
        terrain = read_terrain(config.radio.terrain, places[np.isfinite(places[:, 0])], report)
    elif config.radio.terrain:
        report.warn("radio.terrain is not used without radio.enabled = true.")
    decisions = edit_decisions(read_decisions(config, report), edits, config.design.match_m, report)
    gains = read_gains(communities, config, report)
    overlays = read_overlays(config, report)
    return CommunityInputs(communities, pairs, shelters, hubs, gains, terrain, decisions, edits, overlays)
