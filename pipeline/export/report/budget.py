"""The budget by category, phase and area, and the business case."""

from collections.abc import Iterator
from math import fsum

from ...support.errors import counted
from ...support.text import distance
from ..costs import PART_TITLES, costs_apart, rent_in_total
from ..figures.cash import percent
from ..headlines import business_lines, estimate_line, headlines, proof_lines
from ..values import Row
from .blocks import FIGURES, WIDTH, Block, chapter, heading, note, paragraph, table, together
from .charts import cash_chart, sensitivity_chart
from .subject import Subject

_TOTAL = "Total, before allowances"


def budget_chapter(subject: Subject) -> Iterator[Block]:
    yield from chapter("Budget")
    yield heading("By category")
    yield category_table(subject, is_brief=False)
    yield paragraph(estimate_line(subject.design))
    yield note(*headlines(subject.design), *proof_lines(subject.design))
    if "phases" in subject.summary:
        yield from (heading("By phase"), _phases(subject))
        limited = "capital" if subject.config.budget.covers == "capital" else "total before allowances"
        yield note(
            f"Each phase is a working network. Its money limits the {limited}, and what it leaves is carried over."
        )
    if "areas" in subject.summary:
        yield from (heading("By area"), _areas(subject))
        yield note("A trench or a cable that runs through several areas is shared among them by length.")


def category_table(subject: Subject, *, is_brief: bool) -> Block:
    """List the parts of the total, and the allowances that lead from it to the capital."""
    summary = subject.summary
    estimate = summary["estimate"]
    rates = subject.config.estimate
    costs = costs_apart(summary)
    quantities = _quantities(subject)
    parts = [(title, quantities[part], costs[part]) for part, title in PART_TITLES.items() if costs[part]]
    allowances = [
        ("Cable slack", percent(rates.slack), estimate["slack"]),
        ("Joints", f"{estimate['joint_count']:,}", estimate["joints"]),
        ("Crossings", f"{estimate['crossing_count']:,}", estimate["crossings"]),
        ("Engineering", percent(rates.engineering), estimate["engineering"]),
        ("Contingency", percent(rates.contingency), estimate["contingency"]),
    ]
    if is_brief:
        allowances[:3] = [
            (
                "Slack and joints" + ", crossings" * bool(estimate["crossings"]),
                "",
                fsum(own[2] for own in allowances[:3]),
            )
        ]
    allowances = [
        line for line in (("Less what is paid by the year", "", -rent_in_total(subject.design)), *allowances) if line[2]
    ]
    lines = (*parts, (_TOTAL, "", costs["total"]), *allowances, ("Capital, with allowances", "", estimate["capital"]))
    rows = [[title, "" if is_brief else quantity, subject.money(cost)] for title, quantity, cost in lines]
    return table({"Item": 1, "Quantity": FIGURES, "Cost": FIGURES}, rows, [len(parts), -1])


def _quantities(subject: Subject) -> dict[str, str]:
    summary = subject.summary
    leased_km = summary.get("lease", {"km": 0})["km"]
    dishes = sum(town["medium"] == "satellite" for town in subject.towns)
    return {
        "trench": distance(1000 * (summary["trench_km"] - leased_km)),
        "lease": distance(1000 * leased_km),
        "shelter": f"{summary['shelters']:,}",
        "cable": distance(fsum(subject.design.cables["length_m"])),
        "equipment": "",
        "radio": counted(len(subject.design.radio), "link"),
        "satellite": counted(dishes, "terminal"),
    }


def _phases(subject: Subject) -> Block:
    summary = subject.summary
    rows = []
    for phase in summary["phases"]:
        people = fsum(town["population"] or 0 for town in subject.towns if town["phase"] == phase["phase"])
        counts = f"{phase['trench_km']:,.1f}", f"{phase['communities']:,}", f"{people:,.0f}"
        amounts = (subject.money(phase[key]) for key in ("budget", "cost", "capital"))
        rows.append([f"Phase {phase['phase']}, in year {phase['year']}", *counts, *amounts])
    counts = (
        f"{summary['trench_km']:,.1f}",
        f"{summary['communities']['connected']:,}",
        f"{summary['people']['connected']:,.0f}",
    )
    amounts = subject.config.budget.limit or 0, summary["cost"]["total"], summary["estimate"]["capital"]
    rows.append(["All phases", *counts, *map(subject.money, amounts)])
    titles = ("km", "Communities", "People", "Money", "Before allowances", "Capital")
    return table({"Milestone": 1} | dict.fromkeys(titles, FIGURES), rows, [-1])


