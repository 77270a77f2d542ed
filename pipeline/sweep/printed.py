"""The comparison as it is printed."""

from collections import defaultdict
from collections.abc import Sequence

from rich import box
from rich.table import Table

from ..compare.figures import Row, cost_parts
from ..support.errors import some_of
from ..support.money import money
from .scenarios import short_keys


def printed_table(rows: Sequence[Row], keys: Sequence[str]) -> Table:
    costs = {"total_cost": "Total", **cost_parts(rows)}
    table = Table(*short_keys(keys), box=box.SIMPLE, collapse_padding=True, pad_edge=False)
    table.caption = "The costs are before allowances. comparison.csv has the capital too."
    for title in (*costs.values(), "Connected", "Gap"):
        table.add_column(title, justify="right")
    for row in rows:
        figures = [row["status"]]
        if row["status"] == "done":
            gap = "" if row["civil_gap"] is None else f"{row['civil_gap']:.1%}"
            figures = [*(money(row[column] or 0, row["currency"]) for column in costs), f"{row['connected']:,}", gap]
        table.add_row(*(row[key] for key in keys), *figures)
    return table


def failures_text(rows: Sequence[Row]) -> str:
    """Each reason once, with the scenarios that it ended."""
    names = defaultdict(list)
    for row in rows:
        if row["status"] == "failed":
            names[row["reason"]].append(row["scenario"])
    return "\n".join(f"  {some_of(scenarios)}: {reason}" for reason, scenarios in names.items())
