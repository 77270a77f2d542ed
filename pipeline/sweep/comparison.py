"""The table that compares the scenarios, and its two files."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..support.errors import InputError
from .chart import chart_text
from .job import Failure
from .progress import Outcome
from .scenarios import Scenario

TABLE, CHART = "comparison.csv", "comparison.svg"
_BEGINNINGS = {TABLE: b"scenario,", CHART: b'<svg id="fibreplan-comparison"'}

Row = dict[str, Any]


def require_free(out: Path, scenarios: Sequence[Scenario]) -> None:
    """Never overwrite what a sweep did not write."""
    inputs = {path for scenario in scenarios for path in scenario.config.input_paths().values()}
    for name, beginning in _BEGINNINGS.items():
        path = out / name
        try:
            is_foreign = path.exists() and beginning not in path.read_bytes()[:100]
        except OSError:
            is_foreign = True
        if is_foreign or path.resolve() in inputs:
            raise InputError(f"{path} would be overwritten, and is not a sweep's. Choose another folder with --out.")


def rows_of(scenarios: Sequence[Scenario], outcomes: Mapping[Scenario, Outcome]) -> list[Row]:
    """All have the same columns, with None where there is no figure."""
    rows = [{"scenario": it.name, **it.values, **_figures(outcomes.get(it))} for it in scenarios]
    columns = dict.fromkeys(column for row in sorted(rows, key=len, reverse=True) for column in row)
    return [{column: row.get(column) for column in columns} for row in rows]


def write_comparison(out: Path, rows: Sequence[Row], keys: Sequence[str]) -> None:
    table = io.StringIO()
    writer = csv.DictWriter(table, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    for name, text in ((TABLE, table.getvalue()), (CHART, chart_text(rows, keys))):
        scratch = out / f".writing-{name}"
        try:
            out.mkdir(parents=True, exist_ok=True)
            try:
                scratch.write_text(text, encoding="utf-8", newline="")
                scratch.replace(out / name)
            finally:
                scratch.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(
                f"{out / name} could not be written ({error.strerror}). Close it in other programs and start "
                "again; finished scenarios are kept."
            ) from None


def _figures(outcome: Outcome | None) -> Row:
    if outcome is None:
        return {"status": "not run", "reason": None}
    if isinstance(outcome, Failure):
        return {"status": "failed", "reason": " ".join(outcome.reason.split())}
    lease = outcome.get("lease", {"km": 0, "cost": 0})
    costs = outcome["cost"] | {"trench": round(outcome["cost"]["trench"] - lease["cost"], 2), "lease": lease["cost"]}
    return {
        "status": "done",
        **{f"{part}_cost": cost for part, cost in costs.items()},
        "civil_lower_bound": outcome["civil"]["lower_bound"],
        "civil_gap": outcome["civil"]["gap"],
        "trench_km": round(outcome["trench_km"] - lease["km"], 3),
        "lease_km": lease["km"],
        "shelters": outcome["shelters"],
        **outcome["communities"],
        "warnings": len(outcome["warnings"]),
        "seconds": outcome["seconds"]["total"],
        "reason": None,
    }
