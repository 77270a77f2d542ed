"""fibreplan compare"""

from pathlib import Path
from typing import Annotated

import typer

from ..support.text import distance


def compare(
    first: Annotated[Path, typer.Argument(metavar="A", help="A folder that `run` wrote.")],
    second: Annotated[Path, typer.Argument(metavar="B", help="Another, of the same region.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the map goes.")] = Path("comparison"),
) -> None:
    """Set two designs side by side, and map what only one of them builds."""
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    from ..compare.differences import FILES, Differences
    from ..export.design import Design

    differences = Differences(Design.load(first), Design.load(second), (str(first), str(second)))
    folder = differences.save(out)
    table = Table(
        "", *(Column(title, justify="right", no_wrap=True) for title in ("A", "B", "B less A")), box=box.SIMPLE
    )
    for line in differences.lines():
        table.add_row(*line)
    print(f"A is {first}, and B is {second}.")
    Console(markup=False, highlight=False).print(table)
    print(f"Only A digs {distance(differences.only_m('A'))}, and only B digs {distance(differences.only_m('B'))}.")
    print(f"The map is {folder.resolve() / FILES[0]}.")
