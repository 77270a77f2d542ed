"""The table that compares the scenarios, and its two files."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ..compare.figures import Row, figures_of, table_text
from ..support.errors import InputError
from .chart import chart_text
from .job import Failure
from .progress import Outcome
from .scenarios import Scenario

TABLE = "comparison.csv"
CHART = "comparison.svg"
_BEGINNINGS = {TABLE: b"scenario,", CHART: b'<svg id="fibreplan-comparison"'}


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
    rows = [
        {"scenario": scenario.name, **scenario.values, **_figures(outcomes.get(scenario))} for scenario in scenarios
    ]
    columns = dict.fromkeys(column for row in sorted(rows, key=len, reverse=True) for column in row)
    return [{column: row.get(column) for column in columns} for row in rows]


def write_comparison(out: Path, rows: Sequence[Row], keys: Sequence[str]) -> None:
    for name, text in ((TABLE, table_text(rows)), (CHART, chart_text(rows, keys))):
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
    return {"status": "done", **figures_of(outcome), "reason": None}
