"""fibreplan redraw"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ..support.errors import counted
from ..support.report import log
from .options import overrides_of


def redraw(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `run` wrote.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="By default, the same folder.")] = None,
    crs: Annotated[str | None, typer.Option(help="For the GeoPackage and Shapefiles, as EPSG:3400.")] = None,
    shapefiles: Annotated[bool | None, typer.Option(help="Write Shapefiles too.")] = None,
) -> None:
    """Write a saved design's map and exports again, without solving again."""
    from ..check import verify
    from ..config import read_config
    from ..export.design import Design

    design = Design.load(directory)
    if violations := verify(directory, with_exports=False).violations:
        log.warning(f"{directory} has {counted(len(violations), 'violation')}, which `fibreplan check` lists.")
    flags = overrides_of(None, {"output.crs": crs, "output.shapefiles": shapefiles})
    folder = replace(design, config=read_config(design.config, flags)).save(out or directory)
    print(f"The files are in {folder.resolve()}.")
