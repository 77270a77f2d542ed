"""A finished design."""

import copy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import folium
import geopandas as gpd

from ...maps import draw_map
from ..config import Config
from .folder import write_folder
from .handover import write_handover
from .records import geojson_text, record_texts
from .saved import read_saved


@dataclass(frozen=True, repr=False, eq=False)
class Design:
    """The layers are in longitude and latitude, with the properties of their GeoJSON files."""

    trenches: gpd.GeoDataFrame
    cables: gpd.GeoDataFrame
    shelters: gpd.GeoDataFrame
    communities: gpd.GeoDataFrame
    roads: gpd.GeoDataFrame  # thinned, as the map's backdrop
    routes: list[dict[str, Any]]
    config: Config
    _summary: dict[str, Any] = field()

    @classmethod
    def load(cls, directory: str | Path) -> "Design":
        """The design that `save` or `fibreplan run` wrote there."""
        return cls(**read_saved(Path(directory)))

    def summary(self) -> dict[str, Any]:
        """What summary.json holds."""
        return copy.deepcopy(self._summary)

    def map(self) -> folium.Map:
        return draw_map(
            trenches=self.trenches,
            cables=self.cables,
            shelters=self.shelters,
            communities=self.communities,
            roads=self.roads,
            routes=self.routes,
            summary=self._summary,
            technologies=[technology.name for technology in self.config.technologies],
        )

    def save(self, directory: str | Path) -> Path:
        """Write all the files or, on any failure, none. Returns the folder."""

        def write(folder: Path) -> None:
            for name, text in record_texts(self).items():
                (folder / name).write_text(text, encoding="utf-8")
            self.map().save(folder / "map.html")
            (folder / "backdrop.geojson").write_text(geojson_text(self.roads), encoding="utf-8")
            write_handover(self, folder)

        return write_folder(Path(directory), self.config, write)

    def _repr_html_(self) -> str:
        """A notebook shows the map."""
        return self.map()._repr_html_()

    def __repr__(self) -> str:
        summary = self._summary
        return (
            f"<Design: {summary['communities']['connected']:,} communities, {summary['trench_km']:,.0f} km, "
            f"{summary['shelters']:,} shelters, ${summary['cost']['total']:,.0f}>"
        )
