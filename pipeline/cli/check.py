"""fibreplan check"""

from pathlib import Path
from typing import Annotated

import typer

from ..support.errors import counted, some_of


def check(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `run` wrote.")],
) -> None:
    """Verify a written design from its files, and against its inputs where they are at hand."""
    from ..check import verify

    violations, unverified = verify(directory)
    if violations:
        print(f"{directory} has {counted(len(violations), 'violation')}:\n  " + some_of(violations, 100, "\n  "))
    else:
        print(f"{directory} passes: continuity, reach, delay, equipment, strands, risk and every cost are right.")
    for claim in unverified:
        print(f"Not verified {claim}")
    raise typer.Exit(1 if violations else 0)
