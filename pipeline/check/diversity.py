"""Checks second routes: that those who need one have one, and how far it really keeps from the first."""

from collections.abc import Iterator
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import Proj

from .files import AT_A_POINT_M, Files, apart, differs
from .schema import Point, Route

_PARTING = 3  # separations around a place where two routes meet, within which they may be close


class _Close(NamedTuple):
    """The part of a trench that is too close to another route."""

    share: float
    stretches: int


def check_diversity(files: Files) -> Iterator[str]:
    """Each protected community has a second route, which shares no more with its first than it says."""
    ground = _Ground(files)
    for route in files.routes:
        needing = [end for end in files.dependants(route) if needs_protection(files, end)]
        is_between_hubs = not files.dependants(route)
        if (second := route.second) is None or route.backup is None:
            if needing or is_between_hubs:
                name = (needing or [route.start])[0]
                yield f"protection: {name} must be protected, but {route.label} has no second route"
            continue
        if second.end not in ([route.end] if files.config.demand.pairs or is_between_hubs else files.hubs):
            yield f"protection: {second.label} does not end where its traffic must go"
        yield from _check_ring(files, route, second, bool(needing) or is_between_hubs)
        if files.config.protection.dual_homing and not is_between_hubs:
            yield from _check_dual_homing(files, route, second)
        common = route.trench_ids & second.trench_ids
        meetings = [files.point[end] for end in (route.start, route.end, second.end)]
        meetings += [files.trench[name].points[end] for name in common for end in (0, -1)]
        for place in sorted(route.relays & second.relays):
            if all(apart(files.point[place], meeting) > 2 * AT_A_POINT_M for meeting in meetings):
                yield f"protection: both routes of {route.start} pass through shelter {place}"
        yield from _check_shared(files, route, common, ground.too_close(route, second, meetings))


def needs_protection(files: Files, name: str) -> bool:
    """Tell whether a community must have a second route. One that no trench reaches cannot."""
    town = files.community[name]
    least = files.config.protection.min_population
    is_large = least is not None and (town.population or 0) >= least
    return (town.protect or is_large) and name not in files.hubs and not files.may_lack_fibre(town)


def _check_ring(files: Files, route: Route, second: Route, is_required: bool) -> Iterator[str]:
    """Where no protection is required, only what the routes do not share counts, and the limit cannot be waived."""
    assert route.backup
    apart_m = sum(files.true_length[name] for name in route.trench_ids ^ second.trench_ids)
    ring_km = (route.length_m + second.length_m if is_required else apart_m) / 1000
    is_waived = is_required and "max_ring_km" in route.backup.waived
    ends = (route.start, route.end) if files.config.demand.pairs else (route.start,)
    own_km = [limit for end in ends if (limit := files.community[end].max_ring_km)]
    limit = "its max_ring_km" if own_km else "protection.max_ring_km"
    if ring_km > min(own_km, default=files.config.protection.max_ring_km or inf) + 0.001 and not is_waived:
        yield f"protection: the routes of {route.start} measure {ring_km:,.1f} km, beyond {limit}"


def _check_dual_homing(files: Files, route: Route, second: Route) -> Iterator[str]:
    assert route.backup
    for own, other in ((route, second), (second, route)):
        hub = files.shelter_at.get(other.end)
        needs_hub = any(files.shelter_at.get(stop) is hub for stop in (own.end, *own.relays))
        if needs_hub and "dual_homing" not in route.backup.waived:
            yield f"protection: both routes of {route.start} need the hub {other.end}, against protection.dual_homing"
            return


def _check_shared(files: Files, route: Route, common: set[str], close: dict[str, _Close]) -> Iterator[str]:
    assert route.backup
    close_m = {name: files.true_length[name] * part.share for name, part in close.items()}
    true_m = sum(files.true_length[name] for name in common) + sum(close_m.values())
    step_m = max(files.config.protection.separation_m / 10, 2)  # of the samples by which a design measures it
    stretches = sum(part.stretches for part in close.values())
    sampling_m = step_m * (stretches + 2) if files.config.protection.separation_m else 0
    if differs(route.backup.shared_m, true_m, 0.1 + 0.01 * sum(close_m.values()) + sampling_m):
        yield f"protection: the routes of {route.start} share {true_m:,.0f} m, not {route.backup.shared_m:,.0f}"
    surely_close = {name for name, metres in close_m.items() if metres > step_m * (1 + stretches)}
    for name in sorted((common | surely_close).difference(route.backup.shared)):
        yield f"protection: a cut of {name} may break both routes of {route.start}, but it is not listed as shared"


class _Ground:
    """The trenches in metres on a plane, with the strip around each in which another is too close."""

    def __init__(self, files: Files) -> None:
        self._files = files
        self._separation_m = files.config.protection.separation_m
        self._strips: dict[str, shapely.Geometry] = {}
        self._near: dict[tuple[str, str], shapely.Geometry] = {}

    def too_close(self, first: Route, second: Route, meetings: list[Point]) -> dict[str, _Close]:
        """Find, by trench of the first route alone, the part that is too close to the second."""
        if not (self._separation_m and self._lines):
            return {}
        others = second.trench_ids
        around = shapely.MultiPoint(self._flat(meetings)).buffer(_PARTING * self._separation_m)
        close = {}
        for name in first.trench_ids - others:
            parts = [self._part_near(name, other) for other in self._neighbours[name] & others]
            if parts and (part := shapely.difference(self._joined(name, parts), around)).length > 0:
                close[name] = _Close(part.length / self._lines[name].length, int(shapely.get_num_geometries(part)))
        return close

    def _joined(self, name: str, strips: list[shapely.Geometry]) -> shapely.Geometry:
        return shapely.intersection(self._lines[name], shapely.union_all(strips))

    def _part_near(self, name: str, other: str) -> shapely.Geometry:
        """Outline the ground around one trench that is too close to another."""
        if (name, other) not in self._near:
            if other not in self._strips:
                self._strips[other] = self._lines[other].buffer(self._separation_m)
            self._near[name, other] = shapely.intersection(self._strips[other], self._lines[name].envelope.buffer(1))
        return self._near[name, other]

    @cached_property
    def _lines(self) -> dict[str, shapely.LineString]:
        """The trenches of the demands that have two routes."""
        pairs = (route.trench_ids | route.second.trench_ids for route in self._files.routes if route.second)
        trenches = (self._files.trench[name] for name in sorted(set().union(*pairs)))
        return {trench.id: shapely.LineString(self._flat(trench.points)) for trench in trenches}

    @cached_property
    def _neighbours(self) -> dict[str, set[str]]:
        names = list(self._lines)
        lines = list(self._lines.values())
        near: dict[str, set[str]] = {name: set() for name in names}
        for one, other in shapely.STRtree(lines).query(lines, "dwithin", self._separation_m).T:
            near[names[one]].add(names[other])
        return near

    @cached_property
    def _projection(self) -> Proj:
        lonlat = np.radians([point[:2] for trench in self._files.trenches for point in trench.points[::10]] or [(0, 0)])
        lon = np.arctan2(np.sin(lonlat[:, 0]).mean(), np.cos(lonlat[:, 0]).mean())
        return Proj(proj="stere", lon_0=np.degrees(lon), lat_0=np.degrees(lonlat[:, 1].mean()), ellps="WGS84")

    def _flat(self, points: list[Point]) -> np.ndarray:
        lons, lats, *_ = zip(*points, strict=False)
        return np.column_stack(self._projection(lons, lats))
