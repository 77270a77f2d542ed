"""Works out the estimate again."""

from collections.abc import Iterator
from math import ceil, fsum

from .files import Files, differs


def check_estimate(files: Files) -> Iterator[str]:
    """Each line of the estimate follows from the design's cost and the config."""
    if (estimate := files.summary.estimate) is None:
        return
    for key, true in _lines(files).items():
        written = getattr(estimate, key) or 0
        if differs(written, true):
            yield f"summary: estimate.{key} states {written:,.2f}, but the design and its config give {true:,.2f}"


def _lines(files: Files) -> dict[str, float]:
    rates = files.config.estimate
    cost = files.summary.cost
    cable_km = (1 + rates.slack) * fsum(cable.length_m for cable in files.cables) / 1000
    joint_count = ceil(round(cable_km / rates.joint_km, 6)) if rates.joint_km else 0
    works = cost.total + rates.slack * cost.cable + joint_count * rates.joint_cost
    capital = works * (1 + rates.engineering) * (1 + rates.contingency)
    upkeep = rates.upkeep * works
    later_costs = fsum(upkeep / (1 + rates.discount) ** year for year in range(1, rates.life_years + 1))
    people = fsum(town.population or 0 for town in files.communities if town.connected)
    return {
        "slack": rates.slack * cost.cable,
        "joint_count": joint_count,
        "joints": joint_count * rates.joint_cost,
        "engineering": rates.engineering * works,
        "contingency": rates.contingency * works * (1 + rates.engineering),
        "capital": capital,
        "upkeep_a_year": upkeep,
        "life_years": rates.life_years,
        "present_cost": capital + later_costs,
        "capital_per_person": capital / people if people else 0,
    }
