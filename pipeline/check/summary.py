"""The fields of summary.json that the checks read."""

from .schema import Demand, Record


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


class _Risk(Record):
    worst_cut_people: float
    person_hours_a_year: float


class _Coverage(Record):
    value: float
    of: float
    upper_bound: float | None


class _Phase(Record):
    phase: int
    cost: float


class _Estimate(Record):
    slack: float
    joints: float
    engineering: float
    contingency: float
    capital: float


class Summary(Record):
    format: int
    hub: str
    hubs: tuple[str, ...] = ()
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
