"""The estimate, as formulas on the workbook's costs and prices."""

from collections.abc import Mapping

from ...model.finished import Finished
from ..costs import rent_in_total
from .costs import joins_cost
from .prices import Prices
from .table import PERCENT, PLAIN, Formula, Table

CAPITAL = "Capital, with the total above"


def estimate_lines(
    design: Finished, tables: Mapping[str, Table], prices: Prices, total: str, first_row: int
) -> tuple[dict[str, Formula], dict[str, str]]:
    """State the estimate by its labels, for the second column from a row that is counted from 1.

    Also returns the references to its capital and running costs, its life and its discount rate.
    """
    settings = design.config.estimate
    summary = design.summary()
    estimate = summary["estimate"]
    rates = {
        "slack_rate": prices.of("Cable slack", "share of the cable", settings.slack, PERCENT),
        "joint_km": prices.of("Cable between joints", "km", settings.joint_km, PLAIN),
        "joint": prices.of("Joint", "joint", settings.joint_cost),
        "engineering_rate": prices.of("Engineering", "share of the works", settings.engineering, PERCENT),
        "contingency_rate": prices.of("Contingency", "share of the rest", settings.contingency, PERCENT),
        "upkeep_rate": prices.of("Upkeep", "share of what is owned, a year", settings.upkeep, PERCENT),
        "life": prices.life(settings),
        "discount": prices.discount(settings),
    }
    yearly, for_life = _rented(design, tables, prices)
    crossings = "crossings" in design.trenches and prices.of("Crossing", "crossing", settings.crossing_cost).text
    works = "({total}+{slack}+{joints}" + "+{crossings}" * bool(crossings) + "-{rent}" * bool(yearly) + ")"
    running = "({upkeep_a_year}+{rent_a_year})" if yearly else "{upkeep_a_year}"
    people = summary["people"]["connected"]
    lines = {
        "rent": ("Less what is paid by the year", yearly),
        "slack": ("Cable slack", "{slack_rate}*{cable}"),
        "joints": ("Joints", "IF({joint_km}=0,0,ROUNDUP(ROUND({km}*(1+{slack_rate})/{joint_km},6),0))*{joint}"),
        "crossings": ("Crossings", crossings and f"{estimate['crossing_count']}*{crossings}"),
        "engineering": ("Engineering", "{engineering_rate}*" + works),
        "contingency": ("Contingency", "{contingency_rate}*(" + works + "+{engineering})"),
        "capital": (CAPITAL, works + "+{engineering}+{contingency}"),
        "upkeep_a_year": ("Upkeep a year", "{upkeep_rate}*" + (f"({works}-({for_life}))" if for_life else works)),
        "rent_a_year": ("Rent a year", yearly and "{rent}/PV({discount},{life},-1)"),
        "present_cost": (
            "Present cost over the network's life",
            "{capital}+IF({life}=0,0,PV({discount},{life},-" + running + "))",
        ),
        "capital_per_person": ("Capital for each person served", people and f"{{capital}}/{people}"),
    }
    lines = {key: (label, text) for key, (label, text) in lines.items() if text}
    cells = {name: rate.text for name, rate in rates.items()}
    cells |= {key: f"Summary!$B${row}" for row, key in enumerate(lines, first_row)}
    cells |= {"total": total, "cable": tables["cable"].total_cell("cost"), "km": tables["cable"].total_cell("km")}
    values = estimate | {"rent": rent_in_total(design)}
    formulas = {label: Formula(text.format_map(cells), values[key]) for key, (label, text) in lines.items()}
    return formulas, cells | {"running": running.format_map(cells)}


def _rented(design: Finished, tables: Mapping[str, Table], prices: Prices) -> tuple[str, str]:
    """Add up the leases and the satellite that are paid by the year, and those that are paid for life."""
    config = design.config
    terms: dict[bool, list[str]] = {True: [], False: []}
    if "lease" in tables:
        joins = joins_cost(design, prices)
        leases = tables["lease"].total_cell("cost") + (f"-{joins.text}" if joins else "")
        terms[config.existing.lease_per_m_year is not None].append(leases)
    if "satellite" in tables:
        terms[config.satellite.cost_year is not None].append(tables["satellite"].total_cell("cost"))
    return "+".join(terms[True]), "+".join(terms[False])
