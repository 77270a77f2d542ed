"""Every setting, with its default and its meaning."""

import re
from pathlib import Path
from typing import Literal

from pydantic import Field, ValidationInfo, field_validator

from .catalogue import CABLES, EQUIPMENT, TECHNOLOGIES, Cable, Equipment, Technology
from .section import Count, Number, Section

_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
HIGHWAYS = (
    *_MAIN_ROADS,
    *(f"{road}_link" for road in _MAIN_ROADS),
    *("unclassified", "residential", "living_street", "road"),
)


Box = tuple[float, float, float, float]


class RoadSettings(Section):
    source: Path | None = Field(default=None, examples=["roads.osm.pbf"])
    """An OpenStreetMap file (.osm.pbf, .osm, .osm.gz, .osm.bz2) or any file of lines that GDAL reads."""
    place: str | None = Field(default=None, examples=["Red Deer County, Alberta"])
    """In place of a source: an area whose roads and communities are downloaded from OpenStreetMap."""
    layer: str | None = Field(default=None, examples=["roads"])
    """Which layer to read, where the file has several layers of lines."""
    crs: str | None = Field(default=None, examples=["EPSG:3400"])
    """The coordinate system of a file that names none."""
    highways: tuple[str, ...] = Field(default=HIGHWAYS, min_length=1)
    """The OpenStreetMap highway classes that may be trenched. Add "track" and "service" for remote places."""
    join_gaps_m: Number = Field(default=100, le=10_000)
    """Separate pieces of road this close are joined by a trench of kind "gap"."""
    clip: Box | Path | None = Field(default=None, examples=[[-114.5, 51.5, -113, 53]])
    """Keep to a box of west, south, east and north in degrees, or to a file of boundary polygons."""
    avoid: Path | None = Field(default=None, examples=["parks.gpkg"])
    """Polygons in which nothing may be dug."""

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


class CommunitySettings(Section):
    source: Path | None = Field(default=None, examples=["communities.csv"])
    """A table or a layer of points: name, and optionally population, demand_gbps, shelter, backbone and home. By
    default, the cities, towns and villages of an OpenStreetMap source."""
    layer: str | None = Field(default=None, examples=["towns"])
    """Which layer or sheet to read, where the file has several."""
    crs: str | None = Field(default=None, examples=["EPSG:3400"])
    """The coordinate system of a file that names none. By default, longitude and latitude."""
    hub: str | None = Field(default=None, examples=["Edmonton"])
    """Where all traffic is switched; it always has a shelter. By default the most populous community, or
    else the most central."""
    backbone_count: Count = 0
    """Makes this many of the most populous communities backbone communities, besides any that the list marks.
    The SuperNet had 27."""
    max_drop_km: Number = 30
    """The longest straight trench from a community to a road that leads to the hub."""
    unreachable: Literal["report", "fail"] = "report"
    """Whether a community that cannot be connected is listed ("report") or ends the run ("fail")."""


class DemandSettings(Section):
    min_gbps: Number = Field(default=1, ge=1e-6, le=1e5)
    """The least that a community without a demand_gbps asks for."""
    mbps_per_person: Number = Field(default=0.1, le=1e3)
    """A community without a demand_gbps asks for this much a person, if that is more."""
    pairs: Path | None = Field(default=None, examples=["demands.csv"])
    """A table of from, to and gbps, in place of traffic from everyone to the hub."""


class ExistingSettings(Section):
    source: Path | None = Field(default=None, examples=["fibre.geojson"])
    """Fibre that can be leased: lines, each with its strands and lease_per_m."""
    layer: str | None = Field(default=None, examples=["spans"])
    """Which layer to read, where that file has several layers of lines."""
    crs: str | None = Field(default=None, examples=["EPSG:3400"])
    """The coordinate system of a file of fibre or shelters that names none."""
    strands: Count = 24
    """The strands that can be leased on a line that does not say. Our planning assumption."""
    lease_per_m: Number = 5
    """The whole price of leasing a metre of a line that does not say, for all its strands. Our planning assumption."""
    shelters: Path | None = Field(default=None, examples=["shelters.csv"])
    """A table or a layer of shelters that stand already, and so cost nothing to build."""


class DesignSettings(Section):
    reach_km: Number = Field(default=70, ge=0.1)
    """The longest run of fibre between regenerations."""
    method: Literal["auto", "h1", "h2", "exact"] = "auto"
    """Either "auto", the thesis's heuristics "h1" and "h2", or "exact" for small road networks, which
    stops after ten minutes if there is no time limit."""
    site_spacing_km: Number = Field(default=1, ge=0.01)
    """Candidate shelter sites stand along every road at most this far apart, and at least ten to a reach."""
    seed: Count = 0
    """Without a time limit, one seed always gives one design."""
    time_limit_s: Number | None = Field(default=None, gt=0, examples=[120])
    """Search for trenches and shelters for this long, instead of for a fixed amount of work."""

    @property
    def reach_m(self) -> float:
        return 1000 * self.reach_km

    @property
    def site_spacing_m(self) -> float:
        return min(1000 * self.site_spacing_km, self.reach_m / 10)


