"""Works out the cash flow and the business case again."""

from collections.abc import Iterator
from itertools import accumulate
from math import fsum

from .estimate import outlay_of
from .files import Files, differs

_OF_THE_RATE = 1e-6  # by which a written rate of return may be off


def check_business(files: Files) -> Iterator[str]:
    """The cash flow follows from the estimate, the phases and the revenue, and the figures from the cash flow."""
    if files.summary.estimate and (written := files.summary.estimate.present_cost_as_phased) is not None:
        true = _worth(
            [capital + running for _, capital, running, _ in _cash_flow(files)], files.config.estimate.discount
        )
        if differs(written, true):
            yield f"summary: estimate.present_cost_as_phased states {written:,.2f}, but the phases give {true:,.2f}"
    if (business := files.summary.business) is None:
        return
    rows = _cash_flow(files)
    if len(rows) != len(business.cash_flow):
        yield f"business: the cash flow has {len(business.cash_flow)} years, not {len(rows)}"
    for written, true in zip(business.cash_flow, rows, strict=False):
        if any(map(differs, written, true)):
            amounts = ", ".join(f"{amount:,.2f}" for amount in true[1:])
            yield f"business: the capital, running costs and revenue of year {true[0]} should be {amounts}"
    net = [revenue - running - capital for _, capital, running, revenue in rows]
    npv = _worth(net, files.config.estimate.discount)
    towns = [town for town in files.communities if town.connected]
    figures = {
        "npv": (business.npv, npv),
        "subsidy": (business.subsidy, max(0.0, -npv)),
        "revenue_a_year": (business.revenue_a_year, fsum(town.revenue_a_year or 0 for town in towns)),
    }
    for key, (written, true) in figures.items():
        if differs(written, true):
            yield f"summary: business.{key} states {written:,.2f}, but the cash flow gives {true:,.2f}"
    if differs(of_towns := fsum(town.npv or 0 for town in towns), npv, 0.01 * (len(towns) + 1)):
        yield f"business: the communities' present values add up to {of_towns:,.2f}, not to the network's"
    owing = [year for year, so_far in enumerate(accumulate(net)) if so_far < -0.005]
    payback = None if len(net) - 1 in owing else max(owing, default=-1) + 1
    if business.payback_years != payback:
        yield f"summary: business.payback_years states {business.payback_years}, but the cash flow gives {payback}"
    if business.irr is None:
        if owing and npv > 0 and _worth(net, 1000) < 0:
            yield "summary: business.irr is missing"
    elif (
        business.irr <= -0.99 or _worth(net, business.irr - _OF_THE_RATE) * _worth(net, business.irr + _OF_THE_RATE) > 0
    ):
        yield f"summary: business.irr states {business.irr:.4%}, at which the cash flow is not worth nothing"


def _cash_flow(files: Files) -> list[tuple[int, float, float, float]]:
    config = files.config
    life = config.estimate.life_years
    phases = range(1, len(config.budget.phases) + 1) or [None]
    built = {phase: ((phase or 1) - 1) * config.budget.phase_years for phase in phases}
    outlay = {phase: outlay_of(files, phase) for phase in phases}
    rows = []
    for year in range(max(life, *built.values()) + 1):
        age = {phase: year - own for phase, own in built.items() if own < year <= life}
        revenue = fsum(
            (town.revenue_a_year or 0) * min(1, age[town.phase] / max(config.business.ramp_years, 1))
            for town in files.communities
            if town.connected and town.phase in age
        )
        capital = fsum(outlay[phase]["capital"] for phase, own in built.items() if own == year)
        running = fsum(outlay[phase]["upkeep_a_year"] + outlay[phase]["rent_a_year"] for phase in age)
        rows.append((year, capital, running, revenue))
    return rows


def _worth(net: list[float], rate: float) -> float:
    return fsum(amount * (1.0 + rate) ** -year for year, amount in enumerate(net))
