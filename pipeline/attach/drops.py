"""The straight trenches that may lead from a community to the roads."""

from dataclasses import dataclass

import numpy as np

from ...solvers.common.kernel import Flags, Floats, Ints
from ...solvers.common.threads import side_by_side
from ..model.areas import Areas
from ..model.segments import Feet, Segments
from ..support.geodesy import flatten
from ..support.plane import firsts

ON_THE_ROAD_M = 1.0
LEEWAY = 2.0  # an off-road trench may be this many times as dear as its community's shortest drop
_WORTH_SLANTING_M = 50.0
_SECTORS = 16
_OUTER = 0.75  # the share of the radius at which the outer of two bands begins
_BATCH = 50  # communities a query, to bound memory


@dataclass(frozen=True)
class Drops:
    town: Ints
    feet: Feet

    def __getitem__(self, index: Ints | Flags) -> "Drops":
        return Drops(self.town[index], self.feet[index])

    @classmethod
    def of(cls, parts: "list[Drops]") -> "Drops":
        return cls(np.concatenate([part.town for part in parts]), Feet.of([part.feet for part in parts]))


def nearest_clear_feet(roads: Segments, lonlat: Floats, areas: Areas, longest_m: float) -> Feet:
    """Find the nearest place on a road to which a drop avoids what it must. Where there is none, the metres are NaN."""
    feet = roads.nearest(lonlat)
    blocked = areas.blocks(np.stack((lonlat, feet.lonlat), axis=1)) & (feet.metres <= longest_m)
    for index in np.flatnonzero(blocked):
        _, others = roads.near(lonlat[[index]], longest_m)
        others = others[~areas.blocks(np.stack(np.broadcast_arrays(lonlat[index], others.lonlat), axis=1))]
        feet.metres[index] = np.nan
        if len(others.metres):
            for name, column in vars(feet).items():
                column[index] = getattr(others, name)[others.metres.argmin()]
    return feet


def further_drops(roads: Segments, lonlat: Floats, radius_m: Floats, needs_two: Flags) -> Drops:
    """Offer each community a drop or two in every direction in which a road lies within its radius."""
    known: dict[tuple[float, ...], Feet] = roads.remembered("drops", dict)
    keys = list(map(tuple, np.column_stack((lonlat, radius_m, needs_two)).tolist()))
    new = np.flatnonzero([key not in known for key in keys])
    found = _find_drops(roads, lonlat[new], radius_m[new], needs_two[new])
    order = found.town.argsort(kind="stable")
    for town, own in zip(
        new, np.split(order, np.searchsorted(found.town[order], np.arange(1, len(new)))), strict=False
    ):
        known[keys[town]] = found.feet[own]
    feet = [known[key] for key in keys]
    for gone in known.keys() - keys:
        del known[gone]
    return Drops(
        np.arange(len(keys)).repeat([len(own.metres) for own in feet]), Feet.of([found.feet[order[:0]], *feet])
    )


def _find_drops(roads: Segments, lonlat: Floats, radius_m: Floats, needs_two: Flags) -> Drops:
    may_slant = needs_two | (radius_m > LEEWAY * _WORTH_SLANTING_M)

    def find(batch: Ints) -> Drops:
        point, feet = roads.near(lonlat[batch], radius_m[batch])
        square = Drops(batch[point], feet)
        slanting = _slanting(roads, square[may_slant[square.town]], lonlat, radius_m)
        return _spread_out(roads, Drops.of([square, *slanting]), lonlat, radius_m)

    return Drops.of(side_by_side(find, np.array_split(np.arange(len(lonlat)), len(lonlat) // _BATCH + 1)))


def _slanting(roads: Segments, square: Drops, lonlat: Floats, radius_m: Floats) -> list[Drops]:
    """Slide each foot both ways along its segment, as far as the radius allows."""
    room_m = 0.99 * np.sqrt(np.maximum(radius_m[square.town] ** 2 - square.feet.metres**2, 0))
    segment = square.feet.segment
    room = room_m / np.maximum(roads.length_m[segment], 0.01)
    shares = ((square.feet.share + way * room).clip(0, 1) for way in (-1, 1))
    slid = [Drops(square.town, roads.feet_at(segment, share, lonlat[square.town])) for share in shares]
    return [drops[drops.feet.metres <= radius_m[drops.town]] for drops in slid]


def _spread_out(roads: Segments, drops: Drops, lonlat: Floats, radius_m: Floats) -> Drops:
    """Keep the shortest drop in each sector around a community, and the longest of those that are long."""
    east, north = (flatten(drops.feet.lonlat, roads.centre) - flatten(lonlat, roads.centre)[drops.town]).T
    sector = np.rint(np.arctan2(east, north) / (2 * np.pi) * _SECTORS).astype(np.int64) % _SECTORS
    group = drops.town * _SECTORS + sector
    metres = drops.feet.metres
    longest = firsts(group, -metres)
    return drops[np.union1d(firsts(group, metres), longest[metres[longest] > _OUTER * radius_m[drops.town[longest]]])]
