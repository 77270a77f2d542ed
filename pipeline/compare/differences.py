"""What differs between two designs: in their figures, and on the ground."""

from collections.abc import Callable
from functools import partial
from math import fsum
from pathlib import Path
from typing import Any, NamedTuple

import folium
import geopandas as gpd
import numpy as np
import shapely

from ...maps import differences_data, draw_differences
from ..export.folder import replace_files
from ..export.records import geojson_text
from ..model.finished import Finished
from ..support.errors import InputError
from ..support.geodesy import centre_of, metres_between
from ..support.money import money, money_prefix
from ..support.text import distance
from .changes import list_changes
from .features import compared_features, flat
from .figures import cost_parts, figures_of, table_text

FILES = ("differences.html", "differences.geojson", "differences.csv")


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
        hubs = [shapely.get_coordinates(design.hub_communities.geometry.to_numpy()) for design in self._designs]
        self._centre = centre_of(hubs[0])
        if not shapely.intersects(*(self._extent(design) for design in self._designs)):
            raise InputError(
                f"{names[1]} is of another region than {names[0]}: their hubs are "
                f"{distance(metres_between(hubs[0][:1], hubs[1][:1])[0])} apart. Give two designs of one region."
            )
        self.features = compared_features(first, second, self._centre)

    def lines(self) -> list[Line]:
        """List the cost, the people served and the risk."""
        currencies = [figures["currency"] for figures in self._figures]
        costs = {
            "total_cost": "Total, before allowances",
            **cost_parts(self._figures),
            "capital": "Capital, with allowances",
        }
        if all(figures["npv"] is not None for figures in self._figures):
            costs["npv"] = "Present value"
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

    def page_data(self, *, with_shared: bool = True) -> dict[str, Any]:
        """Gather what a map shows of the differences."""
        first, second = self._figures
        rise = second["total_cost"] - first["total_cost"] if first["currency"] == second["currency"] else None
        features = self.features if with_shared else gpd.GeoDataFrame(self.features.query("built_by != 'both'"))
        changes = list_changes(self.features, self._centre)
        return differences_data(features, changes, self.lines(), rise, self._centre[0])

    def map(self) -> folium.Map:
        """Draw the page that is saved as differences.html."""
        first = self._designs[0]
        credits = "; ".join(filter(None, dict.fromkeys(design.summary()["attribution"] for design in self._designs)))
        prefix = money_prefix(first.config.costs.currency)
        return draw_differences(self.page_data(), first.roads, self.names, prefix, credits)

    def save(self, folder: Path) -> Path:
        """Write the map, its features and the figures: all of them or, on any failure, none."""

        def write(scratch: Path) -> None:
            self.map().save(scratch / FILES[0])
            (scratch / FILES[1]).write_text(geojson_text(self.features), encoding="utf-8")
            rows = [{"design": side, **figures} for side, figures in zip("AB", self._figures, strict=True)]
            (scratch / FILES[2]).write_text(table_text(rows), encoding="utf-8", newline="")

        return replace_files(folder, FILES, write)

    def _extent(self, design: Finished) -> shapely.Geometry:
        shapes = np.append(design.roads.geometry.to_numpy(), design.served.geometry.to_numpy())
        return shapely.box(*shapely.total_bounds(flat(shapes, self._centre))).buffer(1000)


def _signed(change: float, text_of: Callable[[float], str]) -> str:
    return ("+" if round(change) > 0 else "") + text_of(round(change))
