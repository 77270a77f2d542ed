"""Reads a design's files, and makes sure that they have the fields that the checks need."""

import json
import tomllib
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from pydantic import TypeAdapter, ValidationError
from pyproj import Geod

from ..support.errors import InputError, some_of
from ..support.holding import holding
from .schema import RADIO, Cable, Community, Hop, Point, RadioLink, Ring, Route, Shelter, Trench
from .settings import Settings
from .summary import Summary

NAMES = (
    *("trenches.geojson", "cables.geojson", "shelters.geojson", "communities.geojson"),
    *("routes.json", "summary.json", "config.toml"),
)
_RADIO_LAYER = "radio.geojson"  # only where radio is allowed
_RING_LAYER = "rings.geojson"  # only where there are second routes
NEWEST_FORMAT = 3
AT_A_POINT_M = 1.05  # a community within a metre of the road has no drop
ELLIPSOID = Geod(ellps="WGS84")
_Shape = TypeVar("_Shape")
_adapter = cache(TypeAdapter)


def metres(points: list[Point]) -> float:
    """Measure a line on the ellipsoid."""
    lons, lats, *_ = zip(*points, strict=False)
    return ELLIPSOID.line_length(lons, lats)


def apart(one: Point, other: Point) -> float:
    """Measure the distance between two points."""
    return 0.0 if one == other else ELLIPSOID.inv(one[0], one[1], other[0], other[1])[2]


def point_at(points: list[Point], along_m: float) -> Point:
    """Find the point that lies some metres along a line."""
    lons, lats, *_ = zip(*points, strict=False)
    so_far = np.append(0, np.cumsum(ELLIPSOID.line_lengths(lons, lats)))
    return float(np.interp(along_m, so_far, lons)), float(np.interp(along_m, so_far, lats))


def differs(written: float, true: float, tolerance: float = 0.011) -> bool:
    """Tell whether a written number is wrong beyond its rounding."""
    return not abs(written - true) <= tolerance + 1e-12 * abs(true)


@dataclass(frozen=True)
class Files:
    trenches: list[Trench]
    cables: list[Cable]
    shelters: list[Shelter]
    communities: list[Community]
    routes: list[Route]
    summary: Summary
    config: Settings
    radio: list[RadioLink]
    rings: list[Ring] | None

    @cached_property
    def hubs(self) -> list[str]:
        return list(self.summary.hubs) or [self.summary.hub]

    @cached_property
    def all_routes(self) -> list[Route]:
        """The routes and their second routes."""
        return [*self.routes, *filter(None, (route.second for route in self.routes))]

    def is_by_radio(self, hop: Hop) -> bool:
        return hop.technology == RADIO and not hop.trenches and (hop.start, hop.end) in self._radio_ends

    def fibre_hops(self, route: Route) -> list[Hop]:
        """List a route's hops, but for one by radio at its start."""
        return route.hops[1:] if route.hops and self.is_by_radio(route.hops[0]) else route.hops

    def dependants(self, route: Route) -> list[str]:
        """Name the communities that lose something when a route is down. A hub does not need another."""
        if self.config.demand.pairs:
            return [route.start, route.end]
        return [] if route.start in self.hubs else [route.start]

    def may_lack_fibre(self, town: Community) -> bool:
        """Tell whether no trench may reach a community. One within a drop of a road that is dug has no such excuse."""
        if town.medium == "fibre" or town.medium is None:
            return False
        if self.config.roads.avoid or town.points is None or not len(self._dug_road):
            return True
        here = np.broadcast_to(town.points[:2], self._dug_road.shape)
        nearest_m = ELLIPSOID.inv(*here.T, *self._dug_road.T)[2].min()
        longest_drop_m = 1000 * min(self.config.communities.max_drop_km, self.config.design.reach_km)
        return nearest_m > 0.99 * longest_drop_m  # a run measures on a plane

    @cached_property
    def _dug_road(self) -> np.ndarray:
        return np.array([point[:2] for trench in self.trenches if trench.kind == "road" for point in trench.points])

    @cached_property
    def radio_from(self) -> dict[str, RadioLink]:
        return {town: link for link in self.radio for town in link.users}

    @cached_property
    def _radio_ends(self) -> set[tuple[str, str]]:
        return {(town, link.end) for town, link in self.radio_from.items()}

    @cached_property
    def trench(self) -> dict[str, Trench]:
        return {trench.id: trench for trench in self.trenches}

    @cached_property
    def true_length(self) -> dict[str, float]:
        return {trench.id: metres(trench.points) for trench in self.trenches}

    @cached_property
    def strands(self) -> Counter[str]:
        """By trench, those of all its cables, old and new."""
        laid = Counter({trench.id: trench.strands_laid for trench in self.trenches})
        for cable in self.cables:
            for trench in cable.trench_ids:
                laid[trench] += cable.strands
        return laid

    @cached_property
    def community(self) -> dict[str, Community]:
        return {community.id: community for community in self.communities}

    @cached_property
    def point(self) -> dict[str, Point]:
        return {site.id: site.points for site in (*self.shelters, *self.communities) if site.points}

    @cached_property
    def shelter_at(self) -> dict[str, Shelter]:
        """By the id of a shelter, or of a community that has one."""
        found = {shelter.id: shelter for shelter in self.shelters}
        points = np.array([shelter.points[:2] for shelter in self.shelters]).reshape(-1, 2)
        for community in self.communities:
            if here := community.points:
                close = np.flatnonzero(np.abs(points[:, 1] - here[1]) < 1e-4)
                distances = ((apart(self.shelters[row].points, here), row) for row in close)
                away, nearest = min(distances, default=(np.inf, 0))
                # Two communities on either side of one road node may share a shelter.
                if away <= 2 * AT_A_POINT_M:
                    found[community.id] = self.shelters[nearest]
        return found

    def broken_references(self) -> list[str]:
        """List the ids that are repeated, or named but absent."""
        features = (*self.trenches, *self.cables, *self.shelters, *self.communities, *self.radio, *(self.rings or ()))
        ids = Counter(feature.id for feature in features)
        repeated = [f"ids: {name} is used {count} times" for name, count in ids.items() if count > 1]
        missing = (
            f"ids: {who} names {name}, which is not in the design"
            for who, names, known in self._references()
            for name in names
            if name not in known
        )
        return repeated + list(dict.fromkeys(missing))

    def _references(self) -> Iterator[tuple[str, Iterable[str], Container[str]]]:
        technologies = {technology.name for technology in self.config.technologies}
        shelters = {shelter.id for shelter in self.shelters}
        placed = self.community.keys() & self.point
        yield "summary.json", (self.summary.hub, *self.hubs), placed
        for cable in self.cables:
            yield f"cable {cable.id}", cable.trench_ids, self.trench
        for link in self.radio:
            yield f"radio link {link.id}", (link.start, link.end, *link.users), placed
        for ring in self.rings or ():
            yield f"ring {ring.id}", ring.trenches.split(";"), self.trench
            yield f"ring {ring.id}", ring.communities.split(";") if ring.communities else (), placed
        for shelter in self.shelters:
            yield f"shelter {shelter.id}", filter(None, [shelter.community]), self.community
        for route in self.all_routes:
            yield route.label, (route.start, route.end), placed
            yield route.label, route.backup.shared if route.backup else (), self.trench
            for hop in self.fibre_hops(route):
                yield route.label, (hop.start, hop.end), self.point
                yield route.label, hop.amplifiers, shelters
                yield route.label, hop.trenches, self.trench
                yield route.label, (hop.technology,), technologies


