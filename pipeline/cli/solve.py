"""fibreplan solve"""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

from .options import Seed, TimeLimit


def solve(
    file: Annotated[Path, typer.Argument(help="A Steiner instance (.gr, .stp, .gz) or a relay instance (.json).")],
    method: Annotated[
        Literal["auto", "h1", "h2", "exact", "path"], typer.Option(help="path is the relay path of the first pair.")
    ] = "auto",
    time_limit: TimeLimit = None,
    seed: Seed = 0,
    column_gap: Annotated[
        float | None,
        typer.Option(min=0, max=1, help="Also bound by column generation, to this relative gap; 0 is to optimality."),
    ] = None,
) -> None:
    """Solve a benchmark instance, and print the answer as JSON."""
    from ..decide.instances import solve_instance

    print(json.dumps(solve_instance(file, method, time_limit, seed, column_gap)))
