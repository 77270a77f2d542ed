"""The settings of a design that the checks read."""

from typing import Literal

from pydantic import Field

from .schema import Record


class _Technology(Record):
    name: str
    gbps_per_strand: float = Field(gt=0)


class _Equipment(Record):
    incoming: str = Field(alias="from")
    outgoing: str = Field(alias="to")
    cost: float
    delay: float

    @property
    def name(self) -> str:
        return f"{self.incoming}>{self.outgoing}"


class _CableType(Record):
    strands: int
    cost_per_m: float


class _Roads(Record):
    join_gaps_m: float


class _Communities(Record):
    max_drop_km: float
    backbone_count: int = 0


class _Demand(Record):
    pairs: str | None = None


class _Existing(Record):
    source: str | None = None
    shelters: str | None = None


class _Design(Record):
    reach_km: float


class _Costs(Record):
    trench_per_m: float
    shelter: float
    trench_by_class: dict[str, float] = Field(default_factory=dict)
    trench_column: str | None = None
    surcharge: str | None = None


class _Loading(Record):
    max_delay: float
    cables: Literal["shared", "per-link"]
    backbone_technologies: list[str] = Field(default_factory=list)


class Settings(Record):
    roads: _Roads
    communities: _Communities
    demand: _Demand = _Demand()
    existing: _Existing = _Existing()
    design: _Design
    costs: _Costs
    loading: _Loading
    technologies: list[_Technology] = Field(min_length=1)
    equipment: list[_Equipment]
    cables: list[_CableType]

    @property
    def backbone_technologies(self) -> list[str]:
        names = [technology.name for technology in self.technologies]
        return self.loading.backbone_technologies or names[1:] or names
