"""A route sheet for each section, from which it can be priced alone."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from math import fsum
from typing import NamedTuple

from ...support.errors import counted
from ..figures.cash import percent
from ..quantities import TRENCH_TITLES, bought_for, shelter_title, trench_rates
from ..values import rows_of
from .blocks import FIGURES, TIGHT, Block, chapter, heading, note, paragraph, sheet, table, together
from .geography import Backdrop
from .strands import StrandPlan
from .strips import straight_line, strip_map
from .subject import Subject, km, position
from .survey import Sight, Survey

_MOST_UNPARTED = 30  # rows, which surely fit on a page
_SIGHTS = {Sight.BRANCH: "Meets", Sight.GROUND: "Work"}


class Line(NamedTuple):
    item: str
    quantity: str
    price: float | None
    cost: float


def route_sheets(subject: Subject, surveys: list[Survey]) -> Iterator[Block]:
    """Explain the sheets, and give each its own page or pages."""
    if not surveys:
        return
    yield from chapter("Route sheets")
    yield paragraph(
        "A section runs from one community to the next, or branches off another. Its distances are in kilometres from "
        "the end that is nearer to a hub, along the trench. Each shelter and each joint of the estimate is priced on "
        "one sheet, so the sheets add up to the budget, but for radio, satellite and any site that no trench comes to."
    )
    yield paragraph(
        "Joints are spaced evenly along the cable, and are to be sited on a survey. Strands are counted through a "
        "trench's cables one after another. A link that keeps its numbers is spliced straight through; they start "
        "afresh on each sheet. The strands that are not listed are spare. Bridges and tunnels are those that the "
        "roads' data marks, and have no price of their own."
    )
    prices = [price_section(subject, survey) for survey in surveys]
    yield _index(subject, surveys, prices)
    backdrop = Backdrop(subject)
    strands = StrandPlan(subject)
    rings = [
        (f"{ring['id']}, {ring['name']}", {*ring["trenches"].split(";")}) for ring in rows_of(subject.design.rings)
    ]
    for number, survey in enumerate(surveys, 1):
        yield from sheet(f"Sheet {number}: {survey.section.name}")
        yield _facts(subject, survey, rings)
        yield strip_map(subject, survey, backdrop).block()
        yield straight_line(subject, survey).block()
        yield heading("Along the route", 3)
        yield _waypoints(survey)
        if survey.joints_m:
            yield note(
                f"{counted(len(survey.joints_m), 'joint')}, at km {'; '.join(km(own, 2) for own in survey.joints_m)}."
            )
        bill = heading("Quantities and prices", 3), _bill(subject, *prices[number - 1])
        yield from [together(*bill)] if len(bill[1]["rows"]) <= _MOST_UNPARTED else bill
        if plan := strands.table(survey.section):
            yield from (heading("Strands", 3), plan)


def _index(subject: Subject, surveys: list[Survey], prices: list[tuple[list[Line], list[Line]]]) -> Block:
    rows = []
    for number, (survey, (lines, allowances)) in enumerate(zip(surveys, prices, strict=True), 1):
        cables = [cable for trench in survey.trenches for cable in subject.cables_in[trench["id"]]]
        types = [cable["cable_type"] for cable in sorted(cables, key=lambda cable: cable["strands"])]
        types += ["leased" for trench in survey.trenches if trench["kind"] == "lease"]
        phases = ", ".join(map(str, sorted({trench["phase"] for trench in survey.trenches if trench.get("phase")})))
        costs = (subject.money(_sum(own)) for own in (lines, lines + allowances))
        rows.append(
            [str(number), survey.section.name, ", ".join(dict.fromkeys(types)), phases, km(survey.length_m), *costs]
        )
    total, added = (fsum(map(_sum, own)) for own in zip(*prices, strict=True))
    length = km(1000 * subject.summary["trench_km"])
    rows.append(["", "All sections", "", "", length, subject.money(total), subject.money(total + added)])
    headings = {"Sheet": FIGURES, "Section": 2, "Cable": 1, "Phase": TIGHT, "km": FIGURES}
    return table(headings | {"Before allowances": FIGURES, "Capital": FIGURES}, rows, [-1])


def _facts(subject: Subject, survey: Survey, rings: list[tuple[str, set[str]]]) -> Block:
    ids = [trench["id"] for trench in survey.trenches]
    worst = max(survey.trenches, key=lambda trench: (trench["people_cut"], trench["communities_cut"]))
    people = f"{worst['people_cut']:,.0f} people in " if worst["people_cut"] else ""
    lost = (
        people + counted(worst["communities_cut"], "community", "communities") if worst["communities_cut"] else "nobody"
    )
    on_rings = [name for name, trenches in rings if not trenches.isdisjoint(ids)]
    return note(
        f"{km(survey.length_m)} km, as {', '.join(ids)} in the layers. The worst cut here loses {lost}.",
        f"It is on {'; and on '.join(f'ring {name}' for name in on_rings)}." * bool(on_rings),
    )


def _waypoints(survey: Survey) -> Block:
    """Give the distance and the position once for all that is at one place."""
    rows = []
    last = None
    for waypoint in survey.waypoints:
        is_new = km(waypoint.metres) != last
        last = km(waypoint.metres)
        where = position(survey.point_at(waypoint.metres)) if is_new else ""
        rows.append(
            [last * is_new, _SIGHTS.get(waypoint.sight, waypoint.sight.name.capitalize()), waypoint.detail, where]
        )
    return table({"km": FIGURES, "What": TIGHT, "Detail": 1, "Latitude, longitude": FIGURES}, rows)


def _bill(subject: Subject, lines: list[Line], allowances: list[Line]) -> Block:
    total = Line("Total, before allowances", "", None, _sum(lines))
    capital = Line("Capital", "", None, _sum(lines + allowances))
    rows = [
        [item, quantity, "" if price is None else subject.money(price, 2), subject.money(cost)]
        for item, quantity, price, cost in (*lines, total, *allowances, capital)
    ]
    return table({"Item": 1, "Quantity": FIGURES, "Unit price": FIGURES, "Cost": FIGURES}, rows, [len(lines), -1])


def price_section(subject: Subject, survey: Survey) -> tuple[list[Line], list[Line]]:
    """List what a section adds to the total, and the allowances that make its capital of that."""
    rates = subject.config.estimate
    cables, cable_m = _cables(subject, survey)
    lines = [*_trenches(subject, survey), *cables, *_sites(subject, survey)]
    ids = [trench["id"] for trench in survey.trenches]
    rent = subject.outlay.loc[ids, "rent_a_year"].sum()
    crossings = sum(waypoint.sight == Sight.CROSSING for waypoint in survey.waypoints)
    joints = len(survey.joints_m)
    allowances = [
        Line(f"Less the lease, which is paid at {subject.money(rent)} a year", "", None, -rent * rates.years_worth),
        Line(f"Cable slack, {percent(rates.slack)}", _metres(rates.slack * cable_m), None, rates.slack * _sum(cables)),
        Line("Joints, with chambers and splicing", f"{joints:,}", rates.joint_cost, joints * rates.joint_cost),
        Line("Crossings", f"{crossings:,}", rates.crossing_cost, crossings * rates.crossing_cost),
    ]
    works = _sum(lines + allowances)
    shares = f"Engineering, {percent(rates.engineering)}, and contingency, {percent(rates.contingency)}"
    allowances.append(Line(shares, "", None, works * (rates.mark_up - 1)))
    return lines, [line for line in allowances if line.cost]


def _trenches(subject: Subject, survey: Survey) -> Iterator[Line]:
    metres = defaultdict(float)
    costs = defaultdict(float)
    join_cost = subject.config.existing.access_cost
    for trench in survey.trenches:
        title = TRENCH_TITLES[trench["kind"]] + ", built already" * (trench.get("status") == "built")
        if trench["kind"] == "lease" and subject.config.existing.lease_per_m_year is not None:
            title += ", at its present value"
        rates = trench_rates(trench)
        for length_m, price in rates:
            metres[title, price] += length_m
            costs[title, price] += length_m * price
        # The trench's own cost, which is rounded to a cent, is what counts.
        costs[title, rates[0][1]] += trench["cost"] - join_cost * trench.get("joins", 0) - fsum(a * b for a, b in rates)
    yield from (
        Line(title, _metres(length_m), price, costs[title, price]) for (title, price), length_m in metres.items()
    )
    if joins := sum(trench.get("joins", 0) for trench in survey.trenches):
        yield Line("Joining leased fibre", f"{joins:,}", join_cost, joins * join_cost)


def _cables(subject: Subject, survey: Survey) -> tuple[list[Line], float]:
    """List the cables by type, and measure them all. One that runs on beyond the section is shared by length."""
    prices = {cable.name: cable.cost_per_m for cable in subject.config.cables}
    metres = defaultdict(float)
    costs = defaultdict(float)
    for trench in survey.trenches:
        for cable in subject.cables_in[trench["id"]]:
            metres[cable["cable_type"]] += trench["length_m"]
            costs[cable["cable_type"]] += cable["cost"] * trench["length_m"] / (cable["length_m"] or 1)
    return [Line(f"Cable, {name}", _metres(metres[name]), prices.get(name), costs[name]) for name in metres], fsum(
        metres.values()
    )


def _sites(subject: Subject, survey: Survey) -> Iterator[Line]:
    shelters = Counter((shelter_title(site), site["cost"]) for site in survey.sites if "name" not in site)
    yield from (Line(title, f"{count:,}", price, count * price) for (title, price), count in shelters.items())
    bought = sum((bought_for(site, subject.config) for site in survey.sites), Counter())
    yield from (
        Line(own.listed_as, f"{count:,}", own.price, count * own.price) for own, count in sorted(bought.items())
    )


def _metres(metres: float) -> str:
    return f"{metres:,.0f}\u00a0m"


def _sum(lines: list[Line]) -> float:
    return fsum(line.cost for line in lines)
