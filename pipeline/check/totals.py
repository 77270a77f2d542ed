"""Checks the summary against the layers."""

from collections.abc import Iterator
from math import fsum

from .files import Files, differs


def check_summary(files: Files) -> Iterator[str]:
    summary = files.summary
    trench, cable = fsum(it.cost for it in files.trenches), fsum(it.cost for it in files.cables)
    shelter, equipment = (
        fsum(it.cost for it in files.shelters),
        fsum(it.equipment_cost for it in files.shelters),
    )
    leased = [it for it in files.trenches if it.kind == "lease"]
    connected = sum(it.connected for it in files.communities)
    for name, written, true in (
        ("cost.trench", summary.cost.trench, trench),
        ("cost.shelter", summary.cost.shelter, shelter),
        ("cost.cable", summary.cost.cable, cable),
        ("cost.equipment", summary.cost.equipment, equipment),
        ("cost.total", summary.cost.total, trench + shelter + cable + equipment),
        ("civil.cost", summary.civil.cost, trench + shelter),
        ("trench_km", summary.trench_km, fsum(files.true_length.values()) / 1000),
        ("lease.km", summary.lease.km, fsum(it.length_m for it in leased) / 1000),
        ("lease.cost", summary.lease.cost, fsum(it.cost for it in leased)),
        ("shelters", summary.shelters, len(files.shelters)),
        ("communities.connected", summary.communities.connected, connected),
        ("communities.unconnected", summary.communities.unconnected, len(files.communities) - connected),
    ):
        if differs(written, true):
            yield f"summary: {name} states {written:,.2f}, but the layers give {true:,.2f}"
    cost, bound, gap = summary.civil.cost, summary.civil.lower_bound, summary.civil.gap
    if (bound is None) != (gap is None):
        yield "summary: civil.lower_bound and civil.gap must both be given, or neither"
    elif bound is not None and gap is not None:
        if bound > cost:
            yield f"summary: the lower bound, {bound:,.2f}, is above the civil cost, {cost:,.2f}"
        if differs(gap, (cost - bound) / cost if cost else 0, 1e-6):
            yield f"summary: civil.gap states {gap:.4%}, which is not what the cost and the bound give"
