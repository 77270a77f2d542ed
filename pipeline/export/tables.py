"""The small tables of a design, as CSV files."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from ..model.finished import Finished
from .figures.crossings import Crossing, crossings_of

# By these a file of such a name is told from a planner's own.
HEADINGS = {
    "areas.csv": ("area", "trench_km", "cost", "people"),
    "cash_flow.csv": ("year", "capital", "running", "revenue"),
    "crossings.csv": Crossing._fields,
}


def table_texts(design: Finished) -> dict[str, str]:
    """Make the text of each table that the design has, by its name."""
    summary = design.summary()
    unit = "person" if design.counts_people else "community"
    texts = {}
    for name, heading, curve in (
        ("coverage.csv", "value", summary["coverage"].get("curve")),
        ("downtime.csv", f"{unit}_hours_a_year", summary["risk"].get("curve")),
    ):
        if curve:
            texts[name] = _csv(("cost", heading), ((f"{cost:.2f}", figure) for cost, figure in curve))
    rows = {
        "areas.csv": "areas" in summary and [map(row.get, HEADINGS["areas.csv"]) for row in summary["areas"]],
        "cash_flow.csv": "business" in summary and summary["business"]["cash_flow"],
        "crossings.csv": "crossings" in design.trenches and crossings_of(design),
    }
    return texts | {name: _csv(HEADINGS[name], own) for name, own in rows.items() if own is not False}


def _csv(headings: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([headings, *(map(_inert, row) for row in rows)])
    return text.getvalue()


def _inert(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
