"""Works out the estimate again."""

from collections.abc import Iterator
from math import ceil, fsum
from typing import TypeVar

from .files import Files, differs
from .schema import Feature

_Feature = TypeVar("_Feature", bound=Feature)


def check_estimate(files: Files) -> Iterator[str]:
    """Each line of the estimate, and each phase's capital, follows from the design and the config."""
    if (estimate := files.summary.estimate) is None:
        return
    rates = files.config.estimate
    lines = outlay_of(files)
    people = fsum(town.population or 0 for town in files.communities if town.connected)
    lines["life_years"] = rates.life_years
    lines["present_cost"] = lines["capital"] + rates.years_worth * (lines["upkeep_a_year"] + lines["rent_a_year"])
    lines["capital_per_person"] = lines["capital"] / people if people else 0
    for key, true in lines.items():
        written = getattr(estimate, key) or 0
        if differs(written, true):
            yield f"summary: estimate.{key} states {written:,.2f}, but the design and its config give {true:,.2f}"
    for row in files.summary.phases:
        if row.capital is not None and differs(row.capital, true := outlay_of(files, row.phase)["capital"]):
            yield f"summary: the capital of phase {row.phase} is {true:,.2f}, not {row.capital:,.2f}"


def outlay_of(files: Files, phase: int | None = None) -> dict[str, float]:
    """Estimate all that is built, or one phase of it, which has its share of the joints."""
    config = files.config
    rates = config.estimate
    trenches = _of_phase(files.trenches, phase)
    cables = _of_phase(files.cables, phase)
    shelters = _of_phase(files.shelters, phase)
    radio = _of_phase(files.radio, phase)
    towns = _of_phase(files.communities, phase)
    all_m, own_m = (fsum(cable.length_m for cable in own) for own in (files.cables, cables))
    all_joints = ceil(round((1 + rates.slack) * all_m / 1000 / rates.joint_km, 6)) if rates.joint_km else 0
    joint_count = all_joints * own_m / all_m if all_m else 0
    crossing_count = sum(len(trench.crossed) for trench in trenches)
    dishes = (config.satellite_price or 0) * sum(town.medium == "satellite" for town in towns)
    leases = fsum(one.cost - one.joins * config.existing.access_cost for one in trenches if one.kind == "lease")
    yearly = leases * (config.existing.lease_per_m_year is not None) + dishes * (config.satellite.cost_year is not None)
    total = dishes + fsum(feature.cost for feature in (*trenches, *cables, *shelters, *radio))
    total += fsum(shelter.equipment_cost for shelter in shelters) + fsum(
        one.fittings_cost for one in (*shelters, *towns)
    )
    lines = {
        "slack": rates.slack * fsum(cable.cost for cable in cables),
        "joints": joint_count * rates.joint_cost,
        "crossings": crossing_count * rates.crossing_cost,
    }
    works = total - yearly + fsum(lines.values())
    # Release 0.2 charged upkeep on leases and satellite too, and wrote no rent.
    is_corrected = files.summary.estimate is None or files.summary.estimate.rent_a_year is not None
    return lines | {
        "joint_count": joint_count,
        "crossing_count": crossing_count,
        "engineering": rates.engineering * works,
        "contingency": rates.contingency * works * (1 + rates.engineering),
        "capital": works * (1 + rates.engineering) * (1 + rates.contingency),
        "upkeep_a_year": rates.upkeep * (works - (leases + dishes - yearly) * is_corrected),
        "rent_a_year": yearly and yearly / rates.years_worth,
    }


def _of_phase(features: list[_Feature], phase: int | None) -> list[_Feature]:
    return [feature for feature in features if phase in (None, feature.phase)]
