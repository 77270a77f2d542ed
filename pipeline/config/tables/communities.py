"""What is to be connected."""

from pathlib import Path
from typing import Literal

from pydantic import Field, field_validator

from ..section import Count, Number, Section
from .encoding import Encoding

_ROLES = ("name", "lat", "lon", "x", "y", "zone", "wkt", "population", "demand_gbps", "demand_mbps")
_ROLES += ("shelter", "backbone", "home", "hub", "protect", "required")


class CommunitySettings(Section):
    source: Path | None = Field(default=None, examples=["communities.csv"])
    """A table or a layer of points: name, and optionally population, demand_gbps, shelter, backbone, home, hub,
    protect and required. By default, the cities, towns and villages of an OpenStreetMap source."""
    layer: str | None = Field(default=None, examples=["towns"])
    """Which layer or sheet to read, where the file has several."""
    crs: str | None = Field(default=None, examples=["EPSG:3400"])
    """The coordinate system of a file that names none. By default, longitude and latitude."""
    encoding: Encoding = Field(default=None, examples=["windows-1251"])
    """The encoding of a text file or a Shapefile, where the one that is detected is wrong."""
    columns: dict[str, str] = Field(default={}, examples=[{"name": "school", "lat": "gps_n", "lon": "gps_e"}])
    """The headings of columns that are not found by themselves: name, lat, lon, x, y, zone, wkt, population,
    demand_gbps, demand_mbps, shelter, backbone, home, hub, protect and required."""
    where: dict[str, str | tuple[str, ...]] = Field(default={}, examples=[{"province": "ab"}])
    """Keeps only the rows whose columns have these values. Each column takes a value or a list of values."""
    hub: str | tuple[str, ...] | None = Field(default=None, examples=["Edmonton"])
    """Where traffic is switched: a name, or a list of names. A column hub marks more. Each has a shelter. By default
    the most populous community, or else the most central."""
    backbone_count: Count = 0
    """Makes this many of the most populous communities backbone communities, besides any that the list marks.
    The SuperNet had 27."""
    max_drop_km: Number = 30
    """The longest single trench off the road. Several may follow one another, from one community to the next."""
    unreachable: Literal["report", "fail"] = "report"
    """Whether a community that cannot be connected is listed ("report") or ends the run ("fail")."""

    @property
    def hub_names(self) -> tuple[str, ...]:
        return (self.hub,) if isinstance(self.hub, str) else self.hub or ()

    @property
    def wanted_values(self) -> dict[str, tuple[str, ...]]:
        return {title: (values,) if isinstance(values, str) else values for title, values in self.where.items()}

    @field_validator("columns", mode="before")
    @classmethod
    def _has_known_roles(cls, value: object) -> object:
        if not isinstance(value, dict) or not set(value) <= set(_ROLES):
            raise ValueError(f'should be like {{name = "school"}}, with keys from: {", ".join(_ROLES)}')
        return value

    @field_validator("where", mode="before")
    @classmethod
    def _is_values_by_column(cls, value: object) -> object:
        if not isinstance(value, dict):
            raise ValueError('should be like {province = "ab"} or {province = ["ab", "bc"]}')
        return {title: _as_text(wanted) for title, wanted in value.items()}

    @field_validator("hub", mode="before")
    @classmethod
    def _is_name_or_names(cls, value: object) -> object:
        names = value if isinstance(value, list | tuple) else [value]
        if value is not None and not all(type(name) in (str, int, float) for name in names):
            raise ValueError('should be a name in quotes, or a list of names such as ["Edmonton", "Calgary"]')
        return value or None if names is value else value


def _as_text(wanted: object) -> object:
    if isinstance(wanted, list | tuple) and wanted:
        return [_as_text(value) for value in wanted]
    if not isinstance(wanted, str | int | float):
        raise ValueError('should give each column a value or a list of values, as {province = ["ab", "bc"]}')
    return str(wanted)
