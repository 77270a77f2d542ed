"""Whole runs, beside those of another installation if one is given."""

import argparse
import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from measure import flags, header, inputs, millions, percent, row, spent, timed_rerun, timed_run
from regions import nine_colorados, scattered_pairs, schools


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the benchmark data folder")
    parser.add_argument("--against", metavar="PYTHON", help="that of an environment with a newly installed release")
    arguments = parser.parse_args()
    data = arguments.data.resolve()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["FIBREPLAN_CACHE"] = os.environ["NUMBA_CACHE_DIR"] = name
        colorado = inputs(data, "Colorado")
        with ProcessPoolExecutor(1) as apart:  # since a run's peak memory starts from that of its parent
            nine_roads, nine_towns = apart.submit(nine_colorados, data / "colorado", folder).result()
        pairs = scattered_pairs(data / "colorado/communities.csv", folder)
        compared = {
            "The example, first run": [],
            "The example": [],
            "Colorado": colorado,
            "Colorado, 30 scattered pairs": [*colorado, *flags({"demand.pairs": pairs})],
            "2,300 schools, `--time-limit 3`": [*colorado[:2], "--communities", schools(folder), "--time-limit", 3],
            "Nine Colorados": ["--roads", nine_roads, "--communities", nine_towns],
        }
        header("Work", "Total, $M", "Civil gap", "Total gap", "s", "GB", "Other: total, $M", "Civil gap", "s", "GB")
        for title, own in compared.items():
            other = timed_run(*own, python=arguments.against) if arguments.against else None
            theirs = (
                (millions(other["cost"]["total"]), percent(other["civil"]["gap"]), *spent(other)) if other else [""] * 4
            )
            row(title, *_figures(timed_run(*own, python=sys.executable)), *theirs)
        row("Colorado, `--time-limit 120`", *_figures(timed_run(*colorado, "--time-limit", 120)), *[""] * 4)
        row(
            "Colorado again, at $25 a metre",
            *_figures(timed_rerun(*colorado, *flags({"costs.trench_per_m": 25}))),
            *[""] * 4,
        )


def _figures(run: dict) -> tuple[str, ...]:
    return millions(run["cost"]["total"]), percent(run["civil"]["gap"]), percent(run["total"]["gap"]), *spent(run)


if __name__ == "__main__":
    main()
