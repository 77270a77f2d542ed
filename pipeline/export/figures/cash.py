"""A design's cash flow, and what it is worth. Capital is paid in the year of its phase, and the rest from the next."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from ....solvers.common.kernel import Floats
from ...config.tables.business import BusinessSettings
from ...config.tables.estimate import EstimateSettings
from ...model.finished import Finished
from .outlay import WORKS, with_outlay

_RATES = (
    -0.9,
    -0.7,
    -0.5,
    -0.3,
    -0.2,
    -0.1,
    -0.05,
    0,
    0.1,
    0.2,
    0.5,
    1,
    10,
    1e6,
)  # between which a rate of return is sought
_HALVINGS = 60
_SWING = 0.2
_DISCOUNT_SWING = 0.02
_LIFE_SWING = 5
_RAMP_SWING = 2


class Flows(NamedTuple):
    """By year, from 0."""

    capital: Floats
    running: Floats
    revenue: Floats

    @property
    def net(self) -> Floats:
        return self.revenue - self.running - self.capital


class Swing(NamedTuple):
    """The present value at a lower and a higher figure for one assumption."""

    assumption: str
    low: str
    high: str
    npv_low: float
    npv_high: float


@dataclass(frozen=True)
class Case:
    """All that a cash flow follows from."""

    works: Any  # by phase
    revenue: Floats  # by phase: a year, once take-up is full
    built: Floats  # by phase: its year
    rates: EstimateSettings
    business: BusinessSettings

    @classmethod
    def of(cls, design: Finished, outlay: Any) -> Self:
        """Sum up a design, with the outlay of each of its features."""
        config = design.config
        phases = np.arange(1, max(len(config.budget.phases), 1) + 1)
        works = outlay.groupby("phase")[WORKS].sum().reindex(phases, fill_value=0.0)
        towns: Any = design.served
        earned = towns["revenue_a_year"] if earns(design) else 0.0
        phase = outlay.loc[towns["id"], "phase"].to_numpy(int)
        revenue = np.bincount(phase - 1, np.broadcast_to(earned, len(towns)), len(phases))
        built = ((phases - 1) * config.budget.phase_years).astype(float)
        return cls(works, revenue.astype(float), built, config.estimate, config.business)

    @property
    def years(self) -> Floats:
        return np.arange(max(self.rates.life_years, self.built[-1]) + 1, dtype=float)

    @property
    def take_up(self) -> Floats:
        """By phase and year, the share of the full revenue that comes in."""
        return self.business.take_up(self.years - self.built[:, None]) * (self.years <= self.rates.life_years)

    def last_phase(self, years: Floats) -> np.ndarray:
        """Number, from 0, the last phase that is built by each of some years."""
        return (np.searchsorted(self.built, years, "right") - 1).clip(0)

    def flows(self) -> Flows:
        outlay = with_outlay(self.works, self.rates)
        capital = outlay["capital"].to_numpy() @ (self.years == self.built[:, None])
        return Flows(capital, outlay["running"].to_numpy() @ (self.take_up > 0), self.revenue @ self.take_up)

    def present_value(self, flows: Floats) -> Floats:
        """Discount flows, whose last axis is the years."""
        return flows @ (1 + self.rates.discount) ** -self.years

    def npv(self) -> float:
        return round(float(self.present_value(self.flows().net)), 2)

    def sensitivity(self) -> list[Swing]:
        """Move each main assumption in turn, with the design as it is. The one that matters most is first."""
        swings = [Swing(name, low[0], high[0], low[1].npv(), high[1].npv()) for name, (low, high) in self._variants()]
        moving = (swing for swing in swings if swing.npv_low != swing.npv_high)
        return sorted(moving, key=lambda swing: -abs(swing.npv_high - swing.npv_low))

    def _variants(self) -> Iterator[tuple[str, list[tuple[str, "Case"]]]]:
        rates = self.rates
        signs = (-1, 1)
        factors = {f"{sign * _SWING:+.0%}".replace("-", "\u2212"): 1 + sign * _SWING for sign in signs}
        yield "Revenue", [(text, replace(self, revenue=self.revenue * factor)) for text, factor in factors.items()]
        priced = {
            "Price of trenches": ["trench"],
            "Price of cables": ["cable"],
            "Price of shelters and equipment": ["plant"],
            "Price of leases and satellite": ["whole_life", "rent_a_year"],
        }
        for name, columns in priced.items():
            yield name, [(text, self._repriced(columns, factor)) for text, factor in factors.items()]
        upkeeps = [rates.upkeep * factor for factor in factors.values()]
        yield "Upkeep", [(percent(upkeep), self._rated(upkeep=upkeep)) for upkeep in upkeeps]
        discounts = [max(0.0, rates.discount + sign * _DISCOUNT_SWING) for sign in signs]
        yield "Discount rate", [(percent(discount), self._rated(discount=discount)) for discount in discounts]
        lives = [max(0, rates.life_years + sign * _LIFE_SWING) for sign in signs]
        yield "Life, in years", [(str(life), self._rated(life_years=life)) for life in lives]
        ramps = [max(1, self.business.ramp_years + sign * _RAMP_SWING) for sign in signs]
        slower = (self.business.model_copy(update={"ramp_years": ramp}) for ramp in ramps)
        yield "Years to full take-up", [(str(own.ramp_years), replace(self, business=own)) for own in slower]

    def _repriced(self, columns: list[str], factor: float) -> Self:
        return replace(self, works=self.works.assign(**{column: factor * self.works[column] for column in columns}))

    def _rated(self, **changes: float) -> Self:
        return replace(self, rates=self.rates.model_copy(update=changes))


def earns(design: Finished) -> bool:
    """Tell whether a design's communities have revenue, and not just a column of the user's with that name."""
    return "revenue_a_year" in design.communities and "revenue_a_year" not in design.summary().get("own_columns", ())


def percent(rate: float) -> str:
    """Write a rate with no more digits than it needs."""
    return f"{round(100 * rate, 2):g}%"


def rate_of_return(flows: Floats, discount: float) -> Floats:
    """Find, for each row of flows, the highest rate at which it is worth nothing; NaN if there is none.

    One that is worth something at the discount rate surely has one above that, if it begins with an outlay.
    """
    years = np.arange(flows.shape[1])

    def is_worthwhile(growth: Floats) -> np.ndarray:
        exponents = -growth[:, None] * years
        return (flows * np.exp(exponents - exponents.max(axis=1, keepdims=True))).sum(axis=1) > 0

    steps = np.log1p(np.sort([*_RATES, discount]))
    is_above = np.array([is_worthwhile(np.full(len(flows), step)) for step in steps])
    last = len(steps) - 1 - is_above[::-1].argmax(axis=0)
    low, high = steps[last], steps[np.minimum(last + 1, len(steps) - 1)]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = np.where(is_worthwhile(middle), (middle, high), (low, middle))
    has_rate = (last < len(steps) - 1) & (flows < 0).any(axis=1)
    return np.where(has_rate, np.expm1(low), np.nan)


def payback_years(flows: Floats) -> Floats:
    """Find, for each row of flows, the year from which their sum so far is never below zero. NaN if there is none."""
    is_owing = flows.cumsum(axis=1) < -0.005
    return np.where(is_owing[:, -1], np.nan, (is_owing * np.arange(1, flows.shape[1] + 1)).max(axis=1))
