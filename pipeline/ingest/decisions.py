"""Reads the lines and shelters that the planner has decided on, or has built."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..config import Config
from ..model.decisions import NOTHING_PAID, Decisions, DrawnLine, DrawnSite, Paid
from ..model.fittings import FITTINGS, counts_in
from ..model.kinds import TRENCH_KINDS, Kind, Status
from ..support.errors import InputError, counted, some_of
from ..support.geodesy import metres_between
from ..support.holding import holding, restore
from ..support.report import Report
from .gis.frames import read_frames
from .gis.reading import Reading
from .gis.vector import LINES, POINTS, holds, in_lonlat, simple_parts
from .service import FIBRE, HOUSED, IN_SERVICE, of_use

_OF_A_DESIGN = ("trenches", "cables", "shelters", "communities")
# A design's files that do not hold its trenches or its shelters.
_OF_A_FOLDER = re.compile(
    r"(summary|routes)\.json|config\.toml|map\.html|bill_of_materials\.xlsx|(coverage|downtime)\.csv"
    r"|(cables|communities|radio|rings|backdrop|backdrop_water)\.geojson"
)
_SLIVER_M = 0.05
_ON_A_CABLE_DEGREES = 1e-7


def read_decisions(config: Config, report: Report) -> Decisions:
    """Read design.built, and then design.keep."""
    lines = []
    sites = []
    for path, status in ((config.design.built, Status.BUILT), (config.design.keep, Status.KEPT)):
        if path is None:
            continue
        frames = _frames(design_named_by(path), report)
        frames = {name: in_lonlat(frame, None, str(path), None) for name, frame in frames.items()}
        if not any(holds(frame, shape) for frame in frames.values() for shape in (POINTS, LINES)):
            raise InputError(
                f"{path} holds no lines and no points. Draw the trenches as lines, and the shelters as points."
            )
        layers = {name.lower(): frame for name, frame in frames.items()}
        is_design = "shelters" in layers and "connected" in layers.get("communities", ())
        found = _of_a_design(layers, path, status) if is_design else _drawn(frames, path, status, report)
        lines += without_slivers(found.lines, report)
        sites += found.sites
    return Decisions(lines, sites)


def design_named_by(path: Path) -> Path:
    """Give the folder of a design in place of a file of it that cannot stand alone."""
    return path.parent if _OF_A_FOLDER.fullmatch(path.name) and (path.parent / "summary.json").exists() else path


def _frames(path: Path, report: Report) -> dict[str, gpd.GeoDataFrame]:
    restore(path)
    if not (path / "summary.json").exists():
        return read_frames(path, (POINTS, LINES), Reading(report, takes_designs_whole=True))
    with holding(path):
        files = {name: read_frames(path / f"{name}.geojson", (POINTS, LINES), Reading(report)) for name in _OF_A_DESIGN}
    return {name: next(iter(frames.values())) for name, frames in files.items()}


def _drawn(frames: dict[str, gpd.GeoDataFrame], path: Path, status: Status, report: Report) -> Decisions:
    rules = (IN_SERVICE, FIBRE) if status == Status.BUILT else (FIBRE,)
    lines = []
    sites = []
    others = 0
    for name, frame in frames.items():
        source = f"{path}, layer {name}" if len(frames) > 1 else str(path)
        frame = gpd.GeoDataFrame(frame.reset_index(drop=True))
        if "is_housed" in frame:  # the other nodes only end spans
            frame = gpd.GeoDataFrame(frame[frame["is_housed"]])
        frame = gpd.GeoDataFrame(frame[of_use(frame, rules, source, "feature", report)])
        lines += _lines(frame, source, status, Counter())
        # A point that is grouped with a line or a polygon only carries its label.
        points = gpd.GeoDataFrame(frame[shapely.get_dimensions(frame.geometry.to_numpy()) == POINTS])
        others += len(frame) - len(points)
        points = gpd.GeoDataFrame(points[of_use(points, HOUSED, source, "point", report)])
        sites += [
            DrawnSite(label, point[0], status, True, _paid(row) if status == Status.BUILT else NOTHING_PAID)
            for label, row, point in _parts(points, source, POINTS)
        ]
        parts, owner = simple_parts(frame.geometry.to_numpy())
        others -= len(np.unique(owner[shapely.get_dimensions(parts) == LINES]))
    if others:
        report.warn(f"{path.name}: left out {counted(others, 'feature')} with neither a line nor a point.")
    return Decisions(lines, sites)


def _of_a_design(layers: dict[str, gpd.GeoDataFrame], path: Path, status: Status) -> Decisions:
    """Take a design's trenches and shelters and, if it is built, the cables and equipment in them."""
    is_built = status == Status.BUILT
    nothing = gpd.GeoDataFrame(geometry=[])  # a KML has no layer for an empty folder
    trenches = layers.get("trenches", nothing)
    laid = _laid(layers.get("cables", nothing), trenches) if is_built else Counter()
    sites = []
    for layer in ("shelters", "communities"):
        for label, row, point in _parts(layers[layer], f"{path}, layer {layer}", POINTS):
            paid = _paid(row) if is_built else NOTHING_PAID
            if layer == "shelters" or paid.fittings:
                sites.append(DrawnSite(label, point[0], status, layer == "shelters", paid, is_movable=not is_built))
    return Decisions(list(_lines(trenches, f"{path}, layer trenches", status, laid)), sites)


