"""Turns lines into segments, and cuts those into candidate shelter sites."""

import numpy as np

from ...solvers.common.kernel import Flags, Floats, Ints
from ..config import Config
from ..model.lines import Lines
from ..model.segments import Segments
from ..support.errors import InputError
from ..support.geodesy import unwrapped
from ..support.text import distance

_LONGEST_SEGMENT_M = 1000  # short enough to be straight in any projection
_MOST_SITES = 10_000_000


def cut_into_sites(segments: Segments, config: Config) -> Segments:
    """Cut segments so short that every vertex can serve as a candidate site."""
    longest_m = min(_LONGEST_SEGMENT_M, config.design.site_spacing_m)
    total_m = segments.length_m.sum()
    if total_m / longest_m > _MOST_SITES:
        raise InputError(
            f"{distance(total_m)} of road with a shelter site every {longest_m:g} m is over the limit of "
            f"{_MOST_SITES:,} sites. Use roads.clip, or raise design.site_spacing_km and design.reach_km."
        )
    return _cut_at_180th_meridian(segments).cut_to(longest_m)


def segments_of(lines: Lines, by_feature: np.ndarray, centre: tuple[float, float]) -> Segments:
    """Turn lines into segments. `by_feature` holds each feature's traits."""
    lonlat = unwrapped(lines.lonlat, centre[0])
    start = _starts(lines)
    identity = _apart_at_spans(lines, lonlat) if lines.node_ids is None else lines.node_ids
    _, distinct, vertex = np.unique(identity, return_index=True, return_inverse=True)
    traits = by_feature[lines.feature_of_path[lines.path[start]]]
    return Segments(lonlat[distinct], np.column_stack((vertex[start], vertex[start + 1])), traits, centre)


def spans_among(lines: Lines) -> Flags:
    """Tell which of the segments that `segments_of` makes are on bridges or in tunnels."""
    return _is_on_span(lines)[_starts(lines)]


def _starts(lines: Lines) -> Ints:
    return np.flatnonzero(np.diff(lines.path) == 0)


def _is_on_span(lines: Lines) -> Flags:
    if "structure" not in lines.features:
        return np.zeros(len(lines.path), bool)
    is_span = lines.features["structure"].isin(["bridge", "tunnel"]).to_numpy()
    return is_span[lines.feature_of_path[lines.path]]


def _apart_at_spans(lines: Lines, lonlat: Floats) -> np.ndarray:
    """Identify points by their position, except where a bridge or a tunnel has a vertex on a line that it crosses."""
    position = lonlat[:, 0] + 1j * lonlat[:, 1]
    is_on_span = _is_on_span(lines)
    if not is_on_span.any():
        return position
    place = np.unique(position, return_inverse=True)[1]
    step = _starts(lines)
    step = step[place[step] != place[step + 1]]
    arms = np.bincount(np.concatenate((step, step + 1)), minlength=len(place))  # the segments that leave each point
    span_arms = np.bincount(place, arms * is_on_span)[place]
    ground_arms = np.bincount(place, arms * ~is_on_span)[place]
    identity = place.copy()
    if not lines.attribution:  # other sources than OpenStreetMap may cut every line at every crossing
        identity[is_on_span & (span_arms == 2) & (ground_arms >= 2)] += len(place)
    passes_over = np.flatnonzero(is_on_span & (arms == 2) & (span_arms + ground_arms >= 4))
    identity[passes_over] = 2 * len(place) + passes_over
    return identity


def _cut_at_180th_meridian(segments: Segments) -> Segments:
    """Cut segments at the 180th meridian, so that trenches can end there as GeoJSON asks."""
    start, end = (np.abs(segments.lonlat[segments.ends, 0]) - 180).T
    crossing = np.flatnonzero(start * end < 0)
    return segments.cut_at(crossing, start[crossing] / (start - end)[crossing]) if len(crossing) else segments
