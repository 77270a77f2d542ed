"""Corrections to the budget, the main prices and the limits on routes."""

import re
from operator import attrgetter
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from ..config import Config, read_config
from ..support.errors import InputError
from .corrections import Correction, Desk
from .history import Step

_BUDGET = "budget"
_LIMITS = {"design.max_detour": "Longest detour, times", "protection.max_ring_km": "Longest ring, km"}
_TITLES = {
    _BUDGET: "Budget",
    "costs.trench_per_m": "Trench, a metre",
    "costs.shelter": "Shelter",
    "costs.remote_shelter": "Extra for a remote shelter",
    "existing.lease_per_m": "Lease, a metre",
    "existing.lease_per_m_year": "Lease, a metre a year",
    "radio.cost": "Radio link",
    "satellite.cost": "Satellite",
    "satellite.cost_year": "Satellite, a year",
    "risk.outage_cost": "An hour down, a person",
    "business.revenue_per_person": "Revenue a year, a person",
    **_LIMITS,
}


class Price(NamedTuple):
    key: str
    title: str
    text: str


def prices_of(config: Config) -> list[Price]:
    """List those that play a part in a design. A budget in phases has a semicolon between their amounts."""
    is_idle = {
        "existing.lease_per_m": config.existing.source is None or config.existing.lease_per_m_year is not None,
        "existing.lease_per_m_year": config.existing.source is None or config.existing.lease_per_m_year is None,
        "risk.outage_cost": config.protection.extra_cost is not None,
        "radio.cost": not config.radio.enabled,
        "satellite.cost": config.satellite.cost is None or config.satellite.cost_year is not None,
        "satellite.cost_year": config.satellite.cost_year is None,
    }
    budget = config.budget.phases or ([] if config.budget.total is None else [config.budget.total])
    amounts = {key: budget if key == _BUDGET else [attrgetter(key)(config)] for key in _TITLES if not is_idle.get(key)}
    return [Price(key, _TITLES[key], "; ".join(map(_text, own))) for key, own in amounts.items()]


class ChangePrices(Correction):
    do: Literal["change_prices"]
    texts: dict[str, Annotated[str, Field(max_length=500)]] = Field(min_length=1)

    def step(self, desk: Desk) -> Step:
        if unknown := self.texts.keys() - _TITLES.keys():
            raise InputError(f"The editor does not change {min(unknown)}. Set it in the config.")
        typed: dict[str, Any] = {key: None if key in _LIMITS and not text else text for key, text in self.texts.items()}
        if _BUDGET in typed:
            amounts = [amount for amount in typed.pop(_BUDGET).split(";") if amount.strip()]
            typed["budget.total"] = amounts[0] if len(amounts) == 1 else None
            typed["budget.phases"] = amounts if len(amounts) > 1 else ()
        try:
            config = read_config(desk.design.config, typed)
        except InputError as error:
            raise InputError(_in_own_words(str(error))) from None
        changed = (price for price in prices_of(config) if price.key in self.texts)
        note = ". ".join(f"{price.title}: {price.text or 'none'}" for price in changed)
        return Step(note=note, settings={key: attrgetter(key)(config) for key in typed})


def pointing_to_form(warning: str) -> str:
    """Name the field of a limit that a warning speaks of, in the place of its setting."""
    detour, ring = (f'"{title}"' for title in _LIMITS.values())
    warning = warning.replace("Set design.max_detour", f"Set {detour} under Budget and prices")
    places = f"{ring} on a community's card, or under Budget and prices,"
    warning = warning.replace("protection.max_ring_km, or a column max_ring_km,", places)
    return re.sub(r"(The column |protection\.)?max_ring_km", ring, warning)


def _in_own_words(message: str) -> str:
    """Put the titles of the form in the place of the settings' keys."""
    faults = re.sub(r"budget\.\S+ \(", f"{_BUDGET} (", message.partition("\n")[2])
    for key, title in _TITLES.items():
        faults = faults.replace(f"  {key} (given as an override)", title)
    return faults


def _text(amount: float | None) -> str:
    if amount is None:
        return ""
    if amount >= 1e6 and amount % 1e4 == 0:
        return f"{amount / 1e6:.12g}M"
    return f"{amount:,.0f}" if amount == round(amount) and amount >= 1e6 else f"{amount:.12g}"
