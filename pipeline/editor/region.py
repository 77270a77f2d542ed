"""Holds a design's roads in memory, and solves one edit after another on them."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import shapely

from ...solvers.common.stop import Stop
from ..config import Config, read_config
from ..export.describe import describe_design, with_timings
from ..export.design import Design
from ..export.values import names_of
from ..ingest.edits import edits_of
from ..model.edits import Edit
from ..model.finished import Finished
from ..model.roads import Roads
from ..plan import prepare, prepare_roads, search
from ..roads.prepare import roads_key
from ..support.bugs import wrong_bounds_reported
from ..support.errors import InputError
from ..support.report import Quiet
from .history import Step
from .store import EDITS, START


@dataclass
class Watched(Quiet):
    """Keeps what a search does now, and its best total, for the page to ask."""

    doing: str = ""
    best: str = ""

    def progress(self, doing: str, best: str) -> None:
        self.doing = doing or self.doing
        self.best = best or self.best


class Region:
    """The roads are read again only if a setting changes them, as the price of digging does."""

    def __init__(self) -> None:
        self._held: tuple[str, Roads, list[str]] | None = None

    def forget(self) -> None:
        """Have the roads read again, in case that their files have changed."""
        self._held = None

    def roads(self, config: Config, report: Quiet) -> Roads:
        """Give the roads, and repeat the warnings of their reading."""
        held = self._held
        if held is None or held[0] != roads_key(config):
            reading = Quiet()
            held = self._held = roads_key(config), prepare_roads(config, reading), reading.warnings
        report.warnings += held[2]
        return held[1]

    @wrong_bounds_reported()
    def solve(
        self, config: Config, steps: Sequence[Step], start: Finished, stop: Stop, report: Quiet, scope: str = "changes"
    ) -> Design:
        """Make the design that heeds some steps, from a start. It is checked only when it is saved, as that is slow."""
        searched = read_config(config, {"design.scope": scope})
        attached = prepare(searched, report, self.roads(config, report), start=start, edits=edits_in(steps))
        design = with_timings(describe_design(search(attached, searched, stop, report), searched, report), report)
        # A saved design is its own start, so these would be changes from a design that its config does not name.
        summary = {key: value for key, value in design.summary().items() if key != "changes"}
        return replace(design, config=config, _summary=summary)


def config_of(origin: Finished, steps: Sequence[Step], folder: Path, inputs: Mapping[str, Path]) -> Config:
    """Give the settings that a design is saved with, by which a run gives it again.

    `inputs` are where the folder's own config has the files, in case that they have moved.
    """
    config = origin.config
    settings: dict[str, Any] = {
        key: inputs[key] for key, path in config.input_paths().items() if key in inputs and not path.exists()
    }
    settings |= {key: value for step in steps for key, value in step.settings.items()}
    settings |= {
        "communities.hub": _hub_names(origin) or None,
        "design.edits": folder / EDITS if any(step.features for step in steps) else None,
        "design.start": folder / START,
        "design.scope": "changes",
        "design.method": "auto" if config.design.method == "joint" else config.design.method,
    }
    return read_config(config, settings)


def _hub_names(origin: Finished) -> list[str]:
    """Name the hub that was only guessed too, lest an edit move it."""
    if not origin.summary()["hub_guess"]:
        return list(origin.config.communities.hub_names)
    name = names_of(origin)[origin.hubs[0]]
    return [name if origin.communities["name"].tolist().count(name) == 1 else origin.hubs[0]]


def edits_in(steps: Sequence[Step]) -> list[Edit]:
    """List the edits of some steps, as they would be read from the saved file."""
    edits = []
    for number, step in enumerate(steps, 1):
        for feature in step.features:
            shape = feature["geometry"] and shapely.from_geojson(json.dumps(feature["geometry"]))
            try:
                edits += edits_of("Edit", f"number {number}", feature["properties"] | {"note": step.note}, shape)
            except ValueError as error:
                raise InputError(f"{step.note}: {error}") from None
    return edits
