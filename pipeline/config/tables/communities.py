"""What is to be connected."""

from pathlib import Path
from typing import Literal

from pydantic import Field, field_validator

from ..section import Count, Number, Section


class CommunitySettings(Section):
    source: Path | None = Field(default=None, examples=["communities.csv"])
    """A table or a layer of points: name, and optionally population, demand_gbps, shelter, backbone, home, hub,
    protect and required. By default, the cities, towns and villages of an OpenStreetMap source."""
    layer: str | None = Field(default=None, examples=["towns"])
    """Which layer or sheet to read, where the file has several."""
    crs: str | None = Field(default=None, examples=["EPSG:3400"])
    """The coordinate system of a file that names none. By default, longitude and latitude."""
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

    @field_validator("hub", mode="before")
    @classmethod
    def _is_name_or_names(cls, value: object) -> object:
        names = value if isinstance(value, list | tuple) else [value]
        if value is not None and not all(type(name) in (str, int, float) for name in names):
            raise ValueError('should be a name in quotes, or a list of names such as ["Edmonton", "Calgary"]')
        return value or None if names is value else value
