"""The fields of a design's files that the checks read."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Point = Annotated[tuple[float, ...], Field(min_length=2, max_length=3)]
_Line = Annotated[list[Point], Field(min_length=2)]


_RATE = r"\d+(\.\d+)?@\d+(\.\d+)?(e[-+]\d+)?"


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Trench(_Record):
    id: str
    points: _Line
    kind: Literal["road", "drop", "gap", "lease"]
    length_m: float
    cost: float
    strands_used: int
    rates: Annotated[str, Field(pattern=rf"^{_RATE}(;{_RATE})*$")] | None = None

    @property
    def priced_lengths(self) -> list[tuple[float, float]]:
        parts = (part.split("@") for part in self.rates.split(";")) if self.rates else ()
        return [(float(length), float(price)) for length, price in parts]


class Cable(_Record):
    id: str
    points: _Line
    trenches: str
    cable_type: str
    strands: int
    length_m: float
    cost: float

    @property
    def trench_ids(self) -> list[str]:
        return self.trenches.split(";")


class Shelter(_Record):
    id: str
    points: Point
    cost: float
    equipment: str | None
    equipment_cost: float

    @property
    def items(self) -> list[str]:
        return self.equipment.split(";") if self.equipment else []


class Community(_Record):
    id: str
    points: Point | None
    connected: bool
    reason: str | None = None
    demand_gbps: float
    delay: float | None = None


class Hop(_Record):
    start: str = Field(alias="from")
    end: str = Field(alias="to")
    technology: str
    length_m: float
    trenches: tuple[str, ...]


class Route(_Record):
    start: str = Field(alias="from")
    end: str = Field(alias="to")
    gbps: float
    delay: float
    hops: list[Hop]

    @property
    def label(self) -> str:
        return f"route {self.start} to {self.end}"


class _Cost(_Record):
    total: float
    trench: float
    shelter: float
    cable: float
    equipment: float


class _Civil(_Record):
    cost: float
    lower_bound: float | None
    gap: float | None


class _Counts(_Record):
    connected: int
    unconnected: int


class Summary(_Record):
    hub: str
    cost: _Cost
    civil: _Civil
    trench_km: float
    shelters: int
    communities: _Counts


class _Technology(_Record):
    name: str
    gbps_per_strand: float = Field(gt=0)


class _Equipment(_Record):
    incoming: str = Field(alias="from")
    outgoing: str = Field(alias="to")
    cost: float
    delay: float

    @property
    def name(self) -> str:
        return f"{self.incoming}>{self.outgoing}"


class _CableType(_Record):
    strands: int
    cost_per_m: float


class _Roads(_Record):
    join_gaps_m: float


class _Communities(_Record):
    max_drop_km: float


class _Design(_Record):
    reach_km: float


class _Costs(_Record):
    trench_per_m: float
    shelter: float
    trench_by_class: dict[str, float] = {}
    trench_column: str | None = None
    surcharge: str | None = None


class _Loading(_Record):
    max_delay: float
    cables: Literal["shared", "per-link"]


class Settings(_Record):
    roads: _Roads
    communities: _Communities
    design: _Design
    costs: _Costs
    loading: _Loading
    technologies: list[_Technology] = Field(min_length=1)
    equipment: list[_Equipment]
    cables: list[_CableType]
