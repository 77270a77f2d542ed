"""fibreplan check"""

from pathlib import Path
from typing import Annotated

import typer

from ..support.errors import counted, some_of

_ADVICE = {
    "inputs:": "An input has changed since the design was made, or the design does not fit it. Run the design again.",
    "files:": "`fibreplan redraw` writes the map and the exports again from the design.",
}


def check(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `run` wrote.")],
) -> None:
    """Verify a written design and its exports, against its inputs too where they are still there."""
    from ..check import verify

    violations, gone, unverified = verify(directory)
    if violations:
        print(f"{directory} has {counted(len(violations), 'violation')}:\n  " + some_of(violations, 100, "\n  "))
    else:
        print(f"{directory} passes: continuity, reach, delay, equipment, strands, risk, costs and the estimate.")
    for kind, advice in _ADVICE.items():
        if any(violation.startswith(kind) for violation in violations):
            print(advice)
    if gone:
        print(f"Not checked, as no longer there: {', '.join(gone)}.")
    if unverified:
        print(f"Not checked: {'; '.join(unverified)}.")
    raise typer.Exit(1 if violations else 0)