def read_texts(folder: Path) -> dict[str, str]:
    """Read the files that hold a design."""
    with holding(folder):
        return _texts(folder)


def _texts(folder: Path) -> dict[str, str]:
    if missing := [name for name in NAMES if not (folder / name).is_file()]:
        raise InputError(
            f"{folder} is not a whole design: it lacks {some_of(missing, 7)}. Give a folder that `fibreplan run` wrote."
        )
    texts = {}
    for name in (*NAMES, *(name for name in (_RADIO_LAYER, _RING_LAYER) if (folder / name).is_file())):
        try:
            texts[name] = (folder / name).read_text(encoding="utf-8-sig")
        except (OSError, UnicodeDecodeError) as error:
            raise InputError(f"{folder / name} cannot be read ({error}). Save it as UTF-8.") from None
    return texts


def parse(texts: Mapping[str, str], folder: Path) -> Files:
    """Make records of a design's files. Raises InputError if one is damaged."""

    def read(name: str, shape: type[_Shape], own_columns: Container[str] = ()) -> _Shape:
        try:
            return _adapter(shape).validate_python(_content(name, texts[name], folder, own_columns))
        except ValidationError as error:
            first = error.errors()[0]
            place = ", ".join(f"item {step + 1}" if isinstance(step, int) else step for step in first["loc"])
            fault = f"{place}: {first['msg']}"
        except KeyError as error:
            fault = f"{error} is missing"
        except (ValueError, TypeError, AttributeError) as error:
            fault = str(error)
        raise InputError(f"{folder / name} is damaged ({fault}). Restore it, or run the design again.")

    summary = read("summary.json", Summary)
    return Files(
        read("trenches.geojson", list[Trench]),
        read("cables.geojson", list[Cable]),
        read("shelters.geojson", list[Shelter]),
        read("communities.geojson", list[Community], summary.own_columns),
        read("routes.json", list[Route]),
        summary,
        read("config.toml", Settings),
        read(_RADIO_LAYER, list[RadioLink]) if _RADIO_LAYER in texts else [],
        read(_RING_LAYER, list[Ring]) if _RING_LAYER in texts else None,
    )


def _content(name: str, text: str, folder: Path, own_columns: Container[str]) -> Any:
    if name.endswith(".toml"):
        return tomllib.loads(text)
    content = json.loads(text)
    if name.endswith(".geojson"):
        features = content["features"]
        return [
            {key: cell for key, cell in one["properties"].items() if key not in own_columns}
            | {"points": (one["geometry"] or {}).get("coordinates")}
            for one in features
        ]
    if name == "summary.json" and content["format"] > NEWEST_FORMAT:
        raise InputError(f"{folder} is in format {content['format']}, from a newer Fibreplan. Upgrade to open it.")
    return content["routes"] if name == "routes.json" else content