def _laid(cables: gpd.GeoDataFrame, trenches: gpd.GeoDataFrame) -> Counter[str]:
    """Count the strands of the cables in each trench."""
    laid = Counter[str]()
    for cable in cables.to_dict("records"):
        names = str(cable["trenches"]).split(";")
        if "(cut" in names[-1]:  # to fit in a Shapefile
            middles = shapely.line_interpolate_point(trenches.geometry.to_numpy(), 0.5, normalized=True)
            names = trenches["id"][shapely.dwithin(cable["geometry"], middles, _ON_A_CABLE_DEGREES)]
        laid.update(dict.fromkeys(names, int(cable["strands"])))
    return laid


def _lines(frame: gpd.GeoDataFrame, source: str, status: Status, laid: Counter[str]) -> Iterator[DrawnLine]:
    for label, row, lonlat in _parts(frame, source, LINES):
        kind = TRENCH_KINDS.get(_text(row, "kind"))
        stated = [_text(row, key) for key in ("strands_laid", "laid", "fibreCount") if status == Status.BUILT]
        earlier = next((int(float(text)) for text in stated if re.fullmatch(r"\d+(\.0*)?", text)), 0)
        strands = 0 if kind == Kind.LEASE else laid[_text(row, "id")] + earlier
        yield DrawnLine(label, lonlat, status, kind, strands)


def without_slivers(lines: list[DrawnLine], report: Report) -> list[DrawnLine]:
    """Leave out the lines, and the steps of lines, that are too short to have a direction. A design's own stay."""
    kept = []
    slivers = []
    for line in lines:
        lonlat = line.lonlat
        if line.kind is None:
            along_m = np.cumsum(np.append(0, metres_between(lonlat[:-1], lonlat[1:])))
            is_apart = (np.diff(along_m // _SLIVER_M, prepend=-1) > 0) & (along_m < along_m[-1] - _SLIVER_M)
            lonlat = np.vstack((lonlat[is_apart], lonlat[-1]))
        if len(lonlat) > 1:
            kept.append(line._replace(lonlat=lonlat))
        else:
            slivers.append(line.label)
    if slivers:
        report.warn(f"Left out {counted(len(slivers), 'drawn line')} with no length: {some_of(slivers, 3, '; ')}.")
    return kept


def _parts(frame: gpd.GeoDataFrame, source: str, shape: int) -> Iterator[tuple[str, dict[Any, Any], np.ndarray]]:
    """Yield the label, the properties and the points of each part of a dimension."""
    rows = frame.to_dict("records")
    for part, owner in zip(*simple_parts(frame.geometry.to_numpy()), strict=True):
        if shapely.get_dimensions(part) != shape:
            continue
        name = next(filter(None, (_text(rows[owner], key) for key in ("name", "Name", "NAME", "id"))), None)
        label = f"{source}, feature {frame.index[owner] + 1}" + (f' ("{name}")' if name else "")
        lonlat = shapely.get_coordinates(part)
        if not np.isfinite(lonlat).all():
            raise InputError(f"{label} has a point with no position. Draw it again, or delete it.")
        yield label, rows[owner], lonlat


def _paid(row: dict[Any, Any]) -> Paid:
    held = {own: counts_in(_text(row, own.column)) | counts_in(_text(row, own.paid)) for own in FITTINGS}
    equipment = frozenset(filter(None, _text(row, "equipment").split(";")))
    return Paid(equipment, {fitting: counts for fitting, counts in held.items() if counts})


def _text(row: dict[Any, Any], key: str) -> str:
    value = row.get(key)
    return "" if pd.isna(value) is True else str(value)
