"""Where fibre may run."""

import re
from pathlib import Path

from pydantic import Field, ValidationInfo, field_validator

from ..section import Number, Section
from .encoding import Encoding

_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
HIGHWAYS = (
    *_MAIN_ROADS,
    *(f"{road}_link" for road in _MAIN_ROADS),
    *("unclassified", "residential", "living_street", "road"),
)


Box = tuple[float, float, float, float]


class RoadSettings(Section):
    source: Path | None = Field(default=None, examples=["roads.osm.pbf"])
    """An OpenStreetMap file (.osm.pbf, .osm, .osm.gz, .osm.bz2) or a GIS file of lines, GeoParquet included."""
    place: str | None = Field(default=None, examples=["Red Deer County, Alberta"])
    """In place of a source: an area whose roads and communities are downloaded from OpenStreetMap."""
    layer: str | None = Field(default=None, examples=["roads"])
    """Which layer to read, where the file has several layers of lines."""
    crs: str | None = Field(default=None, examples=["EPSG:3400"])
    """The coordinate system of a file that names none."""
    encoding: Encoding = Field(default=None, examples=["windows-1251"])
    """The encoding of a text file or a Shapefile, where the one that is detected is wrong."""
    highways: tuple[str, ...] = Field(default=HIGHWAYS, min_length=1)
    """The OpenStreetMap highway classes that may be trenched. Add "track" and "service" for remote places, or any other
    kind of line that a warning says was left out."""
    use_private: bool = True
    """Whether roads that are marked as private may be trenched."""
    join_gaps_m: Number = Field(default=100, le=10_000)
    """Separate pieces of road this close are joined by a trench of kind "gap"."""
    clip: Box | Path | None = Field(default=None, examples=[[-114.5, 51.5, -113, 53]])
    """Keep to a box of west, south, east and north in degrees, or to a file of boundary polygons."""
    avoid: Path | None = Field(default=None, examples=["parks.gpkg"])
    """Polygons in which nothing may be dug."""
    water: Path | None = Field(default=None, examples=["lakes.gpkg"])
    """Polygons of lakes and rivers, which cost costs.water_per_m to cross off the road. The sea is known already."""

    @field_validator("place")
    @classmethod
    def _is_the_only_source(cls, place: str | None, info: ValidationInfo) -> str | None:
        if place is not None and info.data.get("source") is not None:
            raise ValueError("cannot be set together with roads.source; keep the file or the place")
        return place

    @field_validator("clip", mode="before")
    @classmethod
    def _is_box_or_file(cls, value: object) -> object:
        if isinstance(value, str) and re.fullmatch(r"[-+\d.\s]+(,[-+\d.\s]+)+", value):
            value = value.split(",")
        if isinstance(value, str | Path | None):
            return value
        try:
            west, south, east, north = map(float, value if isinstance(value, list | tuple) else ())
        except (TypeError, ValueError):
            raise ValueError("should be four numbers, [west, south, east, north], or a file") from None
        if not (-90 <= south < north <= 90 and abs(west) <= 180 and abs(east) <= 180 and west != east):
            raise ValueError("should be [west, south, east, north] in degrees, with south below north")
        return west, south, east, north