class CostSettings(Section):
    trench_per_m: Number = 20
    """Digging a metre of trench. Our planning assumption, not the thesis's: put in your own."""
    trench_by_class: dict[str, Number] = Field(default={}, examples=[{"motorway": 35, "track": 12}])
    """The cost of a metre along roads of these classes. Other classes cost trench_per_m."""
    class_column: str = "highway"
    """The tag or column that holds a road's class."""
    trench_column: str | None = Field(default=None, examples=["cost_per_m"])
    """A tag or column that holds a road's own cost per metre. Where it is empty, the settings above apply."""
    surcharge: Path | None = Field(default=None, examples=["rock.gpkg"])
    """Polygons in which digging costs more: by their column "factor", or else by surcharge_factor."""
    surcharge_factor: Number = Field(default=2, gt=0)
    """What the cost of a trench is multiplied by in such a polygon."""
    shelter: Number = 150_000
    """Building a shelter, without its equipment. Our planning assumption, not the thesis's."""

    @property
    def road_columns(self) -> list[str]:
        """The attributes of the roads that these settings read."""
        return [self.class_column] * bool(self.trench_by_class) + ([self.trench_column] if self.trench_column else [])


class LoadingSettings(Section):
    max_delay: Number = 4
    """The most units of equipment delay on one route."""
    cables: Literal["shared", "per-link"] = "shared"
    """One cable load for each trench ("shared"), or the thesis's own cable for each link ("per-link")."""
    method: Literal["auto", "tabu", "exact"] = "auto"
    """Either "auto", the thesis's search alone ("tabu"), or "exact" for small networks."""
    backbone_technologies: tuple[str, ...] = Field(default=(), examples=[["SONET", "DWDM"]])
    """What may carry traffic between backbone communities. By default every technology but the first."""


class OutputSettings(Section):
    crs: str = "EPSG:4326"
    """The coordinate system of the GeoPackage and the Shapefiles. GeoJSON and KML are always in degrees."""
    shapefiles: bool = False
    """Whether to write the layers as Shapefiles too."""
    attribution: str | None = Field(default=None, examples=["Roads: Province of Alberta"])
    """A credit for your data, shown on the map. OpenStreetMap's is added where its files are recognised."""


class Config(Section):
    """All the settings of a run."""

    roads: RoadSettings = RoadSettings()
    communities: CommunitySettings = CommunitySettings()
    demand: DemandSettings = DemandSettings()
    existing: ExistingSettings = ExistingSettings()
    design: DesignSettings = DesignSettings()
    costs: CostSettings = CostSettings()
    loading: LoadingSettings = LoadingSettings()
    output: OutputSettings = OutputSettings()
    technologies: tuple[Technology, ...] = Field(default=TECHNOLOGIES, validate_default=True)
    equipment: tuple[Equipment, ...] = Field(default=EQUIPMENT, validate_default=True)
    cables: tuple[Cable, ...] = CABLES

    @field_validator("technologies")
    @classmethod
    def _hold_the_backbone(cls, rows: tuple[Technology, ...], info: ValidationInfo) -> tuple[Technology, ...]:
        wanted = info.data["loading"].backbone_technologies if "loading" in info.data else ()
        if unknown := sorted(set(wanted) - {row.name for row in rows}):
            raise ValueError(f"lacks {', '.join(unknown)} of loading.backbone_technologies; correct one of the two")
        return rows

    @field_validator("technologies", "equipment", "cables")
    @classmethod
    def _rows_are_distinct(cls, rows: tuple, info: ValidationInfo) -> tuple:
        names = [f"{row.incoming}>{row.outgoing}" if isinstance(row, Equipment) else row.name for row in rows]
        if not names and info.field_name != "equipment":  # a network within one reach needs none
            raise ValueError("needs at least one row; leave the table out for the defaults")
        if repeated := sorted({name for name in names if names.count(name) > 1}):
            raise ValueError(f"lists {', '.join(repeated)} twice; keep one row for each")
        return rows

    @field_validator("equipment")
    @classmethod
    def _equipment_fits(cls, rows: tuple[Equipment, ...], info: ValidationInfo) -> tuple[Equipment, ...]:
        known = {technology.name for technology in info.data.get("technologies", ())}
        fitting = tuple(row for row in rows if {row.incoming, row.outgoing} <= known)
        # Dropping a technology from the defaults drops its default equipment too.
        if rows == EQUIPMENT and known <= {technology.name for technology in TECHNOLOGIES}:
            return fitting
        named = {name for row in rows for name in (row.incoming, row.outgoing)}
        if known and (named - known or rows == EQUIPMENT):
            raise ValueError(
                f"is for {', '.join(sorted(named))}, but the technologies are {', '.join(sorted(known))}; "
                "give [[equipment]] rows for those technologies"
            )
        return rows
