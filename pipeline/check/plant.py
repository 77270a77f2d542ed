"""Checks the lengths and costs of trenches, shelters and cables."""

from collections.abc import Iterator

from .files import AT_A_POINT_M, Files, apart, differs, metres
from .schema import Shelter, Trench

_LEAST_DEGREE_M = 110_000  # of latitude


def check_trenches(files: Files) -> Iterator[str]:
    """Each trench is as long as it says, costs what it should, and is allowed."""
    config = files.config
    drop_m = 1000 * config.communities.max_drop_km
    across_m = max(drop_m, config.roads.join_gaps_m)
    longest = {"drop": drop_m, "gap": across_m, "water": across_m}
    for trench in files.trenches:
        length = files.true_length[trench.id]
        if differs(trench.length_m, length):
            yield f"length: trench {trench.id} states {trench.length_m:,.2f} m, but measures {length:,.2f} m"
        yield from _check_price(files, trench)
        if trench.status != "new":
            if not (config.design.built if trench.status == "built" else config.design.keep or config.design.edits):
                yield f"cost: trench {trench.id} is marked as {trench.status}, but the config names no such lines"
        # Trenches that follow one another are merged, so each straight part is measured.
        elif trench.kind in longest and max(map(apart, trench.points, trench.points[1:])) > longest[trench.kind] + 0.05:
            yield f"length: trench {trench.id} is a {trench.kind} longer than {longest[trench.kind]:g} m"
        if trench.strands_laid and trench.status != "built":
            yield f"strands: trench {trench.id} is not built, so it has no strands laid"


def _check_price(files: Files, trench: Trench) -> Iterator[str]:
    length = files.true_length[trench.id]
    parts = trench.priced_lengths or [(length, files.config.costs.trench_per_m)]
    if differs(sum(part for part, _ in parts), length, 0.001 * len(parts) + 0.01):
        yield f"cost: the rates of trench {trench.id} do not add up to its length, {length:,.2f} m"
    cost = sum(part * price for part, price in parts) + trench.joins * files.config.existing.access_cost
    if differs(trench.cost, cost, 0.011 + 0.001 * sum(price for _, price in parts)):
        yield f"cost: trench {trench.id} states {trench.cost:,.2f}, but should cost {cost:,.2f}"
    if trench.kind == "lease" and not files.config.existing.source:
        yield f"cost: trench {trench.id} is a lease, but the config names no fibre to lease"
    known = _known_prices(files, trench)
    for _, price in parts:
        if known and all(differs(price, other, 1e-9 * (other + 1)) for other in known):
            yield f"cost: trench {trench.id} has a rate of {price:g} a metre, which is not in the config"


def _known_prices(files: Files, trench: Trench) -> list[float]:
    """List what a metre may cost: nothing, where that comes from a lease, a road's own column or a surcharged area."""
    costs = files.config.costs
    if trench.status == "built":
        return [0]
    if trench.kind == "water":
        return [costs.water_per_m]
    if trench.kind == "lease" or costs.surcharge or (trench.kind == "road" and costs.trench_column):
        return []
    if trench.kind == "road":
        return [costs.trench_per_m, *costs.trench_by_class.values()]
    return [costs.trench_per_m * costs.off_road_factor]


def check_shelters(files: Files) -> Iterator[str]:
    """Each shelter and its equipment cost what they should."""
    config = files.config
    price = {item.name: item.cost for item in config.equipment}
    may_exist = config.existing.shelters or config.existing.hubs or config.design.built
    for shelter in files.shelters:
        building = (
            0 if shelter.existing and may_exist else config.costs.shelter + config.costs.remote_shelter * shelter.remote
        )
        if differs(shelter.cost, building):
            yield f"cost: shelter {shelter.id} states {shelter.cost:,.2f}, not {building:,.2f}"
        if config.costs.remote_shelter and not shelter.remote and not _has_power(files, shelter):
            yield f"cost: shelter {shelter.id} has no community within costs.powered_km, but is not marked as remote"
        for item in set(shelter.items) - price.keys():
            yield f"equipment: shelter {shelter.id} holds {item}, which is not in the config"
        paid = (shelter.paid_equipment or "").split(";") if shelter.existing and config.design.built else []
        cost = sum(price.get(item, 0) for item in shelter.items if item not in paid)
        if differs(shelter.equipment_cost, cost):
            yield f"cost: the equipment of {shelter.id} states {shelter.equipment_cost:,.2f}, not {cost:,.2f}"


def _has_power(files: Files, shelter: Shelter) -> bool:
    within_m = 1.0001 * 1000 * files.config.costs.powered_km + 4 * AT_A_POINT_M
    towns = (town.points for town in files.communities if town.points)
    near = (point for point in towns if abs(point[1] - shelter.points[1]) * _LEAST_DEGREE_M <= within_m)
    return any(apart(point, shelter.points) <= within_m for point in near)


def check_cables(files: Files) -> Iterator[str]:
    """Each cable lies in its trenches, and is priced as the catalogue says."""
    price = {cable.strands: cable.cost_per_m for cable in files.config.cables}
    for cable in files.cables:
        length = sum(files.true_length[trench] for trench in cable.trench_ids)
        rounding = 0.002 * (len(cable.trench_ids) + 5)
        is_on_trench = [cable.points] == [files.trench[trench].points for trench in cable.trench_ids]
        drawn = length if is_on_trench else metres(cable.points)
        if differs(cable.length_m, length, rounding) or differs(drawn, length, rounding):
            yield f"length: cable {cable.id} is not as long as its trenches, {length:,.2f} m"
        first = files.trench[cable.trench_ids[0]].points
        if min(apart(cable.points[0], first[0]), apart(cable.points[0], first[-1])) > 0.02:
            yield f"continuity: cable {cable.id} does not lie in {cable.trench_ids[0]}"
        if cable.strands not in price or cable.cable_type != f"{cable.strands}-strand":
            yield f"strands: cable {cable.id} is a {cable.cable_type} of {cable.strands}, which is not in the config"
        elif differs(cable.cost, cable.length_m * price[cable.strands]):
            yield f"cost: cable {cable.id} states {cable.cost:,.2f}, not {cable.length_m * price[cable.strands]:,.2f}"
