"""Checks the summary against the layers."""

from collections.abc import Iterator
from math import fsum

from .files import Files, differs
from .summary import Proof

_Figure = tuple[str, float | None, float]  # its key, what is written, and what is true
_SINCE_FORMAT_2 = ("currency", "people", "off_road_km", "water_km", "coverage", "risk", "estimate")


def check_summary(files: Files) -> Iterator[str]:
    """Each total is the sum of its parts, and no bound lies above its cost."""
    summary = files.summary
    if summary.format > 1:
        yield from (f"summary: {key} is missing" for key in _SINCE_FORMAT_2 if getattr(summary, key) is None)
    if summary.currency not in (None, files.config.costs.currency):
        yield f"summary: the currency is {summary.currency}, but costs.currency is {files.config.costs.currency}"
    for name, written, true in (*_costs(files), *_quantities(files), *_phases(files)):
        if written is not None and differs(written, true):
            yield f"summary: {name} states {written:,.2f}, but the layers give {true:,.2f}"
    yield from _check_proof("civil", summary.civil.cost, summary.civil)
    yield from _check_proof("total", summary.cost.total, summary.total)
    bound = summary.loading.lower_bound
    if bound is not None and bound > summary.loading.cost + 0.011:
        yield f"summary: the loading's lower bound, {bound:,.2f}, is above its cost, {summary.loading.cost:,.2f}"
    shares = [town.cost_share for town in files.communities if town.cost_share is not None]
    if summary.format > 1 and differs(fsum(shares), summary.cost.total):
        yield f"cost: the communities' shares add up to {fsum(shares):,.2f}, not to the total"


def _costs(files: Files) -> Iterator[_Figure]:
    fittings = fsum(site.fittings_cost for site in (*files.shelters, *files.communities))
    parts = {
        "trench": fsum(trench.cost for trench in files.trenches),
        "shelter": fsum(shelter.cost for shelter in files.shelters),
        "cable": fsum(cable.cost for cable in files.cables),
        "equipment": fsum(shelter.equipment_cost for shelter in files.shelters) + fittings,
        "radio": fsum(link.cost for link in files.radio),
        "satellite": fsum(
            files.config.satellite_price or 0 for town in files.communities if town.medium == "satellite"
        ),
    }
    for part, cost in parts.items():
        yield f"cost.{part}", getattr(files.summary.cost, part), cost
    yield "cost.total", files.summary.cost.total, fsum(round(cost, 2) for cost in parts.values())
    yield "civil.cost", files.summary.civil.cost, parts["trench"] + parts["shelter"]
    yield "lease.cost", files.summary.lease.cost, fsum(one.cost for one in files.trenches if one.kind == "lease")


def _quantities(files: Files) -> Iterator[_Figure]:
    def km(*kinds: str) -> float:
        return fsum(trench.length_m for trench in files.trenches if trench.kind in kinds) / 1000

    summary = files.summary
    yield "trench_km", summary.trench_km, fsum(files.true_length.values()) / 1000
    yield "lease.km", summary.lease.km, km("lease")
    yield "off_road_km", summary.off_road_km, km("drop", "gap")
    yield "water_km", summary.water_km, km("water")
    yield "shelters", summary.shelters, len(files.shelters)
    listed = [town for town in files.communities if not town.existing_hub]
    for key, is_connected in (("connected", True), ("unconnected", False)):
        people = [town.population or 0 for town in listed if town.connected == is_connected]
        yield f"communities.{key}", getattr(summary.communities, key), len(people)
        yield f"people.{key}", getattr(summary.people, key, None), fsum(people)
    if coverage := summary.coverage:
        gained = fsum(town.gain for town in files.communities if town.connected)
        paid = summary.estimate.present_cost if summary.estimate and summary.seeks_profit else 0
        yield "coverage.value", coverage.value, gained - paid
        yield "coverage.of", coverage.of, fsum(town.gain for town in files.communities)


def _phases(files: Files) -> Iterator[_Figure]:
    for row in files.summary.phases:
        name = f"phase {row.phase}"
        towns = [town for town in files.communities if town.phase == row.phase and not town.existing_hub]
        dug_m = fsum(trench.length_m for trench in files.trenches if trench.phase == row.phase)
        yield f"the sum of the parts of {name}", fsum(row.parts.values()), row.cost
        yield f"the trench_km of {name}", row.trench_km, dug_m / 1000
        yield f"the communities of {name}", row.communities, len(towns)
        yield f"the value of {name}", row.value, fsum(town.gain for town in towns)


def _check_proof(name: str, cost: float, proof: Proof) -> Iterator[str]:
    bound = proof.lower_bound
    if (bound is None) != (proof.gap is None):
        yield f"summary: {name}.lower_bound and {name}.gap must both be given, or neither"
    elif bound is not None and proof.gap is not None:
        if bound > cost:
            yield f"summary: the lower bound, {bound:,.2f}, is above the {name} cost, {cost:,.2f}"
        if differs(proof.gap, (cost - bound) / cost if cost else 0, 1e-6):
            yield f"summary: {name}.gap states {proof.gap:.4%}, which is not what the cost and the bound give"


def check_area_totals(files: Files) -> Iterator[str]:
    """The areas add up to the whole design."""
    summary = files.summary
    if not (summary.areas and summary.people and summary.estimate):
        return
    totals = {
        "trench_km": summary.trench_km,
        "cost": summary.cost.total,
        "people": summary.people.connected,
        "capital": summary.estimate.capital,
    }
    for key, total in totals.items():
        if differs(added := fsum(getattr(area, key) for area in summary.areas), total):
            yield f"summary: the {key} of the areas adds up to {added:,.2f}, not to {total:,.2f}"
