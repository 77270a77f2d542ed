"""fibreplan check"""

from pathlib import Path
from typing import Annotated

import typer

from ..support.errors import counted, some_of


def check(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `run` wrote.")],
) -> None:
    """Verify a written design from its files alone."""
    from ..check import check_design

    if violations := check_design(directory):
        print(f"{directory} has {counted(len(violations), 'violation')}:\n  " + some_of(violations, 100, "\n  "))
        raise typer.Exit(1)
    print(f"{directory} passes: continuity, reach, delay, equipment, strands and every cost are right.")
