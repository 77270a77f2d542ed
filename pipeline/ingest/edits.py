"""Reads design.edits."""

from collections.abc import Iterator
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from ..config import Config
from ..model.edits import Action, Edit
from ..model.kinds import TRENCH_KINDS
from ..support.errors import InputError, some_of
from ..support.report import Report
from .gis.frames import read_frames
from .gis.reading import Reading
from .gis.vector import LINES, POINTS, POLYGONS, in_lonlat, simple_parts
from .tables.words import is_blank, simplified, text_of

_SHAPES = {
    Action.AVOID: (LINES, POLYGONS),
    Action.KEEP: (LINES, POINTS),
    Action.NO_SHELTER: (POINTS, POLYGONS),
    Action.COMMUNITY: (POINTS,),
    Action.REMOVE: (POINTS,),
}
_SHAPE_NAMES = {POINTS: "point", LINES: "line", POLYGONS: "polygon"}
_ACTIONS = {simplified(action): action for action in Action}
_BY_NAME = (Action.COMMUNITY, Action.REMOVE)
OWN_HEADINGS = ("action", "name", "kind", "id", "note", "step", "fid")


def read_edits(config: Config, report: Report) -> list[Edit]:
    """List the edits in order: layer by layer, and in each as its features are stored."""
    if (path := config.design.edits) is None:
        return []
    frames = read_frames(path, (POINTS, LINES, POLYGONS), Reading(report))
    edits = []
    for name, frame in frames.items():
        if len(frame) and "geometry" in frame.dtypes.astype(str).tolist():
            source = f"{path}, layer {name}" if len(frames) > 1 else str(path)
            edits += _edits_in(in_lonlat(frame, None, str(path), None), source)
    if not edits:
        report.warn(f"design.edits: {path} holds no edits.")
    return edits


def _edits_in(layer: gpd.GeoDataFrame, source: str) -> list[Edit]:
    """Make an edit of each part of each feature. Raises one InputError for all that are faulty."""
    rows = layer.drop(columns=str(layer.geometry.name)).to_dict("records") or [{}] * len(layer)
    edits = []
    faults = []
    for number, (row, shape) in enumerate(zip(rows, layer.geometry, strict=True), 1):
        try:
            edits += edits_of(source, f"feature {number}", row, shape)
        except ValueError as error:
            faults.append(f"feature {number}: {error}")
    if faults:
        raise InputError(f"Please correct {source}:\n  " + some_of(faults, 10, "\n  "))
    return edits


def _heading(title: object) -> str:
    return simplified(title) if simplified(title) in OWN_HEADINGS else str(title)


def edits_of(source: str, place: str, row: dict[Any, Any], shape: shapely.Geometry | None) -> Iterator[Edit]:
    """Make an edit of each part of one feature. Raises ValueError, which says what to correct."""
    cells = {_heading(title): cell for title, cell in row.items()}
    columns = {
        title: cell for title, cell in cells.items() if (text_of(cell) if title == "name" else not is_blank(cell))
    }
    action = _ACTIONS.get(simplified(columns.get("action", "")))
    if action is None:
        fault = f'"{text_of(columns["action"])}" is no action' if "action" in columns else "it has no action"
        raise ValueError(f"{fault}. Give it a column action with one of: {', '.join(Action)}.")
    parts = _parts(shape)
    wanted = " or a ".join(_SHAPE_NAMES[dimension] for dimension in _SHAPES[action])
    if wrong := {*shapely.get_dimensions(parts).tolist()} - {*_SHAPES[action]}:
        raise ValueError(f"{action} needs a {wanted}, not a {_SHAPE_NAMES[wrong.pop()]}. Draw it again.")
    if action not in _BY_NAME and not len(parts):
        raise ValueError(f"{action} needs a {wanted}, and this has no shape or no size. Draw it again, or delete it.")
    if action in _BY_NAME and "name" not in columns:
        raise ValueError(f"{action} needs the community's name. Give it in a column name.")
    if action in _BY_NAME and len(parts) > 1:
        raise ValueError(f"{action} needs one point, not {len(parts)}. Delete the others.")
    kind = TRENCH_KINDS.get(text_of(columns.get("kind")))
    for part in parts.tolist() or [None]:
        yield Edit(source, place, action, part, columns, kind)


def _parts(shape: shapely.Geometry | None) -> np.ndarray:
    """List a shape's points, its lines that have a length, and its polygons, which are mended."""
    if not np.isfinite(shapely.get_coordinates(shape)).all():
        raise ValueError("it has a point with no position. Draw it again, or delete it.")
    parts = shapely.force_2d(simple_parts(np.array([shape]))[0])
    return simple_parts(np.asarray(shapely.make_valid(parts, method="structure", keep_collapsed=False)))[0]
