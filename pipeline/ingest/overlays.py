"""Reads output.areas and output.crossings."""

from pathlib import Path

import numpy as np
import shapely

from ..config import Config
from ..model.overlays import NamedShapes, Overlays
from ..support.errors import InputError, counted
from ..support.report import Report
from .areas import read_polygons
from .feature_names import feature_names
from .gis.frames import read_frames
from .gis.reading import Reading
from .gis.vector import LINES, holds, in_lonlat, simple_parts


def read_overlays(config: Config, report: Report) -> Overlays:
    """Read whichever of the two the config names."""
    output = config.output
    areas = output.areas and read_polygons(output.areas, report=report)
    crossings = output.crossings and read_crossings(output.crossings, report)
    return Overlays(areas and NamedShapes(areas.shapes, areas.names), crossings)


def read_crossings(path: Path, report: Report) -> NamedShapes:
    """Read the lines of every layer, since railways and rivers often have one each."""
    shapes = []
    names = []
    for title, frame in read_frames(path, (LINES,), Reading(report)).items():
        if not holds(frame, LINES):
            continue
        layer = in_lonlat(frame, None, str(path), None)
        parts, owner = simple_parts(layer.geometry.to_numpy())
        is_line = (shapely.get_dimensions(parts) == LINES) & np.isfinite(shapely.length(parts))
        if skipped := len(layer) - len(np.unique(owner[is_line])):
            report.warn(f"{path.name}: left out {counted(skipped, 'feature')} with no whole line in it.")
        own = feature_names(layer)
        shapes += parts[is_line].tolist()
        names += [own[feature] or title or path.stem for feature in owner[is_line]]
    if not shapes:
        raise InputError(f"output.crossings: {path} holds no lines. Give the centre lines of railways or rivers.")
    return NamedShapes(np.array(shapes, object), names)
