"""The settings of a design that the checks read."""

from typing import Literal

from pydantic import Field

from .schema import Record


class _Technology(Record):
    name: str
    gbps_per_strand: float = Field(gt=0)
    port_cost: float = 0
    reach_km: float | None = None
    duplex: bool = False
    wavelengths: int = Field(default=1, gt=0)
    mux_cost: float = 0
    amplified_km: float | None = None
    amplifier_cost: float = 0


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
    avoid: str | None = None


class _Communities(Record):
    max_drop_km: float
    backbone_count: int = 0


class _Demand(Record):
    pairs: str | None = None
    between_hubs_gbps: float | None = None


class _Existing(Record):
    source: str | None = None
    lease_per_m_year: float | None = None
    access_cost: float = 0
    shelters: str | None = None
    hubs: str | None = None


class _Design(Record):
    reach_km: float
    max_detour: float | None = None
    keep: str | None = None
    edits: str | None = None
    built: str | None = None


class _Costs(Record):
    trench_per_m: float
    shelter: float
    trench_by_class: dict[str, float] = Field(default_factory=dict)
    trench_column: str | None = None
    surcharge: str | None = None
    off_road_factor: float = 1
    water_per_m: float = 100
    remote_shelter: float = 0
    powered_km: float = 2
    currency: str = "$"


class _Protection(Record):
    min_population: float | None = None
    separation_m: float = 200
    max_ring_km: float | None = None
    dual_homing: bool = False


class _Risk(Record):
    cuts_per_1000km_year: float = 2
    repair_hours: float = 24
    outage_cost: float = 0


class _Budget(Record):
    total: float | None = None
    phases: list[float] = Field(default_factory=list)
    covers: Literal["total", "capital"] = "total"
    phase_years: int = Field(default=1, le=50)


class _Radio(Record):
    enabled: bool = False
    cost: float = 100_000
    max_km: float = 30
    gbps: float = 1
    links_per_mast: int = 8
    delay: float = 1
    terrain: str | None = None


class _Satellite(Record):
    cost: float | None = None
    cost_year: float | None = None
    gbps: float = 0.2


class _Estimate(Record):
    slack: float = 0.1
    joint_km: float = 2
    joint_cost: float = 1000
    crossing_cost: float = 4000
    engineering: float = 0.08
    contingency: float = 0.1
    upkeep: float = 0.05
    life_years: int = Field(default=25, le=200)
    discount: float = 0.035

    @property
    def years_worth(self) -> float:
        return sum((1 + self.discount) ** -year for year in range(1, self.life_years + 1))


class _Business(Record):
    ramp_years: int = 3


class _Loading(Record):
    max_delay: float
    cables: Literal["shared", "per-link"]
    backbone_technologies: list[str] = Field(default_factory=list)
    fibre_db_per_km: float = 0.2
    splice_db: float = 0.05
    connector_db: float = 0.5
    margin_db: float = 3


class _Output(Record):
    shapefiles: bool = False


class Settings(Record):
    roads: _Roads
    communities: _Communities
    demand: _Demand = _Demand()
    existing: _Existing = _Existing()
    design: _Design
    costs: _Costs
    loading: _Loading
    protection: _Protection = _Protection()
    risk: _Risk = _Risk()
    budget: _Budget = _Budget()
    radio: _Radio = _Radio()
    satellite: _Satellite = _Satellite()
    estimate: _Estimate = _Estimate()
    business: _Business = _Business()
    output: _Output = _Output()
    technologies: list[_Technology] = Field(min_length=1)
    equipment: list[_Equipment]
    cables: list[_CableType]

    def technology(self, name: str) -> _Technology:
        return next(technology for technology in self.technologies if technology.name == name)

    @property
    def satellite_price(self) -> float | None:
        yearly = self.satellite.cost_year
        return self.satellite.cost if yearly is None else round(yearly * self.estimate.years_worth, 2)

    @property
    def backbone_technologies(self) -> list[str]:
        names = [technology.name for technology in self.technologies]
        return self.loading.backbone_technologies or names[1:] or names
