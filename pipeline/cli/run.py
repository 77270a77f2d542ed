"""fibreplan run"""

from pathlib import Path

from ..support.report import Report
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
    Start,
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
    budget: Budget = None,
    start: Start = None,
    out: Out = Path("output"),
    seed: DesignSeed = None,
    time_limit: TimeLimit = None,
    settings: Settings = None,
) -> None:
    """Design a network, and write its GIS layers and map."""
    from ..config import read_config
    from ..export.folder import require_usable
    from ..plan import finish, prepare
    from .printed import print_design

    flags = input_flags(roads, place, communities, hub, budget, seed, time_limit)
    overrides = overrides_of(settings, flags | {"design.start": start})
    in_force = read_config(config_source(config, overrides), overrides)
    report = Report()
    require_usable(out, in_force)
    design = finish(prepare(in_force, report), in_force, report)
    with report.stage("export", "Writing the files"):
        design.save(out)
    print_design(design)
    print(f"The files are in {out.resolve()}. Open map.html in a browser, or the layers in QGIS.")
