"""Builds the measured road graph from the lines that were read."""

import numpy as np

from ..config import Config
from ..model.inputs import PricedLines, RepairedRoads, RoadInputs
from ..model.kinds import Kind, Kinds
from ..model.lines import Lines
from ..model.roads import Roads
from ..model.segments import Segments
from ..support.errors import InputError, counted
from ..support.geodesy import centre_of
from ..support.report import Report
from ..support.text import distance
from .areas import areas_around
from .building import cut_into_sites, segments_of, spans_among
from .gaps import join_gaps
from .leases import add_leases
from .noding import node_segments


def repair_roads(roads: PricedLines, config: Config, report: Report) -> RepairedRoads:
    """Join the lines where they meet, and cut them into sites."""
    segments = _repaired(_segments(roads), roads.lines, config, report).by_place()
    features = roads.lines.features.filter(["road_name", "structure"])
    return RepairedRoads(roads.source, segments, roads.lines.attribution, features)


def build_roads(roads: RepairedRoads, inputs: RoadInputs, config: Config, report: Report) -> Roads:
    """Keep what may be dug, add the leases and put on the surcharges."""
    source = roads.source
    areas = areas_around(roads.segments, inputs, config, report)
    segments = areas.allowed(roads.segments)
    if not len(segments.ends):
        raise InputError(f"{source}: no road is left within roads.clip and clear of roads.avoid. Correct them.")
    pieces = len(np.unique(segments.piece[segments.ends[:, 0]]))
    report.note(f"{distance(segments.length_m.sum())} of road in {counted(pieces, 'piece')}")
    access = None
    if inputs.leases:
        segments, access = add_leases(segments, inputs.leases, inputs.access, areas, config, report)
    areas = areas.with_land_at(segments.lonlat[segments.of(Kind.ROAD).degree > 0]) if areas.sea else areas
    return Roads(areas.priced(segments, Kind.ROAD), areas, roads.attribution, roads.features, access)


def roads_key(config: Config) -> str:
    """Make a key that is equal for configs that can share their prepared roads."""
    prices = config.costs.model_dump(exclude={"shelter", "remote_shelter", "powered_km", "currency"})
    longest_tie_m = config.existing.access and Kinds(config)[Kind.DROP].reach_m
    years_worth = config.existing.source and config.estimate.years_worth  # by which leases may be priced
    return repr((config.roads, config.existing, prices, config.design.site_spacing_m, longest_tie_m, years_worth))


def _segments(roads: PricedLines) -> Segments:
    if len(roads.lines.path):
        segments = segments_of(roads.lines, roads.traits, centre_of(roads.lines.lonlat))
        if (segments.ends[:, 0] != segments.ends[:, 1]).any():
            return segments
    raise InputError(f"{roads.source}: no road has any length. Check the file.")


def _repaired(segments: Segments, lines: Lines, config: Config, report: Report) -> Segments:
    is_drawing = lines.node_ids is None  # OpenStreetMap's own topology stands: a crossing without a node is a bridge
    segments, repairs = node_segments(segments, spans_among(lines)) if is_drawing else (segments.without_repeats(), [])
    segments, gap_count = join_gaps(cut_into_sites(segments, config), Kinds(config), is_drawing)
    if gap_count:
        repairs.append(f"joined {counted(gap_count, 'gap')} of up to {config.roads.join_gaps_m:g} m")
    if repairs:
        report.warn(f"Repaired the roads: {'; '.join(repairs)}.")
    return segments
