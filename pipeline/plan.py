"""The stages of a run, in order. Their names are the keys of `seconds` in summary.json, and so stay as released."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..data import example_credits
from ..solvers.common.helper import start_helper
from ..solvers.common.stop import Stop
from ..solvers.common.threads import result_of
from .attach.communities import attach_communities
from .config import Config
from .config.arguments import config_of_arguments
from .decide.network import design_network, prove_loading
from .export.backdrop import backdrop_of
from .export.crs import require_holds
from .export.describe import describe_design, require_sound, with_timings
from .export.design import Design
from .export.saved import read_saved
from .ingest.decisions import design_named_by
from .ingest.inputs import read_community_inputs, read_priced_roads, read_road_inputs
from .model.attached import Attached
from .model.edits import Edit
from .model.finished import Finished
from .model.inputs import PricedLines
from .model.outcome import Outcome
from .model.roads import Roads
from .roads.cache import RoadCache
from .roads.prepare import build_roads, repair_roads
from .roads.sea import with_wider_sea
from .support.bugs import wrong_bounds_reported
from .support.errors import InputError
from .support.geodesy import unwrapped
from .support.holding import restore
from .support.interrupt import interruptible
from .support.report import Report

_SEARCH_SHARE = 0.95  # of a time limit
_SHARE_BEFORE_MODEL = 0.3  # at most, as an exact model that follows makes better use of spare time


def plan(
    config: Config | Mapping[str, Any] | str | Path | None = None,
    *,
    roads: Any = None,
    place: str | None = None,
    communities: Any = None,
    hub: str | Sequence[str] | None = None,
    seed: int | None = None,
    start: Design | str | Path | None = None,
    time_limit: float | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Design:
    """Design a network. With no config and no inputs, that of the bundled Alberta example.

    `config` is a TOML file, a mapping shaped like one, or an earlier design's config; the other arguments come first.
    `roads` and `communities` are paths or GeoDataFrames, and `roads` may be an osmnx graph. `place` names an area to
    download in place of `roads`. `start` is an earlier design, or its folder, to change as little as need be.
    `settings` has dotted keys, as `{"design.reach_km": 85}`.
    Raises InputError for a bad file or setting, and InfeasibleError when no design can meet them.
    """
    named = {"roads.place": place, "communities.hub": hub, "design.seed": seed, "design.time_limit_s": time_limit}
    earlier = start if isinstance(start, Design) else None
    if start is not None:
        settings = {**(settings or {}), "design.start": None if earlier else start}
    config, in_memory = config_of_arguments(config, settings, named, {"roads": roads, "communities": communities})
    report = Report()
    return finish(prepare(config, report, **in_memory, start=earlier), config, report)


def prepare_roads(config: Config, report: Report, given: object = None) -> Roads:
    """Read and measure the roads, which scenarios may share."""
    start_helper("trees")
    start_helper("prices")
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


def prepare(
    config: Config,
    report: Report,
    roads: object = None,
    communities: object = None,
    start: Finished | None = None,
    edits: list[Edit] | None = None,
) -> Attached:
    """Do all that reads a file. The last four arguments are in memory, or None to read the config's."""
    measured = roads if isinstance(roads, Roads) else prepare_roads(config, report, roads)
    with report.stage("mark", "Attaching the communities"), ThreadPoolExecutor(1) as aside:
        backdrop = aside.submit(backdrop_of, measured)
        inputs = read_community_inputs(config, communities, edits, report)
        measured = replace(with_wider_sea(measured, inputs, config, report), attribution=_credits(measured, config))
        start = start or _read_start(config)
        attached = attach_communities(measured, inputs, config, report, start or _read_built(config))
        return replace(attached, keeps_to_start=start is not None, backdrop=result_of(backdrop))


def _credits(roads: Roads, config: Config) -> str:
    """Credit the roads, and the example's data where the config does not."""
    example = [] if "GeoNames" in (config.output.attribution or "") else example_credits(config.input_paths().values())
    return "; ".join(filter(None, (roads.attribution, *example)))


def _read_start(config: Config) -> Finished | None:
    """Read design.start, which may name a design's folder or any file in it."""
    if (path := config.design.start) is None:
        return None
    folder = path.parent if path.is_file() else path
    restore(folder)
    if not (folder / "summary.json").exists():
        raise InputError(f"design.start: {path} is not the folder of a design. Name one that a run has written.")
    return read_saved(folder)


def _read_built(config: Config) -> Finished | None:
    """Read design.built if it is a whole design, whose routes are then the first that are tried."""
    path = config.design.built and design_named_by(config.design.built)
    with suppress(InputError):  # its layers alone are what must be sound
        return read_saved(path) if path and (path / "summary.json").exists() else None
    return None


@wrong_bounds_reported()
def finish(attached: Attached, config: Config, report: Report) -> Design:
    """Search, equip and check. This may run on another machine."""
    require_holds(config.output.crs, attached.communities.lonlat[attached.is_attached])
    with interruptible(config.design.time_limit_s, report) as stop:
        outcome = search(attached, config, stop, report)
    with report.stage("check", "Checking the design"):
        design = describe_design(outcome, config, report)
        require_sound(design)
    return with_timings(design, report)


def search(attached: Attached, config: Config, stop: Stop, report: Report) -> Outcome:
    """Find the network, and prove what can be proven of it."""
    with report.stage("design", "Placing trenches, shelters and equipment"):
        is_modelled = config.design.method == "joint" or config.loading.method == "exact"
        share = stop.portion(_SHARE_BEFORE_MODEL).or_work() if is_modelled else stop.portion(_SEARCH_SHARE)
        found = design_network(attached, config, share, report)
    with report.stage("load", "Proving the equipment and cables"):
        return prove_loading(attached, *found, config, stop)
