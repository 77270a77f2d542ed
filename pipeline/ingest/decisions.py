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
from ..model.kinds import Kind, Status
from ..support.errors import InputError, counted
from ..support.holding import holding, restore
from ..support.report import Report
from .gis.frames import read_frames
from .gis.reading import Reading
from .gis.vector import LINES, POINTS, in_lonlat, simple_parts

_OF_A_DESIGN = ("trenches", "cables", "shelters", "communities")
_KINDS = {kind.label: kind for kind in Kind if kind != Kind.RADIO}


def read_decisions(config: Config, report: Report) -> Decisions:
    """Read design.built, and then design.keep."""
    lines = []
    sites = []
    for path, status in ((config.design.built, Status.BUILT), (config.design.keep, Status.KEPT)):
        if path is None:
            continue
        frames = {name: in_lonlat(frame, None, str(path), None) for name, frame in _frames(path, report).items()}
        is_design = all(name in frames for name in _OF_A_DESIGN)
        found = _of_a_design(frames, path, status) if is_design else _drawn(frames, path, status, report)
        if not (found.lines or found.sites):
            raise InputError(
                f"{path} holds no lines and no points. Draw the trenches as lines, and the shelters as points."
            )
        lines += found.lines
        sites += found.sites
    return Decisions(lines, sites)


def _frames(path: Path, report: Report) -> dict[str, gpd.GeoDataFrame]:
    restore(path)
    if not (path / "summary.json").exists():
        return read_frames(path, (POINTS, LINES), Reading(report))
    with holding(path):
        files = {name: read_frames(path / f"{name}.geojson", (POINTS, LINES), Reading(report)) for name in _OF_A_DESIGN}
    return {name: next(iter(frames.values())) for name, frames in files.items()}


def _drawn(frames: dict[str, gpd.GeoDataFrame], path: Path, status: Status, report: Report) -> Decisions:
    lines = []
    sites = []
    others = 0
    for name, frame in frames.items():
        source = f"{path}, layer {name}" if len(frames) > 1 else str(path)
        lines += _lines(frame, source, status, Counter())
        sites += [
            DrawnSite(label, point[0], status, True, NOTHING_PAID) for label, _, point in _parts(frame, source, POINTS)
        ]
        parts, owner = simple_parts(frame.geometry.to_numpy())
        others += len(frame) - len(np.unique(owner[shapely.get_dimensions(parts) <= LINES]))
    if others:
        report.warn(f"{path.name}: left out {counted(others, 'feature')} with neither a line nor a point.")
    return Decisions(lines, sites)


def _of_a_design(frames: dict[str, gpd.GeoDataFrame], path: Path, status: Status) -> Decisions:
    """Take a design's trenches and shelters and, if it is built, the cables and equipment in them."""
    laid = Counter[str]()
    is_built = status == Status.BUILT
    for cable in frames["cables"].to_dict("records") if is_built else ():
        laid.update(dict.fromkeys(str(cable["trenches"]).split(";"), int(cable["strands"])))
    sites = []
    for layer in ("shelters", "communities"):
        for label, row, point in _parts(frames[layer], f"{path}, layer {layer}", POINTS):
            paid = _paid(row) if is_built else NOTHING_PAID
            if layer == "shelters" or paid.ports:
                sites.append(DrawnSite(label, point[0], status, layer == "shelters", paid, is_movable=not is_built))
    return Decisions(list(_lines(frames["trenches"], f"{path}, layer trenches", status, laid)), sites)


def _lines(frame: gpd.GeoDataFrame, source: str, status: Status, laid: Counter[str]) -> Iterator[DrawnLine]:
    for label, row, lonlat in _parts(frame, source, LINES):
        if not np.ptp(lonlat, axis=0).any() and row.get("length_m") != 0:  # a design's own may join two junctions
            raise InputError(f"{label} has no length. Draw it again, or delete it.")
        earlier = int(float(_text(row, "strands_laid") or 0)) if status == Status.BUILT else 0
        strands = laid[_text(row, "id")] + earlier
        yield DrawnLine(label, lonlat, status, _KINDS.get(_text(row, "kind")), strands)


def _parts(frame: gpd.GeoDataFrame, source: str, shape: int) -> Iterator[tuple[str, dict[Any, Any], np.ndarray]]:
    """Yield the label, the properties and the points of each part of a dimension."""
    rows = frame.to_dict("records")
    for part, owner in zip(*simple_parts(frame.geometry.to_numpy()), strict=True):
        if shapely.get_dimensions(part) != shape:
            continue
        name = next(filter(None, (_text(rows[owner], key) for key in ("name", "Name", "NAME", "id"))), None)
        label = f"{source}, feature {owner + 1}" + (f' ("{name}")' if name else "")
        lonlat = shapely.get_coordinates(part)
        if not np.isfinite(lonlat).all():
            raise InputError(f"{label} has a point with no position. Draw it again, or delete it.")
        yield label, rows[owner], lonlat


def _paid(row: dict[Any, Any]) -> Paid:
    ports = Counter[str]()
    for key in ("ports", "paid_ports"):
        ports |= Counter({name: int(count) for count, name in re.findall(r"(\d+)@([^;]+)", _text(row, key))})
    return Paid(frozenset(filter(None, _text(row, "equipment").split(";"))), dict(ports))


def _text(row: dict[Any, Any], key: str) -> str:
    value = row.get(key)
    return "" if pd.isna(value) is True else str(value)
