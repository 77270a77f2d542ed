"""Builds the measured road graph from the lines that were read."""

from dataclasses import dataclass

import numpy as np

from ...solvers.kernel import Floats
from ..config import Config
from ..errors import InputError, counted
from ..geodesy import centre_of, unwrapped
from ..ingest.lines import Lines
from ..report import Report
from .areas import Areas, read_areas
from .gaps import join_gaps
from .noding import node_segments
from .prices import trench_prices
from .segments import Kind, Segments, traits_of

_LONGEST_SEGMENT_M = 1000  # short enough to be straight in any projection
_MOST_SITES = 10_000_000


@dataclass(frozen=True)
class Roads:
    segments: Segments
    areas: Areas
    attribution: str


def project_roads(lines: Lines, config: Config, report: Report) -> Roads:
    source = str(config.roads.source or config.roads.place or "The roads")
    prices = trench_prices(lines.features, config.costs, source, report)
    segments = segments_of(lines, prices).without_repeats() if len(lines.path) else None
    if segments is None or not len(segments.ends):
        raise InputError(f"{source}: no road has any length. Check the file.")
    areas = read_areas(config, segments, report)
    segments = areas.priced(areas.allowed(_repaired(segments, lines, config, report)), (Kind.ROAD, Kind.GAP))
    if not len(segments.ends):
        raise InputError(f"{source}: no road is left within roads.clip and clear of roads.avoid. Correct them.")
    pieces = len(np.unique(segments.piece[segments.ends[:, 0]]))
    report.note(f"{segments.length_m.sum() / 1000:,.0f} km of road in {counted(pieces, 'piece')}")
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


def cut_into_sites(segments: Segments, config: Config) -> Segments:
    longest_m, total_m = min(_LONGEST_SEGMENT_M, config.design.site_spacing_m), segments.length_m.sum()
    if total_m / longest_m > _MOST_SITES:
        raise InputError(
            f"{total_m / 1000:,.0f} km of road with a shelter site every {longest_m:g} m is over the limit of "
            f"{_MOST_SITES:,} sites. Use roads.clip, or raise design.site_spacing_km and design.reach_km."
        )
    return _cut_at_180th_meridian(segments).cut_to(longest_m)


def segments_of(lines: Lines, cost_per_m: Floats) -> Segments:
    centre = centre_of(lines.lonlat)
    lonlat = unwrapped(lines.lonlat, centre[0])
    identity = lonlat[:, 0] + 1j * lonlat[:, 1] if lines.node_ids is None else lines.node_ids
    _, distinct, vertex = np.unique(identity, return_index=True, return_inverse=True)
    start = np.flatnonzero(np.diff(lines.path) == 0)
    traits = traits_of(Kind.ROAD, cost_per_m[lines.feature_of_path[lines.path[start]]])
    return Segments(lonlat[distinct], np.column_stack((vertex[start], vertex[start + 1])), traits, centre)


def _cut_at_180th_meridian(segments: Segments) -> Segments:
    """So that trenches can end there, as GeoJSON asks."""
    start, end = (np.abs(segments.lonlat[segments.ends, 0]) - 180).T
    crossing = np.flatnonzero(start * end < 0)
    return segments.cut_at(crossing, start[crossing] / (start - end)[crossing]) if len(crossing) else segments
