"""`auto` on the Steiner instances (20 s each) and the relay instances (5 s each)."""

import csv
import json
from pathlib import Path
from statistics import mean

from measure import data_folder, header, row

from fibreplan.pipeline.ingest.instances import read_instance
from fibreplan.solvers.civil import solve_civil
from fibreplan.solvers.common.stop import Stop


def steiner(folder: Path) -> None:
    header("Instance", "Terminals", "Optimum", "Design above it", "Bound below it")
    excesses = []
    for known in csv.DictReader((folder / "optima.csv").read_text(encoding="utf-8").splitlines()):
        result = solve_civil(read_instance(folder / known["instance"]).problem, stop=Stop(20))
        optimum = int(known["optimum"])
        excesses.append(result.best.cost / optimum - 1)
        shares = f"{excesses[-1]:.3%}", f"{1 - result.lower_bound / optimum:.2%}"
        row(known["instance"].partition(".")[0], known["terminals"], f"{optimum:,}", *shares)
    row("Mean", "", "", f"{mean(excesses):.3%}", "")


def relay(folder: Path) -> None:
    header("Instance", "Best known", "`auto`", "Its bound", "`h1`", "`h2`")
    for path in sorted(folder.glob("*.json")):
        problem = read_instance(path).problem
        known = json.loads(path.read_text(encoding="utf-8"))["best_known"]
        auto = solve_civil(problem, stop=Stop(5))
        thesis = (solve_civil(problem, method).best.cost for method in ("h1", "h2"))
        row(path.stem, known, *(f"{cost:g}" for cost in (auto.best.cost, auto.lower_bound, *thesis)))


if __name__ == "__main__":
    data = data_folder(__doc__)
    relay(data / "relay")
    print()
    steiner(data / "steiner")
