"""Makes a design of what the searches found."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..check import check_texts
from ..config import Config
from ..model.communities import community_row
from ..model.finished import Finished, no_features
from ..model.outcome import Outcome
from ..model.shortest import shortest_ways_m
from ..support.errors import FibreplanError, some_of
from ..support.report import Report
from .backdrop import water_backdrop
from .cautions import cautions
from .design import Design
from .figures import with_figures
from .figures.areas import with_areas
from .figures.crossings import with_crossings
from .figures.risk import ring_m
from .figures.usage import needs_second, ring_limits_m
from .layers import build_layers
from .layers.own_columns import own_columns
from .records import record_texts
from .summary import coverage_of, curve_rows, summarise


def describe_design(outcome: Outcome, config: Config, report: Report) -> Design:
    """Describe the network as layers and a summary."""
    attached = outcome.attached
    design = replace(_described(outcome, config), roads=attached.backdrop, water=water_backdrop(attached.areas))
    for caution in cautions(design):
        report.warn(caution)
    attribution = "; ".join(filter(None, (attached.attribution, config.output.attribution)))
    return Design(**vars(design.with_summary({"attribution": attribution, "warnings": report.warnings})))


def require_sound(design: Finished) -> None:
    """Verify a design in itself, as `fibreplan check` would."""
    if violations := check_texts(record_texts(design)):
        listed = some_of(violations, 10, "\n  ")
        raise FibreplanError(f"The design failed its own check, which is a bug in Fibreplan:\n  {listed}")


def _described(outcome: Outcome, config: Config) -> Finished:
    layers = build_layers(outcome.attached, outcome.equipped, config)
    _add_shortest_ways(layers.routes, outcome)
    design = Finished(**vars(layers), roads=no_features(), config=config, _summary=summarise(layers, outcome, config))
    _add_waivers(design, outcome)
    overlays = outcome.attached.overlays
    design = with_areas(with_figures(with_crossings(design, overlays.crossings)), overlays.areas)
    return _with_findings(design, outcome)


def with_timings(design: Design, report: Report) -> Design:
    """Add the seconds that each stage took to a design's summary."""
    return design.with_summary({"seconds": {"total": round(sum(report.seconds.values()), 3), **report.seconds}})


def _add_shortest_ways(routes: list[dict[str, Any]], outcome: Outcome) -> None:
    demands = outcome.attached.demands
    origins = [community_row(route["from"]) for route in routes]
    starts = np.array([demands.on_fibre(origin) for origin in origins], np.int64)
    ends = np.array([community_row(route["to"]) for route in routes], np.int64)
    for route, origin, metres in zip(routes, origins, shortest_ways_m(outcome.attached, starts, ends), strict=True):
        by_radio = demands.radio[origin].length_m if origin in demands.radio else 0
        route["shortest_m"] = round(float(metres + by_radio), 3)


def _add_waivers(design: Finished, outcome: Outcome) -> None:
    """Name, in each second route, the settings that the roads did not let it meet."""
    config = design.config
    attached = outcome.attached
    has_one_hub = ~attached.is_hub & ~attached.reaches_two_hubs if config.protection.dual_homing else None
    for route, is_required, limit_m in zip(design.routes, needs_second(design), ring_limits_m(design), strict=True):
        if "backup" not in route:
            continue
        is_missed = {
            "max_ring_km": is_required and ring_m(route) > limit_m,
            "dual_homing": has_one_hub is not None and has_one_hub[community_row(route["from"])],
        }
        if waived := [key for key in is_missed if is_missed[key]]:
            route["backup"]["waived"] = waived


def _with_findings(design: Finished, outcome: Outcome) -> Finished:
    """Add what the searches learnt beside the design itself, and the user's own columns."""
    if outcome.coverage:
        design = design.with_columns("communities", {"cost_to_add": outcome.coverage.cost_to_add.round(2)})
        design = design.with_summary({"coverage": coverage_of(design, outcome)})
    if outcome.downtime_curve:
        summary = design.summary()
        hours = summary["risk"]["person_hours_a_year"] or summary["risk"]["community_hours_a_year"]
        curve = curve_rows([*outcome.downtime_curve, (summary["cost"]["total"], hours)], gains=False)
        design = design.with_summary({"risk": summary["risk"] | {"curve": curve}})
    columns, headings = own_columns(outcome.attached.communities.columns, "business" in design.summary())
    return design.with_columns("communities", columns).with_summary({"own_columns": headings})
