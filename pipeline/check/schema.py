"""The fields of a design's files that the checks read. Those with a default may be absent, as in format 1."""

from collections import Counter
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Point = Annotated[tuple[float, ...], Field(min_length=2, max_length=3)]
_Line = Annotated[list[Point], Field(min_length=2)]
_RATE = r"\d+(\.\d+)?@\d+(\.\d+)?(e[-+]\d+)?"
_Ports = Annotated[str, Field(pattern=r"^(\d+@[^;]+(;\d+@[^;]+)*)?$")]
_Waypoints = Annotated[str, Field(pattern=r"^(\d+(\.\d+)?@[^;]*(;\d+(\.\d+)?@[^;]*)*)?$")]

RADIO = "radio"
FITTINGS = {"ports": "port_cost", "multiplexers": "mux_cost", "amplifiers": "amplifier_cost"}  # with their prices


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Feature(Record):
    id: str
    phase: int | None = None


class Trench(Feature):
    points: _Line
    kind: Literal["road", "drop", "gap", "lease", "water"]
    length_m: float
    cost: float
    strands_used: int
    strand_limit: int | None = None
    rates: Annotated[str, Field(pattern=rf"^{_RATE}(;{_RATE})*$")] | None = None
    status: Literal["new", "kept", "built"] = "new"
    strands_laid: int = 0
    joins: int = Field(default=0, ge=0)
    people_cut: float | None = None
    communities_cut: int | None = None
    section: str | None = None
    road_at: _Waypoints | None = None
    bridge_at: _Waypoints | None = None
    crossings: _Waypoints | None = None

    @property
    def crossed(self) -> list[float]:
        """The metres from its start to each crossing."""
        return [float(part.partition("@")[0]) for part in self.crossings.split(";")] if self.crossings else []

    @property
    def priced_lengths(self) -> list[tuple[float, float]]:
        parts = (part.split("@") for part in self.rates.split(";")) if self.rates else ()
        return [(float(length), float(price)) for length, price in parts]


class Cable(Feature):
    points: _Line
    trenches: str
    cable_type: str
    strands: int
    length_m: float
    cost: float

    @property
    def trench_ids(self) -> list[str]:
        return self.trenches.split(";")


class RadioLink(Feature):
    points: _Line
    start: str = Field(alias="from")
    end: str = Field(alias="to")
    length_m: float
    cost: float
    clearance_m: float | None = None
    communities: str | None = None

    @property
    def users(self) -> list[str]:
        return self.communities.split(";") if self.communities else [self.start]


class Ring(Feature):
    points: _Line
    name: str
    length_m: float
    communities: str | None
    trenches: str


class Site(Feature):
    """A place that may hold ports, multiplexers and amplifiers."""

    ports: _Ports | None = None
    paid_ports: _Ports | None = None
    port_cost: float = 0
    multiplexers: _Ports | None = None
    paid_multiplexers: _Ports | None = None
    mux_cost: float = 0

    @property
    def fittings_cost(self) -> float:
        return sum(getattr(self, key, 0) for key in FITTINGS.values())


class Shelter(Site):
    points: Point
    cost: float
    equipment: str | None
    equipment_cost: float
    paid_equipment: str | None = None
    amplifiers: _Ports | None = None
    paid_amplifiers: _Ports | None = None
    amplifier_cost: float = 0
    community: str | None = None
    existing: bool = False
    kept: bool = False
    remote: bool = False

    @property
    def items(self) -> list[str]:
        return self.equipment.split(";") if self.equipment else []


class Community(Site):
    points: Point | None
    name: str
    connected: bool
    reason: str | None = None
    population: float | None = None
    demand_gbps: float
    backbone: bool = False
    home: str | None = None
    delay: float | None = None
    hub: bool | None = None
    existing_hub: bool = False
    medium: Literal["fibre", "radio", "satellite"] | None = None
    protect: bool = False
    max_ring_km: float | None = None
    protected: bool = False
    shared_m: float | None = None
    latency_ms: float | None = None
    route_km: float | None = None
    detour: float | None = None
    downtime_h: float | None = None
    value: float | None = None
    required: bool = False
    cost_share: float | None = None
    revenue_a_year: float | None = None
    npv: float | None = None

    @property
    def gain(self) -> float:
        """What serving it adds to the coverage."""
        return (self.population or 0) if self.value is None else self.value


class Hop(Record):
    start: str = Field(alias="from")
    end: str = Field(alias="to")
    technology: str
    length_m: float
    trenches: tuple[str, ...]
    delay: float | None = None
    loss_db: float | None = None
    amplifiers: tuple[str, ...] = ()
    spans_m: tuple[float, ...] = ()
    osnr_db: float | None = None


class Demand(Record):
    start: str = Field(alias="from")
    end: str = Field(alias="to")
    gbps: float


class Backup(Record):
    end: str = Field(alias="to")
    delay: float
    hops: list[Hop]
    shared_m: float = 0
    shared: list[str] = []
    latency_ms: float | None = None
    waived: list[Literal["max_ring_km", "dual_homing"]] = []


class Route(Demand):
    delay: float
    hops: list[Hop]
    shortest_m: float | None = None
    latency_ms: float | None = None
    backup: Backup | None = None
    is_backup: bool = False

    @property
    def label(self) -> str:
        return f"{'the second ' * self.is_backup}route {self.start} to {self.end}"

    @property
    def second(self) -> "Route | None":
        """The backup as a route of its own."""
        if self.backup is None:
            return None
        own = {key: getattr(self.backup, key) for key in ("end", "delay", "hops", "latency_ms")}
        return self.model_copy(update=own | {"backup": None, "is_backup": True})

    @property
    def length_m(self) -> float:
        return sum(hop.length_m for hop in self.hops)

    @property
    def relays(self) -> set[str]:
        """The shelters on its way."""
        return {hop.end for hop in self.hops[:-1]}.union(*(hop.amplifiers for hop in self.hops))

    @property
    def trench_ids(self) -> set[str]:
        return {trench for hop in self.hops for trench in hop.trenches}


def fitting_counts(site: Site, column: str) -> Counter[str]:
    """Read one of a site's lists of fittings, such as `2@10G;4@100G`."""
    listed = getattr(site, column, None)
    parts = (part.split("@", 1) for part in listed.split(";")) if listed else ()
    return Counter({technology: int(count) for count, technology in parts})
