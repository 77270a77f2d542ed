"""Builds the measured road graph from the lines that were read."""

from dataclasses import dataclass

import numpy as np

from ...solvers.kernel import Floats
from ..config import Config
from ..errors import InputError, counted
from ..geodesy import centre_of, unwrapped
from ..ingest.lines import Lines
from ..report import Report
from .gaps import join_gaps
from .segments import Kind, Segments, traits_of

_LONGEST_SEGMENT_M = 1000  # short enough to be straight in any projection


@dataclass(frozen=True)
class Roads:
    segments: Segments
    attribution: str


def project_roads(lines: Lines, config: Config, report: Report) -> Roads:
    if not (np.diff(lines.path) == 0).any():
        raise InputError(f"{config.roads.source or 'The roads'}: no road has any length. Check the file.")
    cost_per_m = np.full(len(lines.features), float(config.costs.trench_per_m))
    segments = _segments_of(lines, cost_per_m).without_repeats()
    segments = _cut_at_180th_meridian(segments).cut_to(min(_LONGEST_SEGMENT_M, config.design.site_spacing_m))
    segments, gaps = join_gaps(segments, config.roads.join_gaps_m, config.costs.trench_per_m)
    if gaps:
        report.warn(f"Joined {counted(gaps, 'gap')} of up to {config.roads.join_gaps_m:g} m in the roads.")
    pieces = len(np.unique(segments.piece[segments.ends[:, 0]]))
    report.note(f"{segments.length_m.sum() / 1000:,.0f} km of road in {counted(pieces, 'piece')}")
    return Roads(segments, lines.attribution)


def _segments_of(lines: Lines, cost_per_m: Floats) -> Segments:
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
