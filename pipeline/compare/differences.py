"""What differs between two designs: in their figures, and on the ground."""

from collections.abc import Callable
from functools import partial
from math import fsum
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...maps import draw_differences
from ..export.folder import replace_files
from ..export.records import geojson_text
from ..model.finished import Finished
from ..support.errors import InputError
from ..support.geodesy import centre_of, flatten, metres_between, unwrapped
from ..support.money import money
from ..support.text import distance
from .figures import cost_parts, figures_of, table_text

FILES = ("differences.html", "differences.geojson", "differences.csv")
_SAME_LINE_M = 3
_SAME_SITE_M = 10
_STEP_DEGREES = 0.002


class Line(NamedTuple):
    """A figure of both designs, as text."""

    title: str
    first: str
    second: str
    change: str


class Differences:
    """`features` has the trenches, radio links, shelters and served communities, with `built_by` as A, B or both."""

    def __init__(self, first: Finished, second: Finished, names: tuple[str, str]) -> None:
        self._designs = (first, second)
        self.names = names
        self._figures = [figures_of(design.summary()) for design in self._designs]
        hubs = [
            shapely.get_coordinates(design.communities.query("hub").geometry.to_numpy()) for design in self._designs
        ]
        self._centre = centre_of(hubs[0])
        if not shapely.intersects(*(self._extent(design) for design in self._designs)):
            raise InputError(
                f"{names[1]} is of another region than {names[0]}: their hubs are "
                f"{distance(metres_between(hubs[0][:1], hubs[1][:1])[0])} apart. Give two designs of one region."
            )
        self.features = self._features()

    def lines(self) -> list[Line]:
        """List the cost, the people served and the risk."""
        currencies = [figures["currency"] for figures in self._figures]
        costs = {"total_cost": "Total", **cost_parts(self._figures)}
        lines = []
        for column, title in costs.items():
            first, second = (figures[column] for figures in self._figures)
            change = _signed(second - first, partial(money, currency=currencies[0])) if len({*currencies}) == 1 else ""
            lines.append(Line(title, money(first, currencies[0]), money(second, currencies[1]), change))
        counts = {
            "trench_km": "Trench, km",
            "shelters": "Number of shelters",
            "connected": "Communities served",
            "people_connected": "People served",
            "worst_cut_people": "People lost in the worst cut",
            "person_hours_a_year": "Person-hours down a year",
            "community_hours_a_year": "Community-hours down a year",
        }
        for column, title in counts.items():
            first, second = (figures[column] for figures in self._figures)
            if first or second:
                lines.append(Line(title, f"{first:,.0f}", f"{second:,.0f}", _signed(second - first, "{:,.0f}".format)))
        return lines

    def only_m(self, side: str) -> float:
        """Measure the trench that only A, or only B, builds."""
        return fsum(self.features.query("layer == 'trenches' and built_by == @side")["length_m"])

    def save(self, folder: Path) -> Path:
        """Write the map, its features and the figures: all of them or, on any failure, none."""

        def write(scratch: Path) -> None:
            credits = dict.fromkeys(design.summary()["attribution"] for design in self._designs)
            roads = self._designs[0].roads
            draw_differences(self.features, roads, self.names, self.lines(), "; ".join(filter(None, credits))).save(
                scratch / FILES[0]
            )
            (scratch / FILES[1]).write_text(geojson_text(self.features), encoding="utf-8")
            rows = [{"design": side, **figures} for side, figures in zip("AB", self._figures, strict=True)]
            (scratch / FILES[2]).write_text(table_text(rows), encoding="utf-8", newline="")

        return replace_files(folder, FILES, write)

    def _features(self) -> gpd.GeoDataFrame:
        rows = []
        for layer in ("trenches", "radio", "shelters", "communities"):
            frames = [getattr(design, layer) for design in self._designs]
            if layer == "communities":
                frames = [frame[frame["connected"]] for frame in frames]
            for side, own, other in zip("AB", frames, frames[::-1], strict=True):
                index = shapely.STRtree(self._flat(np.array([_in_steps(shape) for shape in other.geometry], object)))
                for row in own.to_dict("records"):
                    for is_shared, shape, metres in self._parts(row["geometry"], index):
                        if not (is_shared and side == "B"):
                            rows.append(
                                (layer, "both" if is_shared else side, row.get("name", row["id"]), metres, shape)
                            )
        frame = pd.DataFrame(rows, columns=pd.Index(["layer", "built_by", "name", "length_m", "geometry"]))
        return gpd.GeoDataFrame(frame, crs=4326)

    def _parts(self, shape: shapely.Geometry, other: shapely.STRtree) -> list[tuple[bool, shapely.Geometry, float]]:
        """Cut a shape where it joins or leaves the other design's."""
        if isinstance(shape, shapely.Point):
            return [(bool(other.query(self._flat(shape), "dwithin", _SAME_SITE_M).size), shape, 0.0)]
        points = shapely.get_coordinates(_in_steps(shape))
        middles = self._flat(np.asarray(shapely.points((points[:-1] + points[1:]) / 2)))
        is_shared = np.isin(np.arange(len(middles)), other.query(middles, "dwithin", _SAME_LINE_M)[0])
        metres = metres_between(points[:-1], points[1:])
        runs = np.split(np.arange(len(middles)), np.flatnonzero(np.diff(is_shared)) + 1)
        return [
            (
                bool(is_shared[run[0]]),
                shapely.LineString(points[run[0] : run[-1] + 2].round(7)),
                round(metres[run].sum(), 1),
            )
            for run in runs
        ]

    def _flat(self, shapes: np.ndarray | shapely.Geometry) -> np.ndarray:
        return np.asarray(
            shapely.transform(shapes, lambda lonlat: flatten(unwrapped(lonlat, self._centre[0]), self._centre))
        )

    def _extent(self, design: Finished) -> shapely.Geometry:
        shapes = np.append(design.roads.geometry.to_numpy(), design.communities.query("connected").geometry.to_numpy())
        return shapely.box(*shapely.total_bounds(self._flat(shapes))).buffer(1000)


def _in_steps(shape: shapely.Geometry) -> shapely.Geometry:
    """Give a line points so close together that it keeps its course in the flat view, even over the 180th meridian."""
    whole = shapely.transform(shape, lambda lonlat: unwrapped(lonlat, lonlat[0, 0]))
    return shapely.segmentize(whole, _STEP_DEGREES) if shapely.length(whole) else whole


def _signed(change: float, text_of: Callable[[float], str]) -> str:
    return ("+" if round(change) > 0 else "") + text_of(round(change))
