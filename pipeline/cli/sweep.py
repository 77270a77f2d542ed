"""fibreplan sweep"""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..support.errors import InputError, counted
from .options import (
    Budget,
    CommunitiesFile,
    ConfigFile,
    DesignSeed,
    Hub,
    Out,
    Place,
    RoadsFile,
    Settings,
    TimeLimit,
    config_source,
    input_flags,
    overrides_of,
    positive,
    split_setting,
)
from .terminal import console, print_error

if TYPE_CHECKING:
    from ..sweep.comparison import Row
    from ..sweep.job import Runner

_INTERRUPTED = 130

Vary = Annotated[
    list[str], typer.Option(metavar="KEY=V1,V2", help="A setting's values, as design.reach_km=50,70,85. Repeatable.")
]
Workers = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Scenarios at once. By default half the cores, or all that a cluster has."),
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Wait = Annotated[float, typer.Option(metavar="S", callback=positive, help="How long a cluster may have no worker.")]


def sweep(
    config: ConfigFile = None,
    *,
    vary: Vary,
    roads: RoadsFile = None,
    place: Place = None,
    communities: CommunitiesFile = None,
    hub: Hub = None,
    budget: Budget = None,
    out: Out = Path("output"),
    seed: DesignSeed = None,
    time_limit: TimeLimit = None,
    settings: Settings = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    wait: Wait = 60,
) -> None:
    """Design every combination of some settings, and compare the designs."""
    from ..sweep.comparison import CHART, TABLE, require_free, rows_of, write_comparison
    from ..sweep.job import Failure
    from ..sweep.progress import Sweep
    from ..sweep.scenarios import read_varied, scenarios_of

    fixed = overrides_of(settings, input_flags(roads, place, communities, hub, budget, seed, time_limit))
    varied = read_varied([split_setting(text, "--vary") for text in vary], fixed)
    scenarios = scenarios_of(config_source(config, fixed | varied), fixed, varied)
    require_free(out, scenarios)
    progress = Sweep(scenarios, out)
    interrupted = False
    try:
        progress.run(_runner(scheduler, workers, wait))
    except KeyboardInterrupt:
        interrupted = True
    rows = rows_of(scenarios, progress.outcomes)
    _print_comparison(rows, list(varied))
    write_comparison(out, rows, list(varied))
    print(f"The designs are in {out.resolve()}, with {TABLE} and the chart {CHART}.")
    if interrupted:
        console(stderr=True).print("Interrupted. The same command runs the scenarios that are left.")
        raise typer.Exit(_INTERRUPTED)
    raise typer.Exit(
        max((outcome.exit_status for outcome in progress.outcomes.values() if isinstance(outcome, Failure)), default=0)
    )


def _runner(scheduler: str | None, workers: int | None, wait: float) -> "Runner":
    from ..sweep.cluster import run_on_cluster
    from ..sweep.local import default_workers, run_locally

    if scheduler is None:
        return partial(run_locally, workers=workers or default_workers())
    if not scheduler.strip():
        raise InputError("--scheduler is empty. Give an address, or leave it out to run on this machine.")
    return partial(run_on_cluster, address=scheduler, workers=workers, patience_s=wait)


def _print_comparison(rows: "list[Row]", keys: list[str]) -> None:
    from ..sweep.printed import failures_text, printed_table

    out = console()
    out.width = 10_000  # rich would cut figures short to fit the terminal
    out.print(printed_table(rows, keys))
    if failed := sum(row["status"] == "failed" for row in rows):
        print_error(f"{failed:,} of {counted(len(rows), 'scenario')} failed:\n{failures_text(rows)}")