def _areas(subject: Subject) -> Block:
    areas = subject.summary["areas"]
    whole: Row = {"area": "All areas"} | {key: fsum(area[key] for area in areas) for key in areas[0].keys() - {"area"}}
    rows = [
        [
            area["area"],
            f"{area['trench_km']:,.1f}",
            f"{area['people']:,.0f}",
            *map(subject.money, (area["cost"], area["capital"])),
        ]
        for area in (*areas, whole)
    ]
    return table({"Area": 1} | dict.fromkeys(("km", "People", "Before allowances", "Capital"), FIGURES), rows, [-1])


def business_sentences(subject: Subject) -> list[str]:
    """State the business case or, without revenue, what the network would have to earn."""
    if "business" in subject.summary:
        return business_lines(subject.design)
    case = subject.case
    rates = subject.config.estimate
    estimate = subject.summary["estimate"]
    cost = estimate.get("present_cost_as_phased", estimate["present_cost"])
    terms = f"Over {counted(rates.life_years, 'year')} at {percent(rates.discount)}"
    lines = [f"No revenue is given. {terms}, the capital and running costs come to {subject.money(cost)} today."]
    worth = case.present_value(case.take_up)
    served = (town for town in subject.towns if town["connected"] and subject.design.counts_people)
    if people := fsum((town["population"] or 0) * worth[(town.get("phase") or 1) - 1] for town in served):
        lines.append(f"Revenue of {subject.money(cost / people, 2)} a year for each person served would pay for that.")
    return lines


def business_chapter(subject: Subject) -> Iterator[Block]:
    yield from chapter("Business case")
    yield paragraph(*business_sentences(subject))
    yield together(heading("Cash flow"), cash_chart(subject, WIDTH, 62).block())
    if swings := subject.case.sensitivity():
        yield together(
            heading("How the present value moves"),
            note("Each assumption moves alone, and the design stays as it is."),
            sensitivity_chart(subject, swings, WIDTH).block(),
        )
    yield from (heading("Year by year"), _cash_flow(subject))
    yield note(
        "Capital is paid in the year of its phase, and running costs and revenue begin in the year after. Amounts are "
        "at today's prices, before tax and finance, and nothing is renewed or left over at the end."
    )
    if "business" in subject.summary:
        yield from (heading("By community"), _by_community(subject))
        yield note(
            "Each community bears its share of what it needs, so these add up to the network's present value. One that "
            "is worth less than nothing may still be worth serving, as others would have to pay for what it shares."
        )


def _cash_flow(subject: Subject) -> Block:
    case = subject.case
    flows = case.flows()
    amounts = (*flows, flows.net, flows.net / (1 + case.rates.discount) ** case.years)
    rows = [[str(year), *(subject.money(own[year]) for own in amounts)] for year in range(len(case.years))]
    rows.append(["All years", *(subject.money(own.sum()) for own in amounts)])
    return table(
        {"Year": 1} | dict.fromkeys(("Capital", "Running costs", "Revenue", "Net", "Present value"), FIGURES),
        rows,
        [-1],
    )


def _by_community(subject: Subject) -> Block:
    def row(name: str, own: Row) -> list[str]:
        rate = "" if own["irr"] is None else f"{own['irr']:,.1%}".replace("-", "\u2212")
        payback = "never" if own["payback_years"] is None else str(own["payback_years"])
        return [
            name,
            *map(subject.money, (own["revenue_a_year"], own["npv"])),
            rate,
            payback,
            subject.money(own["subsidy"]),
        ]

    towns = sorted((town for town in subject.towns if town["connected"]), key=lambda town: -town["npv"])
    rows = [*(row(town["name"], town) for town in towns), row("The network", subject.summary["business"])]
    titles = ("Revenue a year", "Present value", "Rate of return", "Pays back in year", "Subsidy")
    return table({"Community": 1} | dict.fromkeys(titles, FIGURES), rows, [-1])
