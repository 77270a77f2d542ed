"""The `fibreplan` command. Each subcommand imports its work when it runs, so that the others start quickly."""

import sys
from importlib.metadata import version
from typing import Annotated

import typer

from ..support.errors import FibreplanError
from ..support.memory import economise
from .check import check
from .compare import compare
from .cores import cores
from .edit import edit
from .init import init
from .redraw import redraw
from .regenerators import regenerators
from .report import report
from .run import run
from .solve import solve
from .sweep import sweep
from .terminal import print_error, progress_shown, tolerate_any_name

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (run, edit, report, sweep, compare, init, check, redraw, solve, regenerators, cores):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"fibreplan {version('fibreplan')}")
        raise typer.Exit


@app.callback()
def _about(
    _: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Design wide-area fibre networks along real roads. Start with: fibreplan run"""


def main(arguments: list[str] | None = None) -> None:
    """Run the command, and print an error that the user can act on without a traceback."""
    tolerate_any_name()
    economise()
    try:
        with progress_shown():
            app(arguments, prog_name="fibreplan")
    except FibreplanError as error:
        print_error(str(error))
        sys.exit(error.exit_status)
