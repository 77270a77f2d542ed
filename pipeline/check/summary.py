"""The fields of summary.json that the checks read."""

from pydantic import Field

from .schema import Demand, Record

_Curve = tuple[tuple[float, float], ...]


class _Cost(Record):
    total: float
    trench: float
    shelter: float
    cable: float
    equipment: float
    radio: float = 0
    satellite: float = 0


class Proof(Record):
    lower_bound: float | None = None
    gap: float | None = None


class _Civil(Proof):
    cost: float


class _Loading(Record):
    cost: float
    lower_bound: float | None = None


class _Counts(Record):
    connected: float
    unconnected: float


class _Lease(Record):
    km: float
    cost: float


class _Cut(Record):
    trench: str
    people: float
    communities: int


class _Risk(Record):
    worst_cut_people: float
    person_hours_a_year: float
    community_hours_a_year: float
    worst_cuts: tuple[_Cut, ...]
    present_cost: float = 0
    curve: _Curve = ()


class _Coverage(Record):
    value: float
    of: float
    upper_bound: float | None
    net_of_costs: bool = False
    budget: float | None = None
    curve: _Curve = ()


class _Phase(Record):
    phase: int
    budget: float
    cost: float
    parts: dict[str, float]
    trench_km: float
    communities: int
    value: float
    capital: float | None = None


class _Estimate(Record):
    slack: float
    joints: float
    engineering: float
    contingency: float
    capital: float
    upkeep_a_year: float
    present_cost: float
    joint_count: int
    life_years: int
    capital_per_person: float | None
    crossings: float = 0
    crossing_count: int = 0
    rent_a_year: float | None = None
    present_cost_as_phased: float | None = None


class _Business(Record):
    npv: float
    irr: float | None
    payback_years: int | None
    subsidy: float
    revenue_a_year: float
    cash_flow: tuple[tuple[int, float, float, float], ...]


class _Area(Record):
    area: str
    trench_km: float
    cost: float
    people: float
    capital: float


class Summary(Record):
    format: int
    hub: str
    hubs: tuple[str, ...] = ()
    hub_guess: str | None = None
    currency: str | None = None
    cost: _Cost
    civil: _Civil
    total: Proof = Proof()
    loading: _Loading
    trench_km: float
    off_road_km: float | None = None
    water_km: float | None = None
    shelters: int
    communities: _Counts
    people: _Counts | None = None
    demands: tuple[Demand, ...] = ()
    lease: _Lease = _Lease(km=0, cost=0)
    risk: _Risk | None = None
    coverage: _Coverage | None = None
    phases: tuple[_Phase, ...] = ()
    estimate: _Estimate | None = None
    business: _Business | None = None
    areas: tuple[_Area, ...] = ()
    own_columns: dict[str, str] = Field(default_factory=dict)
    cost_of_keeping: float | None = None
    changes: dict[str, float] | None = None
    warnings: tuple[str, ...] = ()

    @property
    def seeks_profit(self) -> bool:
        return bool(self.coverage and self.coverage.net_of_costs)
