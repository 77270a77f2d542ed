"""fibreplan run"""

from pathlib import Path
from typing import Annotated

import typer

from ..report import Report
from .costs import print_costs
from .options import ConfigFile, Settings, TimeLimit, config_source, overrides_of


def run(
    config: ConfigFile = None,
    roads: Annotated[Path | None, typer.Option(metavar="FILE", help="An OpenStreetMap or GIS file.")] = None,
    place: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Or an area to download from OpenStreetMap.")
    ] = None,
    communities: Annotated[Path | None, typer.Option(metavar="FILE", help="A table or a GIS layer.")] = None,
    hub: Annotated[str | None, typer.Option(metavar="NAME", help="Where all traffic is switched.")] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the files go.")] = Path("output"),
    seed: Annotated[int | None, typer.Option(metavar="N", help="One seed gives one design.")] = None,
    time_limit: TimeLimit = None,
    settings: Settings = None,
) -> None:
    """Design a network, and write its GIS layers and map."""
    from ..config import read_config
    from ..export.folder import require_usable
    from ..stages import finish, prepare

    flags = {
        "roads.source": roads,
        "roads.place": place,
        "communities.source": communities,
        "communities.hub": hub,
        "design.seed": seed,
        "design.time_limit_s": time_limit,
    }
    overrides = overrides_of(settings, flags)
    in_force, report = read_config(config_source(config, overrides), overrides), Report()
    require_usable(out, in_force)
    design = finish(prepare(in_force, report), in_force, report)
    with report.stage("export", "Writing the files"):
        design.save(out)
    print_costs(design)
    print(f"The files are in {out.resolve()}. Open map.html in a browser, or the layers in QGIS.")
