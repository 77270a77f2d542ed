"""Makes a design of an equipped network."""

from dataclasses import replace

from ..check import check_texts
from ..config import Config
from ..model.attached import Attached
from ..model.routes import Equipped
from ..support.errors import FibreplanError, some_of
from ..support.report import Report
from .backdrop import backdrop
from .design import Design
from .layers import build_layers
from .records import record_texts
from .summary import summarise


def checked_design(
    attached: Attached, equipped: Equipped, civil_bound: float | None, config: Config, report: Report
) -> Design:
    """Describe the network as layers and a summary, and have those verified as `fibreplan check` would."""
    layers = build_layers(attached, equipped, config)
    summary = summarise(layers, attached, equipped, civil_bound)
    summary["attribution"] = "; ".join(filter(None, (attached.roads.attribution, config.output.attribution)))
    summary["warnings"] = report.warnings
    design = Design(**vars(layers), roads=backdrop(attached.roads.segments), config=config, _summary=summary)
    if violations := check_texts(record_texts(design)):
        listed = some_of(violations, 10, "\n  ")
        raise FibreplanError(f"The design failed its own check, which is a bug in Fibreplan:\n  {listed}")
    return design


def with_timings(design: Design, report: Report) -> Design:
    """Add the seconds that each stage took to a design's summary."""
    seconds = {"total": round(sum(report.seconds.values()), 3), **report.seconds}
    return replace(design, _summary=design.summary() | {"seconds": seconds})
