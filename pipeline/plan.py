"""The stages of a run, in order. Their names are the keys of `seconds` in summary.json, and so stay as released."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..solvers.common.helper import start_helper
from .attach.communities import attach_communities
from .config import Config
from .config.arguments import config_of_arguments
from .decide.network import decide, equipped_outcome
from .export.crs import require_holds
from .export.describe import checked_design, with_timings
from .export.design import Design
from .ingest.inputs import read_community_inputs, read_priced_roads, read_road_inputs
from .model.attached import Attached
from .model.inputs import PricedLines
from .model.roads import Roads
from .roads.cache import RoadCache
from .roads.prepare import build_roads, repair_roads
from .support.bugs import wrong_bounds_reported
from .support.geodesy import unwrapped
from .support.interrupt import interruptible
from .support.report import Report

_CIVIL_SHARE = 0.8  # of a time limit


def plan(
    config: Config | Mapping[str, Any] | str | Path | None = None,
    *,
    roads: Any = None,
    place: str | None = None,
    communities: Any = None,
    hub: str | Sequence[str] | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Design:
    """Design a network. With no config and no inputs, that of the bundled Alberta example.

    `config` is a TOML file, a mapping shaped like one, or an earlier design's config; the other arguments come first.
    `roads` and `communities` are paths or GeoDataFrames, and `roads` may be an osmnx graph. `place` names an area to
    download in place of `roads`. `settings` has dotted keys, as `{"design.reach_km": 85}`.
    Raises InputError for a bad file or setting, and InfeasibleError when no design can meet them.
    """
    named = {"roads.place": place, "communities.hub": hub, "design.seed": seed, "design.time_limit_s": time_limit}
    config, in_memory = config_of_arguments(config, settings, named, {"roads": roads, "communities": communities})
    report = Report()
    return finish(prepare(config, report, **in_memory), config, report)


def prepare_roads(config: Config, report: Report, given: object = None) -> Roads:
    """Read and measure the roads, which scenarios may share."""
    start_helper()
    earlier = len(report.warnings)
    with report.stage("ingest", "Reading the roads"):
        cache = RoadCache(config, given is not None)
        roads = cache.recalled(report) or read_priced_roads(config, given, report)
    with report.stage("project", "Measuring the roads"):
        if isinstance(roads, PricedLines):
            roads = repair_roads(roads, config, report)
            cache.keep(roads, report.warnings[earlier:])
        lonlat = unwrapped(roads.segments.lonlat, 0)
        return build_roads(roads, read_road_inputs(lonlat, config, report), config, report)


def prepare(config: Config, report: Report, roads: object = None, communities: object = None) -> Attached:
    """Do all that reads a file. `roads` and `communities` are in memory, or None to read the config's."""
    measured = roads if isinstance(roads, Roads) else prepare_roads(config, report, roads)
    with report.stage("mark", "Attaching the communities"):
        return attach_communities(measured, read_community_inputs(config, communities, report), config, report)


@wrong_bounds_reported()
def finish(attached: Attached, config: Config, report: Report) -> Design:
    """Search, equip and check. This may run on another machine."""
    require_holds(config.output.crs, attached.communities.lonlat[attached.is_attached])
    with interruptible(config.design.time_limit_s, report) as stop:
        with report.stage("design", "Placing trenches and shelters"):
            decision = decide(attached, config, stop.portion(_CIVIL_SHARE), report)
        with report.stage("load", "Choosing equipment and cables"):
            outcome = equipped_outcome(decision, config, stop, report)
    with report.stage("check", "Checking the design"):
        design = checked_design(outcome, config, report)
    return with_timings(design, report)
