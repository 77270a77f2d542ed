"""Adds the off-road trenches from which the search chooses. They exist only for what the roads do not reach."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...solvers.common.kernel import Flags, Floats, Ints
from ...solvers.common.threads import both
from ..model.areas import Areas
from ..model.kinds import Kind, Kinds
from ..model.segments import Feet, Segments
from ..support.geodesy import flatten, metres_between
from ..support.plane import neighbours
from .drops import LEEWAY, ON_THE_ROAD_M, Drops, further_drops, nearest_clear_feet
from .exact import SAME_PLACE_M
from .pieces import useful_crossings
from .tracing import vertices_at


@dataclass(frozen=True)
class Towns:
    """Communities, of which those at one point count as one."""

    lonlat: Floats
    is_hub: Flags
    needs_two: Flags  # drops, for its protection


def with_off_road(
    segments: Segments, roads: Segments, towns: Towns, areas: Areas, kinds: Kinds
) -> tuple[Segments, Ints]:
    """Add drops, links between communities and crossings between pieces. Also returns each community's vertex.

    `roads` are those of the segments that are not leases.
    """
    towns, copy_of = _distinct(towns)
    longest_m = max(kinds[Kind.DROP].reach_m, ON_THE_ROAD_M)
    nearest = nearest_clear_feet(roads, towns.lonlat, areas, longest_m)
    has_road = nearest.metres <= longest_m
    is_off_road = ~(nearest.metres <= ON_THE_ROAD_M)
    effort_m = areas.effort_m(np.stack((towns.lonlat, nearest.lonlat), axis=1))
    radius_m = np.where(has_road, np.minimum(LEEWAY * effort_m, longest_m), longest_m)

    choosy = np.flatnonzero(has_road & is_off_road)
    served_pieces = roads.piece[roads.ends[nearest.segment[has_road], 0]]
    further, crossings = both(
        partial(further_drops, roads, towns.lonlat[choosy], radius_m[choosy], towns.needs_two[choosy]),
        partial(useful_crossings, roads, served_pieces, areas, longest_m),
    )
    others = Drops.of(
        [replace(further, town=choosy[further.town]), _to_trunks(roads, towns, nearest, areas, longest_m)]
    )
    others = others[~areas.blocks(np.stack((towns.lonlat[others.town], others.feet.lonlat), axis=1))]
    drops = Drops.of([Drops(np.flatnonzero(has_road), nearest[has_road]), others])

    feet = Feet.of([drops.feet, crossings.feet])
    segments, foot = segments.with_feet(
        replace(feet, segment=np.flatnonzero(~segments.is_of(Kind.LEASE))[feet.segment])
    )
    tip = vertices_at(segments.decided, feet.lonlat, SAME_PLACE_M)
    foot = np.where(tip < 0, foot, tip)
    vertex = np.full(len(towns.lonlat), -1)
    vertex[has_road] = foot[: has_road.sum()]
    segments, vertex[is_off_road] = segments.with_vertices(towns.lonlat[is_off_road])
    to_roads = np.column_stack((vertex[drops.town], foot[: len(drops.town)]))
    between_towns = vertex[_links(roads, towns.lonlat, np.where(is_off_road, radius_m, 0), areas)]
    segments = _with_lines(segments, np.vstack((to_roads, between_towns)), Kind.DROP, kinds)
    across = np.column_stack((crossings.vertex, foot[len(drops.town) :]))
    return _with_lines(segments, across, Kind.GAP, kinds), vertex[copy_of]


def _distinct(towns: Towns) -> tuple[Towns, Ints]:
    lonlat, copy_of = np.unique(towns.lonlat, axis=0, return_inverse=True)
    copy_of = copy_of.ravel()
    return Towns(lonlat, np.bincount(copy_of, towns.is_hub) > 0, np.bincount(copy_of, towns.needs_two) > 0), copy_of


def _to_trunks(roads: Segments, towns: Towns, nearest: Feet, areas: Areas, longest_m: float) -> Drops:
    """Offer those whose nearest road leads to no hub a drop to the longest piece near a hub, or to a hub's own."""
    piece = roads.piece[roads.ends[:, 0]]
    if (piece == piece[0]).all():
        return Drops(piece[:0], nearest[piece[:0]])
    size_m = np.bincount(piece, roads.length_m)
    own = piece[nearest.segment]
    at_hubs = own[towns.is_hub]
    main = size_m.argmax()
    if main not in at_hubs:
        in_reach = np.union1d(at_hubs, piece[roads.near(towns.lonlat[towns.is_hub][:1], longest_m)[1].segment])
        main = in_reach[size_m[in_reach].argmax()]
    found = []
    for trunks, is_asking in (
        ([main], (own != main) & (towns.is_hub | ~np.isin(own, at_hubs))),
        (at_hubs, (own != main) & ~np.isin(own, at_hubs)),
    ):
        targets = np.flatnonzero(np.isin(piece, trunks))
        asking = np.flatnonzero(is_asking & (nearest.metres <= longest_m))
        own_roads = roads.remembered(("pieces", *np.unique(trunks).tolist()), partial(roads.only, targets))
        feet = nearest_clear_feet(own_roads, towns.lonlat[asking], areas, longest_m)
        found.append(Drops(asking, replace(feet, segment=targets[feet.segment]))[feet.metres <= longest_m])
    return Drops.of(found)


def _links(roads: Segments, lonlat: Floats, radius_m: Floats, areas: Areas) -> Ints:
    """Pair the neighbouring off-road communities of which one is within the other's radius."""
    off_road = np.flatnonzero(radius_m > 0)
    pairs = off_road[neighbours(flatten(lonlat[off_road], roads.centre))]
    pairs = pairs[metres_between(lonlat[pairs[:, 0]], lonlat[pairs[:, 1]]) <= radius_m[pairs].max(axis=1)]
    return pairs[~areas.blocks(lonlat[pairs])]


def _with_lines(segments: Segments, ends: Ints, kind: Kind, kinds: Kinds) -> Segments:
    ends = np.unique(np.sort(ends[ends[:, 0] != ends[:, 1]]), axis=0)
    return segments.with_segments(ends, kinds.traits(kind, len(ends)))
