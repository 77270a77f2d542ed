"""Adds fibre that can be leased to the road graph, and joins the two where they meet or run side by side."""

from dataclasses import replace

import numpy as np

from ...solvers.common.kernel import Floats, Ints
from ..config import Config
from ..ingest.existing import read_fibre
from ..ingest.prices import column_numbers, find_column
from ..model.lines import Lines
from ..model.segments import Kind, Segments, traits_of
from ..support.errors import InputError, counted
from ..support.report import Report
from .areas import Areas
from .building import cut_into_sites, segments_of
from .noding import TOUCHING_M, join_crossings, node_segments


def add_leases(roads: Segments, areas: Areas, config: Config, report: Report) -> Segments:
    path = config.existing.source
    if path is None:
        return roads
    lines = read_fibre(path, config.existing.layer, config.existing.crs, report)
    leases = segments_of(lines, _terms(lines, config, report), roads.centre)
    leases = leases.only(leases.traits["strand_limit"] > 0).without_repeats()
    if len(leases.ends):
        leases, repairs = node_segments(leases)
        if repairs:
            report.warn(f"Repaired the fibre to lease: {'; '.join(repairs)}.")
        leases = replace(areas, avoided=None).allowed(cut_into_sites(leases, config))
    both = _joined(roads, leases, areas, config) if len(leases.ends) else roads
    piece = both.piece[both.ends[:, 0]]
    both = both.only(np.isin(piece, piece[~both.is_lease]))
    joined_km, all_km = both.length_m[both.is_lease].sum() / 1000, leases.length_m.sum() / 1000
    tell = report.note if joined_km > 0.999 * all_km > 0 else report.warn
    tell(
        f"{path.name}: {joined_km:,.0f} of {all_km:,.0f} km of fibre with strands to lease meets the roads "
        "or comes within roads.join_gaps_m of them."
    )
    return both


def _terms(lines: Lines, config: Config, report: Report) -> np.ndarray:
    """Each line's price and strand limit."""
    source, values = str(config.existing.source), []
    for name in ("lease_per_m", "strands"):
        column, default = find_column(lines.features, name), getattr(config.existing, name)
        own = np.full(len(lines.features), np.nan)
        if column is not None:
            own = column_numbers(column, source, whole=name == "strands")
        if missing := int(np.isnan(own).sum()):
            report.warn(f"{counted(missing, 'line')} of fibre without {name} took existing.{name} = {default:g}.")
        values.append(np.nan_to_num(own, nan=default))
    if len(fractional := np.flatnonzero(values[1] % 1)):
        raise InputError(f"{source}, feature {fractional[0] + 1}: strands must be a whole number. Correct it.")
    return traits_of(Kind.LEASE, values[0], values[1].astype(np.int64))


def _joined(roads: Segments, leases: Segments, areas: Areas, config: Config) -> Segments:
    both, numbers = roads.with_vertices(leases.lonlat)
    both = both.with_segments(numbers[leases.ends], leases.traits)
    both = tie_to_leases(both, np.flatnonzero((roads.degree > 0) & (roads.degree != 2)), areas, config)
    loose = np.setdiff1d(both.ends[both.is_lease], both.ends[~both.is_lease])
    both = _tie(both, loose, np.flatnonzero(both.traits["kind"] == Kind.ROAD), areas, config)
    return join_crossings(both, np.flatnonzero(both.is_lease), np.flatnonzero(~both.is_lease))[0]


def tie_to_leases(segments: Segments, vertices: Ints, areas: Areas, config: Config) -> Segments:
    """Lets these vertices of the roads use the fibre that passes them."""
    return _tie(segments, np.unique(vertices), np.flatnonzero(segments.is_lease), areas, config)


def _tie(segments: Segments, vertices: Ints, targets: Ints, areas: Areas, config: Config) -> Segments:
    """Joins each vertex to the nearest target segment: at a shared vertex if they touch, else by a gap."""
    if not len(targets):
        return segments
    widest_m, onto_lease = max(config.roads.join_gaps_m, TOUCHING_M), segments.is_lease[targets[0]]
    point, feet = segments.only(targets).as_roads().near(segments.lonlat[vertices], widest_m)
    order = np.lexsort((feet.metres, point))
    nearest = order[np.diff(point[order], prepend=-1) != 0]
    vertices, feet = vertices[point[nearest]], feet[nearest]
    segments, foot = segments.with_feet(replace(feet, segment=targets[feet.segment]))
    ties = np.column_stack((vertices, foot) if onto_lease else (foot, vertices))  # from road to lease
    moved, touches = np.arange(len(segments.lonlat)), feet.metres <= TOUCHING_M
    moved[ties[touches, 1]] = ties[touches, 0]
    segments = replace(segments, ends=np.where(segments.is_lease[:, None], moved[segments.ends], segments.ends))
    gaps = np.column_stack((ties[~touches, 0], moved[ties[~touches, 1]]))
    gaps = gaps[~areas.blocks(segments.lonlat[gaps])]
    prices: Floats = np.full(len(gaps), config.costs.trench_per_m)
    segments = segments.with_segments(gaps, traits_of(Kind.GAP, prices))
    return segments.only(segments.ends[:, 0] != segments.ends[:, 1])
