"""The one page for a board."""

from math import fsum

from ...support.errors import counted
from ...support.text import distance
from ..headlines import estimate_line, risk_lines, served_lines
from ..values import title_of
from .blocks import WIDTH, Block, columns, heading, note, one_page, paragraph, tiles
from .budget import business_sentences, category_table
from .charts import cash_chart
from .geography import network_map
from .subject import Subject

_GUTTER = 6
_HALF = (WIDTH - _GUTTER) / 2


def board_page(subject: Subject) -> Block:
    """Say what is built and for whom, what that takes, what can go wrong and what it earns."""
    design = subject.design
    risks = risk_lines(design, most_cuts=1) or ["There is no trench to be cut."]
    story = [
        heading("What is built"),
        paragraph(_built(subject)),
        heading("Who is served"),
        paragraph(*served_lines(design)),
        *([paragraph(choice)] if (choice := _choice(subject)) else []),
        heading("The risk"),
        *(paragraph(*own) for own in (risks[:-2], risks[-2:]) if own),
    ]
    capital = [heading("The capital"), category_table(subject, is_brief=True), note(estimate_line(design))]
    business = [
        heading("The business case"),
        paragraph(*business_sentences(subject)),
        cash_chart(subject, _HALF, 50).block(),
    ]
    return one_page(
        [
            heading(title_of(design), 1),
            tiles(_figures(subject)),
            columns([story, [network_map(subject, _HALF, 115, is_detailed=False).block()]], [1, 1], _GUTTER),
            columns([capital, business], [1, 1], _GUTTER),
            note(_caveat(subject)),
        ]
    )


def _figures(subject: Subject) -> list[tuple[str, str]]:
    summary = subject.summary
    communities = summary["communities"]["connected"]
    served = (f"{communities:,}", "community served" if communities == 1 else "communities served")
    if subject.design.counts_people:
        served = (
            f"{summary['people']['connected']:,.0f}",
            f"people in {counted(communities, 'community', 'communities')}",
        )
    estimate = summary["estimate"]
    last = (subject.rough(estimate["upkeep_a_year"] + estimate["rent_a_year"]), "a year to run")
    if business := summary.get("business"):
        last = (
            (subject.rough(business["subsidy"]), "of subsidy needed")
            if business["subsidy"]
            else (subject.rough(business["npv"]), "net present value")
        )
    return [
        (subject.rough(estimate["capital"]), "of capital, with allowances"),
        served,
        (distance(1000 * summary["trench_km"]), "of fibre route"),
        last,
    ]


def _built(subject: Subject) -> str:
    trenches = subject.topology.trenches

    def length(is_counted: list[bool]) -> str:
        metres = fsum(trench["length_m"] for trench, own in zip(trenches, is_counted, strict=True) if own)
        return distance(metres) if metres else ""

    is_leased = [trench["kind"] == "lease" for trench in trenches]
    is_old = [trench.get("status") == "built" and trench["kind"] != "lease" for trench in trenches]
    is_new = [not any(own) for own in zip(is_leased, is_old, strict=True)]
    lengths = {"of new trench": is_new, "of leased fibre": is_leased, "of trench that is built already": is_old}
    parts = [f"{text} {what}" for what, own in lengths.items() if (text := length(own))]
    counts = {
        "shelter": subject.summary["shelters"],
        "radio link": len(subject.design.radio),
        "satellite terminal": sum(town["medium"] == "satellite" for town in subject.towns),
    }
    *others, last = [*parts, *(counted(count, what) for what, count in counts.items() if count)] or ["Nothing"]
    phases = subject.summary.get("phases")
    when = (
        f", in {counted(len(phases), 'phase')} from year 0 to year {phases[-1]['year']}"
        if phases and len(phases) > 1
        else ""
    )
    return f"{', '.join(others)}{' and ' * bool(others)}{last}{when}."


def _choice(subject: Subject) -> str:
    budget = subject.config.budget
    limited = "capital" if budget.covers == "capital" else "total before allowances"
    limit = "" if budget.limit is None else f"A budget of {subject.money(budget.limit)} limits the {limited}."
    return ("Only what pays is built. " * subject.design.seeks_profit + limit).strip()


def _caveat(subject: Subject) -> str:
    gap = subject.summary["total"]["gap"]
    proof = ""
    if gap is not None and subject.sheets:
        lower = f"total over {max(gap, 0.001):.1%} lower" if gap else "lower total"
        proof = f"On these roads and prices, no design has a {lower}. "
    warnings = len(subject.summary.get("warnings", ()))
    return (
        f"{proof}This is a plan from maps, and no quotation. See its assumptions, of which some may still be "
        f"Fibreplan's defaults{', and its ' + counted(warnings, 'warning') if warnings else ''}."
    )
