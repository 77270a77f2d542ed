"""Checks a design against what its edits forbid and keep. Those of communities are checked with their list."""

from collections.abc import Iterator

import numpy as np
import shapely

from ..model.edits import Action, Edit
from .decisions import check_kept
from .files import Files
from .inputs import AT_AN_EDGE_M, Inputs
from .overlay import Overlay

_ON_A_LINE_M = 0.5
_LONGEST_CROSSING_M = 50
_LONGEST_BESIDE = 10  # times design.match_m, which a road that crosses at a slant stays well under
_ROUGHNESS = 0.9  # of the overlay's metres


def check_edits(files: Files, inputs: Inputs) -> Iterator[str]:
    """Nothing new is where an edit forbids it, and all that the edits keep is there."""
    match_m = inputs.config.design.match_m
    lines = np.array([inputs.overlay.line(trench.points) for trench in files.trenches], object)
    for edit in inputs.edits:
        if edit.action == Action.AVOID:
            yield from _check_avoided(files, lines, edit, inputs.overlay, match_m)
        elif edit.action == Action.NO_SHELTER:
            yield from _check_banned(files, edit, match_m)
    yield from check_kept(files, inputs)


def _check_avoided(files: Files, lines: np.ndarray, edit: Edit, overlay: Overlay, match_m: float) -> Iterator[str]:
    is_area = isinstance(edit.shape, shapely.Polygon)
    if is_area:
        is_breaking = shapely.intersects(overlay.interior(np.array([edit.shape]), AT_AN_EDGE_M), lines)
    else:
        avoided = overlay.line(shapely.get_coordinates(edit.shape).tolist())
        is_breaking = _longest_run_m(lines, avoided, _ON_A_LINE_M) > _LONGEST_CROSSING_M
        is_breaking |= _longest_run_m(lines, avoided, match_m / 2) > _LONGEST_BESIDE * match_m + _LONGEST_CROSSING_M
    for trench in (files.trenches[row] for row in np.flatnonzero(is_breaking)):
        is_lease = trench.kind == "lease"
        applies = not is_lease if is_area else edit.kind is None or is_lease == (edit.kind.label == "lease")
        if applies and trench.status == "new":
            yield f"inputs: trench {trench.id} {'enters' if is_area else 'runs along'} {edit.label}"


def _longest_run_m(lines: np.ndarray, avoided: shapely.LineString, within_m: float) -> np.ndarray:
    """Measure, by line, how far from end to end its longest part beside the avoided line reaches."""
    strip = avoided.buffer(within_m, cap_style="flat")
    near = np.flatnonzero(shapely.intersects(strip, lines))
    parts, owner = shapely.get_parts(shapely.intersection(lines[near], strip), return_index=True)
    longest = np.zeros(len(lines))
    np.fmax.at(longest, near[owner], shapely.distance(shapely.get_point(parts, 0), shapely.get_point(parts, -1)))
    return longest


def _check_banned(files: Files, edit: Edit, match_m: float) -> Iterator[str]:
    overlay = Overlay(tuple(shapely.get_coordinates(edit.shape)[0]))
    banned = overlay.placed(np.array([edit.shape]))[0]
    for shelter in (shelter for shelter in files.shelters if not (shelter.existing or shelter.kept)):
        if shapely.dwithin(banned, shapely.points(overlay.flat(np.array([shelter.points]))[0]), _ROUGHNESS * match_m):
            yield f"inputs: shelter {shelter.id} stands at {edit.label}"
