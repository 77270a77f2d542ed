"""What is written."""

from pathlib import Path

from pydantic import Field

from ..section import Section


class OutputSettings(Section):
    crs: str = "EPSG:4326"
    """The coordinate system of the GeoPackage and the Shapefiles. GeoJSON and KML are always in degrees."""
    shapefiles: bool = False
    """Whether to write the layers as Shapefiles too."""
    attribution: str | None = Field(default=None, examples=["Roads: Province of Alberta"])
    """A credit for your data, shown on the map. OpenStreetMap's is added where its files are recognised."""
    areas: Path | None = Field(default=None, examples=["counties.gpkg"])
    """Named polygons, such as counties or contract lots, among which the trenches, costs and people are divided."""
    crossings: Path | None = Field(default=None, examples=["railways.gpkg"])
    """Lines such as railways and rivers. Each crossing is listed, and joins the estimate."""
