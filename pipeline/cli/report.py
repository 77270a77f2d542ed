"""fibreplan report"""

from pathlib import Path
from typing import Annotated

import typer

from ..support.errors import InputError, counted
from ..support.report import log


def report(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A folder that `run` wrote.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="By default, report.pdf in that folder.")] = None,
    paper: Annotated[str, typer.Option(metavar="a4|letter", help="The size of its pages.")] = "a4",
) -> None:
    """Write a design's report: a page for a board, the budget, the business case and a sheet for each section."""
    from ..check import check_texts
    from ..check.files import read_texts
    from ..export.design import Design
    from ..export.folder import REPORT, is_foreign

    design = Design.load(folder)
    if out is None and is_foreign(folder / REPORT):
        raise InputError(f"{folder / REPORT} would be overwritten, and is not Fibreplan's. Name a file with --out.")
    if out is not None and out.suffix.lower() != ".pdf":
        raise InputError(f"--out {out} is not the name of a PDF. Give one that ends in .pdf.")
    if violations := check_texts(read_texts(folder)):
        log.warning(f"{folder} has {counted(len(violations), 'violation')}, which `fibreplan check` lists.")
    print(f"The report is {design.report(out or folder / REPORT, paper).resolve()}.")
