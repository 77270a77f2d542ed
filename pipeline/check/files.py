"""Reads a design's files, and makes sure that they have the fields that the checks need."""

import json
import tomllib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from pydantic import TypeAdapter, ValidationError
from pyproj import Geod

from ..support.errors import InputError, some_of
from .schema import Cable, Community, Point, Route, Shelter, Summary, Trench
from .settings import Settings

NAMES = (
    *("trenches.geojson", "cables.geojson", "shelters.geojson", "communities.geojson"),
    *("routes.json", "summary.json", "config.toml"),
)
NEWEST_FORMAT = 1
AT_A_POINT_M = 1.05  # a community within a metre of the road has no drop
_ELLIPSOID = Geod(ellps="WGS84")
_Shape = TypeVar("_Shape")


def metres(points: list[Point]) -> float:
    lonlat = np.array([point[:2] for point in points])
    return _ELLIPSOID.line_length(lonlat[:, 0], lonlat[:, 1])


def apart(a: Point, b: Point) -> float:
    return 0.0 if a == b else _ELLIPSOID.inv(a[0], a[1], b[0], b[1])[2]


def differs(written: float, true: float, tolerance: float = 0.011) -> bool:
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

    @cached_property
    def trench(self) -> dict[str, Trench]:
        return {trench.id: trench for trench in self.trenches}

    @cached_property
    def true_length(self) -> dict[str, float]:
        return {trench.id: metres(trench.points) for trench in self.trenches}

    @cached_property
    def community(self) -> dict[str, Community]:
        return {community.id: community for community in self.communities}

    @cached_property
    def point(self) -> dict[str, Point]:
        return {it.id: it.points for it in (*self.shelters, *self.communities) if it.points}

    @cached_property
    def shelter_at(self) -> dict[str, Shelter]:
        """By the id of a shelter, or of a community that has one."""
        found = {shelter.id: shelter for shelter in self.shelters}
        points = np.array([shelter.points[:2] for shelter in self.shelters]).reshape(-1, 2)
        for community in self.communities:
            if here := community.points:
                close = np.flatnonzero(np.abs(points[:, 1] - here[1]) < 1e-4)
                away, nearest = min(((apart(self.shelters[it].points, here), it) for it in close), default=(np.inf, 0))
                # Two communities on either side of one road node may share a shelter.
                if away <= 2 * AT_A_POINT_M:
                    found[community.id] = self.shelters[nearest]
        return found

    def broken_references(self) -> list[str]:
        ids = Counter(it.id for it in (*self.trenches, *self.cables, *self.shelters, *self.communities))
        faults = [f"ids: {name} is used {count} times" for name, count in ids.items() if count > 1]
        technologies = {technology.name for technology in self.config.technologies}
        references: list[tuple[str, str, Any]] = [
            ("summary.json", self.summary.hub, self.community.keys() & self.point)
        ]
        for cable in self.cables:
            references += [(f"cable {cable.id}", name, self.trench) for name in cable.trench_ids]
        for route in self.routes:
            references += [(route.label, end, self.community) for end in (route.start, route.end)]
            for hop in route.hops:
                references += [(route.label, end, self.point) for end in (hop.start, hop.end)]
                references += [(route.label, name, self.trench) for name in hop.trenches]
                references.append((route.label, hop.technology, technologies))
        missing = {
            f"ids: {who} names {name}, which is not in the design": 0
            for who, name, known in references
            if name not in known
        }
        return faults + list(missing)


def read_texts(folder: Path) -> dict[str, str]:
    if missing := [name for name in NAMES if not (folder / name).is_file()]:
        raise InputError(
            f"{folder} is not a whole design: it lacks {some_of(missing, 7)}. Give a folder that `fibreplan run` wrote."
        )
    texts = {}
    for name in NAMES:
        try:
            texts[name] = (folder / name).read_text(encoding="utf-8-sig")
        except (OSError, UnicodeDecodeError) as error:
            raise InputError(f"{folder / name} cannot be read ({error}). Save it as UTF-8.") from None
    return texts


def parse(texts: Mapping[str, str], folder: Path) -> Files:
    def read(name: str, shape: type[_Shape]) -> _Shape:
        try:
            return TypeAdapter(shape).validate_python(_content(name, texts[name], folder))
        except ValidationError as error:
            first = error.errors()[0]
            place = ", ".join(f"item {it + 1}" if isinstance(it, int) else it for it in first["loc"])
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
        read("communities.geojson", list[Community]),
        read("routes.json", list[Route]),
        summary,
        read("config.toml", Settings),
    )


def _content(name: str, text: str, folder: Path) -> Any:
    if name.endswith(".toml"):
        return tomllib.loads(text)
    content = json.loads(text)
    if name.endswith(".geojson"):
        return [{**it["properties"], "points": (it["geometry"] or {}).get("coordinates")} for it in content["features"]]
    if name == "summary.json" and content["format"] > NEWEST_FORMAT:
        raise InputError(f"{folder} is in format {content['format']}, from a newer Fibreplan. Upgrade to open it.")
    return content["routes"] if name == "routes.json" else content
