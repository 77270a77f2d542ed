"""A finished design."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import folium

from ...maps import draw_map
from ..model.finished import Finished
from ..support.money import money
from ..support.text import distance
from .folder import write_folder
from .handover import write_handover
from .map_data import map_data
from .records import geojson_text, record_texts
from .saved import read_saved
from .tables import table_texts


@dataclass(frozen=True, repr=False, eq=False)
class Design(Finished):
    """The layers are in longitude and latitude, with the properties of their GeoJSON files."""

    @classmethod
    def load(cls, directory: str | Path) -> "Design":
        """Read the design that `save` or `fibreplan run` wrote there."""
        return cls(**vars(read_saved(Path(directory))))

    def map(self) -> folium.Map:
        """Draw the page that is saved as map.html."""
        return draw_map(map_data(self))

    def save(self, directory: str | Path) -> Path:
        """Write all the files or, on any failure, none. Returns the folder."""
        return write_folder(Path(directory), self.config, partial(write_files, self))

    def report(self, path: str | Path, paper: str = "a4") -> Path:
        """Write the PDF that `fibreplan report` does, on "a4" or "letter" paper. Returns its path."""
        from .report import write_report  # which a run has no need to load

        return write_report(self, Path(path), paper)

    def _repr_html_(self) -> str:
        """Show the map in a notebook."""
        return self.map()._repr_html_()

    def __repr__(self) -> str:
        summary = self._summary
        return (
            f"<Design: {summary['communities']['connected']:,} communities, {distance(1000 * summary['trench_km'])}, "
            f"{summary['shelters']:,} shelters, {money(summary['cost']['total'], self.config.costs.currency)}>"
        )


def write_files(design: Design, folder: Path) -> None:
    """Write all of a design's files into an empty folder."""
    backdrops = {"backdrop.geojson": geojson_text(design.roads)}
    if len(design.water):
        backdrops["backdrop_water.geojson"] = geojson_text(design.water)
    for name, text in (record_texts(design) | table_texts(design) | backdrops).items():
        (folder / name).write_text(text, encoding="utf-8")
    design.map().save(folder / "map.html")
    write_handover(design, folder)
