"""Adds fibre that can be leased to the road graph, and joins the two where they meet or run side by side."""

from dataclasses import replace

import numpy as np

from ...solvers.common.kernel import Floats, Ints
from ..config import Config
from ..model.areas import Areas
from ..model.communities import Sites
from ..model.inputs import PricedLines
from ..model.kinds import Kind, Kinds
from ..model.segments import Segments
from ..support.errors import counted, some_of
from ..support.geodesy import unwrapped
from ..support.report import Report
from ..support.text import distance
from .building import cut_into_sites, segments_of
from .crossings import crossings_between
from .gaps import join_breaks
from .noding import TOUCHING_M, join_crossings, node_segments

ON_THE_FIBRE_M = 300  # an access point may be given by its building
_WIDEST_BREAK_M = 10.0


def add_leases(
    roads: Segments, fibre: PricedLines, access: Sites | None, areas: Areas, config: Config, report: Report
) -> tuple[Segments, Floats | None]:
    """Add the fibre that meets the roads, and say how much does. Also returns the access points, if there are any."""
    leases = segments_of(fibre.lines, fibre.traits, roads.centre)
    leases = leases.only(leases.traits["capacity"] > 0).without_repeats()
    if len(leases.ends):
        leases = replace(areas, avoided=None).allowed(_repaired(leases, fibre.source, config, report))
    both = _joined(roads, leases, areas, Kinds(config)) if len(leases.ends) else roads
    points = None
    if access is not None and len(leases.ends):
        both, points = _with_access_points(both, fibre, access, areas, Kinds(config), report)
    piece = both.piece[both.ends[:, 0]]
    both = both.only(np.isin(piece, piece[~both.is_of(Kind.LEASE)]))
    joined_m = both.length_m[both.is_of(Kind.LEASE)].sum()
    all_m = leases.length_m.sum()
    tell = report.note if joined_m > 0.999 * all_m > 0 else report.warn
    tell(
        f"{fibre.source}: {distance(joined_m)} of {distance(all_m)} of fibre with strands to lease meets the roads "
        "or comes within roads.join_gaps_m of them."
    )
    return both, points


def _with_access_points(
    segments: Segments, fibre: PricedLines, access: Sites, areas: Areas, kinds: Kinds, report: Report
) -> tuple[Segments, Floats]:
    """Offer a trench from each access point to the nearest road. Also returns those points and the lines' ends."""
    leases = np.flatnonzero(segments.is_of(Kind.LEASE))
    located = np.flatnonzero(np.isfinite(access.lonlat[:, 0]))
    feet = segments.only(leases).nearest(unwrapped(access.lonlat[located], segments.centre[0]))
    is_on_fibre = feet.metres <= ON_THE_FIBRE_M
    if len(lost := np.setdiff1d(np.arange(len(access)), located[is_on_fibre])):
        report.warn(
            f"{access.source}: left out {counted(len(lost), 'access point')} with no position within "
            f"{ON_THE_FIBRE_M} m of fibre to lease: {some_of(map(access.label, lost))}."
        )
    feet = feet[is_on_fibre]
    segments, vertices = segments.with_feet(replace(feet, segment=leases[feet.segment]))
    loose = np.setdiff1d(vertices, segments.ends[~segments.is_of(Kind.LEASE)])
    segments = _tie(segments, loose, Kind.ROAD, areas, kinds, max(kinds[Kind.DROP].reach_m, kinds[Kind.GAP].reach_m))
    path = fibre.lines.path
    is_end = (np.diff(path, prepend=-1) != 0) | (np.diff(path, append=-1) != 0)
    return segments, np.vstack((feet.lonlat, fibre.lines.lonlat[is_end]))


def _repaired(leases: Segments, source: str, config: Config, report: Report) -> Segments:
    leases, repairs = node_segments(leases)
    leases, break_count = join_breaks(cut_into_sites(leases, config), _WIDEST_BREAK_M)
    if break_count:
        repairs.append(f"joined {counted(break_count, 'break')} of up to {_WIDEST_BREAK_M:g} m")
    if repairs:
        report.warn(f"Repaired the fibre to lease: {'; '.join(repairs)}.")
    if (pieces := len(np.unique(leases.piece[leases.ends[:, 0]]))) > 1:
        between = crossings_between(leases, np.inf).feet
        lon, lat = unwrapped(between.lonlat[[between.metres.argmin()]], 0)[0]
        report.warn(
            f"{source}: the fibre is in {pieces:,} pieces, of which the nearest two are "
            f"{distance(between.metres.min())} apart at latitude {lat:.4f}, longitude {lon:.4f}. "
            "If that is one line, join it in the file."
        )
    return leases


def tie_to_leases(segments: Segments, vertices: Ints, areas: Areas, kinds: Kinds) -> Segments:
    """Let these vertices of the roads use the fibre that passes them."""
    return _tie(segments, np.unique(vertices), Kind.LEASE, areas, kinds, kinds[Kind.GAP].reach_m)


def _joined(roads: Segments, leases: Segments, areas: Areas, kinds: Kinds) -> Segments:
    both, numbers = roads.with_vertices(leases.lonlat)
    both = both.with_segments(numbers[leases.ends], leases.traits)
    junctions = np.flatnonzero((roads.degree > 0) & (roads.degree != 2))
    both = tie_to_leases(both, junctions, areas, kinds)
    is_lease = both.is_of(Kind.LEASE)
    loose = np.setdiff1d(both.ends[is_lease], both.ends[~is_lease])
    both = _tie(both, loose, Kind.ROAD, areas, kinds, kinds[Kind.GAP].reach_m)
    is_lease = both.is_of(Kind.LEASE)
    return join_crossings(both, np.flatnonzero(is_lease), np.flatnonzero(~is_lease))[0]


def _tie(segments: Segments, vertices: Ints, onto: Kind, areas: Areas, kinds: Kinds, widest_m: float) -> Segments:
    """Join each vertex to the nearest segment of a kind: at a shared vertex if they touch, else by a gap."""
    targets = np.flatnonzero(segments.is_of(onto))
    if not len(targets):
        return segments
    point, feet = segments.only(targets).near(segments.lonlat[vertices], max(widest_m, TOUCHING_M))
    order = np.lexsort((feet.metres, point))
    nearest = order[np.diff(point[order], prepend=-1) != 0]
    vertices = vertices[point[nearest]]
    feet = feet[nearest]
    segments, foot = segments.with_feet(replace(feet, segment=targets[feet.segment]))
    on_road, on_lease = (vertices, foot) if onto == Kind.LEASE else (foot, vertices)

    touches = feet.metres <= TOUCHING_M
    moved = np.arange(len(segments.lonlat))
    moved[on_lease[touches]] = on_road[touches]
    is_lease = segments.is_of(Kind.LEASE)
    segments = segments.with_ends(np.where(is_lease[:, None], moved[segments.ends], segments.ends))
    gaps = np.column_stack((on_road[~touches], moved[on_lease[~touches]]))
    gaps = gaps[(gaps[:, 0] != gaps[:, 1]) & ~areas.blocks(segments.lonlat[gaps])]
    return segments.with_segments(gaps, kinds.traits(Kind.GAP, len(gaps)))
