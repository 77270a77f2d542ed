"""Checks the lengths, costs and capacity of trenches, shelters and cables."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby
from math import ceil

from .files import Files, apart, differs, metres
from .schema import Trench


def check_trenches(files: Files) -> Iterator[str]:
    config = files.config
    longest = {"drop": 1000 * config.communities.max_drop_km, "gap": config.roads.join_gaps_m}
    for trench in files.trenches:
        length = files.true_length[trench.id]
        if differs(trench.length_m, length):
            yield f"length: trench {trench.id} states {trench.length_m:,.2f} m, but measures {length:,.2f} m"
        yield from _check_price(files, trench)
        # Gaps that follow one another make one trench, so each straight part is measured.
        if trench.kind in longest and max(map(apart, trench.points, trench.points[1:])) > longest[trench.kind] + 0.05:
            yield f"length: trench {trench.id} is a {trench.kind} longer than {longest[trench.kind]:g} m"


def _check_price(files: Files, trench: Trench) -> Iterator[str]:
    """Prices that came from a lease, a road's own column or a surcharged area cannot be known from the config."""
    costs, length = files.config.costs, files.true_length[trench.id]
    parts = trench.priced_lengths or [(length, costs.trench_per_m)]
    if differs(sum(part for part, _ in parts), length, 0.001 * len(parts) + 0.01):
        yield f"cost: the rates of trench {trench.id} do not add up to its length, {length:,.2f} m"
    cost = sum(part * price for part, price in parts)
    if differs(trench.cost, cost, 0.011 + 0.001 * sum(price for _, price in parts)):
        yield f"cost: trench {trench.id} states {trench.cost:,.2f}, but should cost {cost:,.2f}"
    along_road = trench.kind == "road"
    if trench.kind == "lease":
        if not files.config.existing.source:
            yield f"cost: trench {trench.id} is a lease, but the config names no fibre to lease"
    elif not (costs.surcharge or (along_road and costs.trench_column)):
        known = [costs.trench_per_m, *(costs.trench_by_class.values() if along_road else ())]
        for price in (price for _, price in parts if all(differs(price, it, 1e-9 * (it + 1)) for it in known)):
            yield f"cost: trench {trench.id} has a rate of {price:g} a metre, which is not in the config"


def check_shelters(files: Files) -> Iterator[str]:
    price = {item.name: item.cost for item in files.config.equipment}
    for shelter in files.shelters:
        building = 0 if shelter.existing and files.config.existing.shelters else files.config.costs.shelter
        if differs(shelter.cost, building):
            yield f"cost: shelter {shelter.id} states {shelter.cost:,.2f}, not {building:,.2f}"
        for item in set(shelter.items) - price.keys():
            yield f"equipment: shelter {shelter.id} holds {item}, which is not in the config"
        cost = sum(price.get(item, 0) for item in shelter.items)
        if differs(shelter.equipment_cost, cost):
            yield f"cost: the equipment of {shelter.id} states {shelter.equipment_cost:,.2f}, not {cost:,.2f}"


def _link_strands(files: Files) -> list[tuple[tuple[str, ...], int]]:
    """Each link's trenches and strands. Exact fractions, because a ceiling magnifies the least rounding."""
    traffic = defaultdict(Fraction)
    for route in files.routes:
        for hop in route.hops:
            # A link is known by its way rather than by ids, since communities at one point share theirs.
            link = _heading(files, hop.start, hop.trenches), hop.trenches
            traffic[link, hop.technology] += Fraction(str(route.gbps))
    capacity = {it.name: Fraction(str(round(it.gbps_per_strand, 6))) for it in files.config.technologies}
    strands = Counter()
    for (link, technology), gbps in traffic.items():
        strands[link] += ceil(gbps / capacity[technology])
    return [(link[-1], count) for link, count in strands.items()]


def _heading(files: Files, start: str, trenches: tuple[str, ...]) -> bool:
    """Which way a hop passes its trench, where it has just one and their order cannot tell."""
    if len(trenches) != 1:
        return True
    points = files.trench[trenches[0]].points
    return apart(files.point[start], points[0]) <= apart(files.point[start], points[-1])


def check_strands(files: Files) -> Iterator[str]:
    used, laid, links = Counter(), Counter(), _link_strands(files)
    for trenches, strands in links:
        for trench in trenches:
            used[trench] += strands
    for cable in files.cables:
        for trench in cable.trench_ids:
            laid[trench] += cable.strands
    for trench in files.trenches:
        if trench.strands_used != used[trench.id]:
            yield f"strands: trench {trench.id} states {trench.strands_used}, but its links take {used[trench.id]}"
        if trench.kind == "lease":
            if used[trench.id] > (trench.strand_limit or 0):
                yield f"strands: lease {trench.id} needs {used[trench.id]}, over its limit of {trench.strand_limit}"
        elif laid[trench.id] < used[trench.id]:
            yield f"strands: trench {trench.id} needs {used[trench.id]}, but its cables have {laid[trench.id]}"
    if files.config.loading.cables == "per-link":
        yield from _check_own_cables(files, links)


def _check_own_cables(files: Files, links: list[tuple[tuple[str, ...], int]]) -> Iterator[str]:
    needed, laid = Counter(), Counter()
    for trenches, strands in links:
        for leased, run in groupby(trenches, key=lambda it: files.trench[it].kind == "lease"):
            needed[";".join(run)] += 0 if leased else strands
    for cable in files.cables:
        laid[cable.trenches] += cable.strands
    for run in needed - laid:
        yield f"strands: the link over {run} needs {needed[run]}, but its own cables have {laid[run]}"


def check_cables(files: Files) -> Iterator[str]:
    price = {cable.strands: cable.cost_per_m for cable in files.config.cables}
    for cable in files.cables:
        length, slack = (
            sum(files.true_length[it] for it in cable.trench_ids),
            0.002 * (len(cable.trench_ids) + 5),
        )
        if differs(cable.length_m, length, slack) or differs(metres(cable.points), length, slack):
            yield f"length: cable {cable.id} is not as long as its trenches, {length:,.2f} m"
        first = files.trench[cable.trench_ids[0]].points
        if min(apart(cable.points[0], first[0]), apart(cable.points[0], first[-1])) > 0.02:
            yield f"continuity: cable {cable.id} does not lie in {cable.trench_ids[0]}"
        if cable.strands not in price or cable.cable_type != f"{cable.strands}-strand":
            yield f"strands: cable {cable.id} is a {cable.cable_type} of {cable.strands}, which is not in the config"
        elif differs(cable.cost, cable.length_m * price[cable.strands]):
            yield f"cost: cable {cable.id} states {cable.cost:,.2f}, not {cable.length_m * price[cable.strands]:,.2f}"
