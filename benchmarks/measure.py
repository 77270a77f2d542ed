"""What the benchmarks share: the data folder, a timed `fibreplan run`, and a Markdown table."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd


def data_folder(description: str | None) -> Path:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the benchmark data folder (see docs/benchmarks.md)")
    return parser.parse_args().data.resolve()


def timed_run(*arguments: object) -> dict[str, Any]:
    """The summary of a run in a process of its own, with its `wall_seconds` and `peak_gb`."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", "from fibreplan.pipeline.cli import main; main()", "run"]
        started = time.perf_counter()
        with Path(folder, "log").open("w") as log:
            child = subprocess.Popen([*command, *map(str, arguments)], cwd=folder, stdout=log, stderr=log)
            _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - started
        if status:
            sys.exit(Path(folder, "log").read_text())
        summary = json.loads(Path(folder, "output", "summary.json").read_text(encoding="utf-8"))
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return summary | {"wall_seconds": seconds, "peak_gb": usage.ru_maxrss * bytes_per_unit / 1e9}


def tenfold(communities: Path, folder: str) -> Path:
    """Each community, and nine villages scattered some 15 km around it."""
    towns, random = pd.read_csv(communities), np.random.default_rng(0)
    villages = pd.concat([towns] * 9, ignore_index=True).assign(population=500)
    villages["name"] = [f"Village {number}" for number in range(len(villages))]
    villages[["lat", "lon"]] += random.normal(0, 0.12, (len(villages), 2))
    pd.concat([towns, villages]).to_csv(path := Path(folder, "communities.csv"), index=False)
    return path


def header(*titles: str) -> None:
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
