"""Calls the stages in order."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from .attach.communities import Attached, attach_communities
from .check import check_texts
from .config import Config, read_config
from .config.read import default_config
from .equip.leases import design_and_load
from .export.backdrop import backdrop
from .export.crs import require_holds
from .export.design import Design
from .export.layers import build_layers
from .export.records import record_texts
from .export.summary import summarise
from .ingest.communities import read_communities
from .ingest.roads import read_roads
from .roads.prepare import Roads, build_roads
from .support.errors import FibreplanError, some_of
from .support.report import Report


def plan(
    config: Config | Mapping[str, Any] | str | Path | None = None,
    *,
    roads: Any = None,
    place: str | None = None,
    communities: Any = None,
    hub: str | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Design:
    """Design a network. With no config and no inputs, that of the bundled Alberta example.

    `config` is a TOML file, a mapping shaped like one, or an earlier design's config. `roads` and
    `communities` are paths or GeoDataFrames, and `roads` may be an osmnx graph.
    `place` names an area to download in place of `roads`.
    `settings` has dotted keys, as `{"design.reach_km": 85}`.
    Arguments take precedence over the config.

    Raises InputError for a bad file or setting, and InfeasibleError when no design can meet them.
    """
    named = {"roads.place": place, "communities.hub": hub, "design.seed": seed, "design.time_limit_s": time_limit}
    overrides = {**(settings or {}), **{key: value for key, value in named.items() if value is not None}}
    in_memory = {}
    for name, given in (("roads", roads), ("communities", communities)):
        if given is not None:
            is_path = isinstance(given, str | Path)
            overrides[f"{name}.source"], in_memory[name] = (given, None) if is_path else (None, given)
    config, report = read_config(default_config(overrides) if config is None else config, overrides), Report()
    return finish(prepare(config, report, **in_memory), config, report)


def prepare_roads(config: Config, report: Report, given: object = None) -> Roads:
    with report.stage("ingest", "Reading the roads"):
        lines = read_roads(config, given, report)
    with report.stage("project", "Measuring the roads"):
        return build_roads(lines, config, report)


def roads_key(config: Config) -> str:
    """Equal for configs that can share their prepared roads."""
    return repr(
        (config.roads, config.existing, config.costs.model_dump(exclude={"shelter"}), config.design.site_spacing_m)
    )


def prepare(config: Config, report: Report, roads: object = None, communities: object = None) -> Attached:
    """`roads` and `communities` are inputs in memory, or None to read the config's. Roads may be prepared already."""
    measured = roads if isinstance(roads, Roads) else prepare_roads(config, report, roads)
    with report.stage("mark", "Attaching the communities"):
        return attach_communities(measured, read_communities(config, communities, report), config, report)


def finish(marked: Attached, config: Config, report: Report) -> Design:
    require_holds(config.output.crs, marked.communities.lonlat[marked.connected])
    loaded, lower_bound = design_and_load(marked, config, report)
    with report.stage("check", "Checking the design"):
        layers = build_layers(marked, loaded, config)
        credit = "; ".join(filter(None, (marked.roads.attribution, config.output.attribution)))
        summary = summarise(layers, marked, lower_bound, loaded)
        summary |= {"attribution": credit, "warnings": report.warnings}
        roads = marked.roads.segments
        design = Design(**vars(layers), roads=backdrop(roads.only(~roads.is_lease)), config=config, _summary=summary)
        if violations := check_texts(record_texts(design)):
            listed = some_of(violations, 10, "\n  ")
            raise FibreplanError(f"The design failed its own check, which is a bug in Fibreplan:\n  {listed}")
    seconds = {"total": round(sum(report.seconds.values()), 3), **report.seconds}
    return replace(design, _summary=summary | {"seconds": seconds})
