"""Works out what serving each community gains, and what it earns."""

import numpy as np

from ...solvers.common.kernel import Floats
from ..config import Config
from ..model.communities import Communities
from ..model.inputs import Gains
from ..support.errors import InputError
from ..support.report import Report
from .own_columns import column_values, has_column

_REVENUE = "revenue"
_PROFIT = "npv"


def read_gains(communities: Communities, config: Config, report: Report) -> Gains:
    """Name what the choice of communities is to gain, and give each one's part of that."""
    measure = config.budget.value
    is_a_column = has_column(communities, _PROFIT) and not config.business.revenue_per_person  # as in release 0.2
    seeks_profit = measure == _PROFIT and not is_a_column
    revenue = _revenue(communities, config, seeks_profit, report)
    if measure == _PROFIT and is_a_column and revenue is not None:
        report.warn('budget.value = "npv" names your column npv. To build only what pays, give that another heading.')
    if seeks_profit and revenue is not None:
        return Gains(measure, (revenue * config.revenue_worth).round(2), revenue, seeks_profit=True)
    if seeks_profit:
        raise InputError(
            f'budget.value = "npv" needs revenue. Set business.revenue_per_person and give populations, or add a '
            f"column revenue to {communities.source}."
        )
    if config.budget.limit is None:
        return Gains("population", np.nan_to_num(communities.population), revenue)
    value = _value(communities, measure)
    if not value.any():
        raise InputError(
            f"{communities.source} gives no {measure} for the budget to gain. Add it, or set budget.value to "
            '"communities" or to the name of another column.'
        )
    return Gains(measure, value, revenue)


def _value(communities: Communities, measure: str) -> Floats:
    if measure == "communities":
        return np.ones(len(communities))
    return np.nan_to_num(communities.population if measure == "population" else column_values(communities, measure))


def _revenue(communities: Communities, config: Config, is_needed: bool, report: Report) -> Floats | None:
    """Give each community's revenue a year once take-up is full, or None if none has any."""
    rate = config.business.revenue_per_person
    own = np.full(len(communities), np.nan)
    try:
        own = column_values(communities, _REVENUE) if has_column(communities, _REVENUE) else own
    except InputError as error:
        if rate or is_needed:
            raise
        report.warn(f"There is no business case, as the column revenue does not hold amounts. {error}")
    revenue = np.nan_to_num(np.where(np.isnan(own), rate * communities.population, own)).round(2)
    if rate and not revenue.any():
        report.warn("business.revenue_per_person earns nothing, as no community has a population. Add them.")
    return revenue if revenue.any() else None
