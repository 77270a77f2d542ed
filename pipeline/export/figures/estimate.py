"""The allowances and running costs that turn a design's cost into an estimate."""

from math import fsum
from typing import Any

from ...model.finished import Finished
from .cash import Case

_LINES = ("slack", "joints", "crossings", "engineering", "contingency", "capital", "upkeep_a_year", "rent_a_year")


def with_estimate(design: Finished, outlay: Any) -> Finished:
    """Add the summary's `estimate`, from the outlay of each feature."""
    settings = design.config.estimate
    amounts = {line: fsum(outlay[line]) for line in _LINES}
    amounts["present_cost"] = amounts["capital"] + fsum(outlay["running"]) * settings.years_worth
    if design.config.budget.phases:
        case = Case.of(design, outlay)
        flows = case.flows()
        amounts["present_cost_as_phased"] = float(case.present_value(flows.capital + flows.running))
    people = design.summary()["people"]["connected"]
    estimate = {name: round(amount, 2) for name, amount in amounts.items()}
    others = {
        "joint_count": round(fsum(outlay["joint_count"])),
        "crossing_count": round(fsum(outlay["crossing_count"])),
        "life_years": settings.life_years,
        "capital_per_person": round(amounts["capital"] / people, 2) if people else None,
    }
    return design.with_summary({"estimate": estimate | others})
