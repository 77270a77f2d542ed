"""Turns lines into segments, and cuts those into candidate shelter sites."""

import numpy as np

from ..config import Config
from ..model.lines import Lines
from ..model.segments import Segments
from ..support.errors import InputError
from ..support.geodesy import unwrapped

_LONGEST_SEGMENT_M = 1000  # short enough to be straight in any projection
_MOST_SITES = 10_000_000


def cut_into_sites(segments: Segments, config: Config) -> Segments:
    """Cut segments so short that every vertex can serve as a candidate site."""
    longest_m = min(_LONGEST_SEGMENT_M, config.design.site_spacing_m)
    total_m = segments.length_m.sum()
    if total_m / longest_m > _MOST_SITES:
        raise InputError(
            f"{total_m / 1000:,.0f} km of road with a shelter site every {longest_m:g} m is over the limit of "
            f"{_MOST_SITES:,} sites. Use roads.clip, or raise design.site_spacing_km and design.reach_km."
        )
    return _cut_at_180th_meridian(segments).cut_to(longest_m)


def segments_of(lines: Lines, by_feature: np.ndarray, centre: tuple[float, float]) -> Segments:
    """Turn lines into segments. `by_feature` holds each feature's traits."""
    lonlat = unwrapped(lines.lonlat, centre[0])
    identity = lonlat[:, 0] + 1j * lonlat[:, 1] if lines.node_ids is None else lines.node_ids
    _, distinct, vertex = np.unique(identity, return_index=True, return_inverse=True)
    start = np.flatnonzero(np.diff(lines.path) == 0)
    traits = by_feature[lines.feature_of_path[lines.path[start]]]
    return Segments(lonlat[distinct], np.column_stack((vertex[start], vertex[start + 1])), traits, centre)


def _cut_at_180th_meridian(segments: Segments) -> Segments:
    """Cut segments at the 180th meridian, so that trenches can end there as GeoJSON asks."""
    start, end = (np.abs(segments.lonlat[segments.ends, 0]) - 180).T
    crossing = np.flatnonzero(start * end < 0)
    return segments.cut_at(crossing, start[crossing] / (start - end)[crossing]) if len(crossing) else segments
