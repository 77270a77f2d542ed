"""Takes a design and its edits from their folder, and saves them there."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..check.files import read_texts
from ..config import Config, read_config
from ..export.describe import require_sound
from ..export.design import Design, write_files
from ..export.folder import write_folder
from ..export.records import RECORDS, collection_text, record_texts
from ..ingest.edits import read_edits
from ..model.edits import Action, Edit
from ..model.finished import Finished
from ..support.errors import InputError
from ..support.report import Quiet
from .history import Feature, Step
from .store import EDITS, START

_VERBS = {
    Action.AVOID: "Avoid",
    Action.KEEP: "Keep",
    Action.NO_SHELTER: "No shelter at",
    Action.COMMUNITY: "Add or change",
    Action.REMOVE: "Remove",
}


def feature_of(action: Action, shape: shapely.Geometry | None, **columns: Any) -> Feature:
    """Make a feature of design.edits."""
    geometry = shape and json.loads(shapely.to_geojson(shape))
    return {"type": "Feature", "properties": {"action": action.value, **columns}, "geometry": geometry}


def require_editable(config: Config, folder: Path) -> None:
    """Fail if a design's config does not say where its roads are."""
    if not (config.roads.source or config.roads.place):
        raise InputError(
            f"{folder} was made from roads in memory, which the editor cannot read. Save the roads and the "
            f"communities as files, and name them as roads.source and communities.source in {folder / 'config.toml'}."
        )


def digest_of(folder: Path) -> str:
    """Sum up the design in a folder, and the edits that it names."""
    edits = [feature for step in read_steps(read_config(folder / "config.toml"), 0) for feature in step.features]
    return hashlib.sha256(json.dumps([read_texts(folder), edits]).encode()).hexdigest()


def read_steps(config: Config, base: int) -> tuple[Step, ...]:
    """Make steps of a config's edits: one of each feature, or of those that follow one another with the same step."""
    runs = groupby(read_edits(config, Quiet()), lambda edit: str(edit.columns.get("step", (edit.source, edit.place))))
    return tuple(_step_of(list(edits), base) for _, edits in runs)


def save_edited(design: Finished, steps: Sequence[Step], folder: Path) -> None:
    """Write a design, its edits and its start: all of them or, on any failure, none. Its start is a copy of itself."""
    require_sound(design)
    has_edits = design.config.design.edits is not None

    def write(scratch: Path) -> None:
        write_files(_naming(design, edits=EDITS if has_edits else None, start=START), scratch)
        (scratch / START).mkdir(parents=True)
        start = _naming(design, edits=Path("..", EDITS.name) if has_edits else None, start=Path())
        for name, text in record_texts(start).items():
            (scratch / START / name).write_text(text, encoding="utf-8")
        if has_edits:
            (scratch / EDITS).write_text(_edits_text(steps), encoding="utf-8")

    write_folder(folder, design.config, write, [EDITS.as_posix(), *((START / name).as_posix() for name in RECORDS)])


def _naming(design: Finished, **paths: Path | None) -> Design:
    """Give a design's config relative paths, so that its folder can be moved."""
    config = design.config.model_copy(update={"design": design.config.design.model_copy(update=paths)})
    return Design(**vars(replace(design, config=config)))


def _edits_text(steps: Sequence[Step]) -> str:
    features = (
        feature | {"properties": feature["properties"] | {"step": number, "note": step.note}}
        for number, step in enumerate(steps, 1)
        for feature in step.features
    )
    return collection_text(json.dumps(feature, ensure_ascii=False) for feature in features)


def _step_of(edits: list[Edit], base: int) -> Step:
    first = edits[0]
    what = first.columns.get("name") or f"the {getattr(first.shape, 'geom_type', '').lower().removesuffix('string')}"
    note = first.columns.get("note") or f"{_VERBS[first.action]} {what} ({first.place})"
    features = []
    for edit in edits:
        feature = feature_of(edit.action, edit.shape)
        own = {title: _plain(cell) for title, cell in edit.columns.items() if title not in ("action", "step", "note")}
        features.append(feature | {"properties": feature["properties"] | own})
    return Step(note=str(note), features=tuple(features), base=base)


def _plain(cell: Any) -> Any:
    cell = cell.item() if isinstance(cell, np.generic) else cell
    return cell if isinstance(cell, str | int | float) else str(cell)
