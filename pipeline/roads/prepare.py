"""Builds the measured road graph from the lines that were read."""

from dataclasses import dataclass

import numpy as np

from ..config import Config
from ..ingest.prices import trench_prices
from ..model.lines import Lines
from ..model.segments import Kind, Segments, traits_of
from ..support.errors import InputError, counted
from ..support.geodesy import centre_of
from ..support.report import Report
from .areas import Areas, read_areas
from .building import cut_into_sites, segments_of
from .gaps import join_gaps
from .leases import add_leases
from .noding import node_segments


@dataclass(frozen=True)
class Roads:
    segments: Segments
    areas: Areas
    attribution: str


def build_roads(lines: Lines, config: Config, report: Report) -> Roads:
    source = str(config.roads.source or config.roads.place or "The roads")
    traits = traits_of(Kind.ROAD, trench_prices(lines.features, config.costs, source, report))
    segments = segments_of(lines, traits, centre_of(lines.lonlat)).without_repeats() if len(lines.path) else None
    if segments is None or not len(segments.ends):
        raise InputError(f"{source}: no road has any length. Check the file.")
    areas = read_areas(config, segments, report)
    segments = areas.allowed(_repaired(segments, lines, config, report))
    if not len(segments.ends):
        raise InputError(f"{source}: no road is left within roads.clip and clear of roads.avoid. Correct them.")
    pieces = len(np.unique(segments.piece[segments.ends[:, 0]]))
    report.note(f"{segments.length_m.sum() / 1000:,.0f} km of road in {counted(pieces, 'piece')}")
    segments = areas.priced(add_leases(segments, areas, config, report), (Kind.ROAD, Kind.GAP))
    return Roads(segments, areas, lines.attribution)


def _repaired(segments: Segments, lines: Lines, config: Config, report: Report) -> Segments:
    """OpenStreetMap's own topology stands: there a crossing without a node is a bridge."""
    is_drawing = lines.node_ids is None
    segments, repairs = node_segments(segments) if is_drawing else (segments, [])
    widest_m = config.roads.join_gaps_m
    segments, gaps = join_gaps(cut_into_sites(segments, config), widest_m, config.costs.trench_per_m, is_drawing)
    if gaps:
        repairs.append(f"joined {counted(gaps, 'gap')} of up to {widest_m:g} m")
    if repairs:
        report.warn(f"Repaired the roads: {'; '.join(repairs)}.")
    return segments
