"""The fields of a design's files that the checks read."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Point = Annotated[tuple[float, ...], Field(min_length=2, max_length=3)]
_Line = Annotated[list[Point], Field(min_length=2)]


_RATE = r"\d+(\.\d+)?@\d+(\.\d+)?(e[-+]\d+)?"


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Trench(Record):
    id: str
    points: _Line
    kind: Literal["road", "drop", "gap", "lease"]
    length_m: float
    cost: float
    strands_used: int
    strand_limit: int | None = None
    rates: Annotated[str, Field(pattern=rf"^{_RATE}(;{_RATE})*$")] | None = None

    @property
    def priced_lengths(self) -> list[tuple[float, float]]:
        parts = (part.split("@") for part in self.rates.split(";")) if self.rates else ()
        return [(float(length), float(price)) for length, price in parts]


class Cable(Record):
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


class Shelter(Record):
    id: str
    points: Point
    cost: float
    equipment: str | None
    equipment_cost: float
    existing: bool = False

    @property
    def items(self) -> list[str]:
        return self.equipment.split(";") if self.equipment else []


class Community(Record):
    id: str
    points: Point | None
    connected: bool
    reason: str | None = None
    demand_gbps: float
    backbone: bool = False
    home: str | None = None
    delay: float | None = None


class Hop(Record):
    start: str = Field(alias="from")
    end: str = Field(alias="to")
    technology: str
    length_m: float
    trenches: tuple[str, ...]
    delay: float | None = None


class Demand(Record):
    start: str = Field(alias="from")
    end: str = Field(alias="to")
    gbps: float


class Route(Demand):
    delay: float
    hops: list[Hop]

    @property
    def label(self) -> str:
        return f"route {self.start} to {self.end}"


class _Cost(Record):
    total: float
    trench: float
    shelter: float
    cable: float
    equipment: float


class _Civil(Record):
    cost: float
    lower_bound: float | None
    gap: float | None


class _Counts(Record):
    connected: int
    unconnected: int


class _Lease(Record):
    km: float
    cost: float


class Summary(Record):
    hub: str
    cost: _Cost
    civil: _Civil
    trench_km: float
    shelters: int
    communities: _Counts
    demands: list[Demand] = []
    lease: _Lease = _Lease(km=0, cost=0)
