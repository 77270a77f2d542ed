"""A finished design."""

import copy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import folium
import geopandas as gpd

from ..maps import draw_map
from .config import Config
from .export.folder import write_folder
from .export.records import record_texts


@dataclass(frozen=True, repr=False, eq=False)
class Design:
    """The layers are in longitude and latitude, with the properties of their GeoJSON files."""

    trenches: gpd.GeoDataFrame
    cables: gpd.GeoDataFrame
    shelters: gpd.GeoDataFrame
    communities: gpd.GeoDataFrame
    routes: list[dict[str, Any]]
    config: Config
    _summary: dict[str, Any] = field()

    def summary(self) -> dict[str, Any]:
        """What summary.json holds."""
        return copy.deepcopy(self._summary)

    def map(self) -> folium.Map:
        return draw_map(self.trenches, self.shelters, self.communities)

    def save(self, directory: str | Path) -> Path:
        """Write all the files or, on any failure, none. Returns the folder."""

        def write(folder: Path) -> None:
            for name, text in record_texts(self).items():
                (folder / name).write_text(text, encoding="utf-8")
            self.map().save(folder / "map.html")

        return write_folder(Path(directory), self.config, write)

    def __repr__(self) -> str:
        summary = self._summary
        return (
            f"<Design: {summary['communities']['connected']:,} communities, {summary['trench_km']:,.0f} km, "
            f"{summary['shelters']:,} shelters, ${summary['cost']['total']:,.0f}>"
        )
