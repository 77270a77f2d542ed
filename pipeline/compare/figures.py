"""The figures by which designs are compared."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

from ..export.costs import PART_TITLES, costs_apart

Row = dict[str, Any]


def figures_of(summary: Mapping[str, Any]) -> Row:
    """Pick a design's figures from its summary. Leases are set apart from trenches."""
    lease = summary.get("lease", {"km": 0, "cost": 0})
    return {
        **{f"{part}_cost": cost for part, cost in costs_apart(summary).items()},
        "civil_lower_bound": summary["civil"]["lower_bound"],
        "civil_gap": summary["civil"]["gap"],
        "trench_km": round(summary["trench_km"] - lease["km"], 3),
        "lease_km": lease["km"],
        "shelters": summary["shelters"],
        **summary["communities"],
        "warnings": len(summary["warnings"]),
        "seconds": summary["seconds"]["total"],
        "total_gap": summary["total"]["gap"],
        "people_connected": summary["people"]["connected"],
        "value": summary["coverage"]["value"],
        "value_upper_bound": summary["coverage"]["upper_bound"],
        **{key: summary["risk"][key] for key in ("worst_cut_people", "person_hours_a_year", "community_hours_a_year")},
        "currency": summary["currency"],
        "capital": summary["estimate"]["capital"],
        "npv": summary.get("business", {}).get("npv"),
    }


def cost_parts(rows: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    """Give the title of each column that adds to some design's total."""
    parts = [column.removesuffix("_cost") for column in rows[0] if column.endswith("_cost") and "." not in column]
    return {
        f"{part}_cost": PART_TITLES[part]
        for part in parts
        if part != "total" and any(row[f"{part}_cost"] for row in rows)
    }


def table_text(rows: Sequence[Row]) -> str:
    """Write rows that have the same columns as CSV."""
    table = io.StringIO()
    writer = csv.DictWriter(table, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return table.getvalue()
