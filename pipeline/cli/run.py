"""fibreplan run"""

from pathlib import Path

from ..support.report import Report
from .costs import print_costs
from .options import (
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
)


def run(
    config: ConfigFile = None,
    roads: RoadsFile = None,
    place: Place = None,
    communities: CommunitiesFile = None,
    hub: Hub = None,
    out: Out = Path("output"),
    seed: DesignSeed = None,
    time_limit: TimeLimit = None,
    settings: Settings = None,
) -> None:
    """Design a network, and write its GIS layers and map."""
    from ..config import read_config
    from ..export.folder import require_usable
    from ..plan import finish, prepare

    overrides = overrides_of(settings, input_flags(roads, place, communities, hub, seed, time_limit))
    in_force, report = read_config(config_source(config, overrides), overrides), Report()
    require_usable(out, in_force)
    design = finish(prepare(in_force, report), in_force, report)
    with report.stage("export", "Writing the files"):
        design.save(out)
    print_costs(design)
    print(f"The files are in {out.resolve()}. Open map.html in a browser, or the layers in QGIS.")
