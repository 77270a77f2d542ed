"""Tells roads from rivers, railways and footpaths, by OpenStreetMap's tags wherever a source has them."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ....solvers.common.kernel import Flags
from ...config.tables.roads import HIGHWAYS
from ...support.errors import InputError, counted, some_of
from ...support.report import Report

_MINOR = (
    "service track footway path cycleway bridleway steps pedestrian corridor elevator platform busway bus_guideway "
    "raceway escape construction proposed planned abandoned disused razed rest_area services via_ferrata"
)
_OSM_CLASSES = {*HIGHWAYS, *_MINOR.split()}
_NEVER_ROADS = {
    "waterway": r"(river|stream|canal|drain|ditch|water|waterway|watercourse)s?",
    "railway": r"(rail|railway|railroad|light_rail|narrow_gauge|subway|tram|monorail|funicular)s?",
}
_OTHER_KEYS = ("aerialway", "aeroway", "barrier", "boundary", "man_made", "natural", "power", "route")
_KIND_COLUMNS = ("waterway", "railway", "highway", "fclass", "type", "subtype", "class", "kind", "category", "folder")
_ID_COLUMNS = ("osm_id", "osmid", "@id")


def left_out_as(tags: Mapping[str, Any], highways: Collection[str]) -> str | None:
    """What to call an OpenStreetMap way that is no road: None for a road, and "" for one not worth a word."""
    if highway := tags.get("highway"):
        return None if highway in highways else str(highway)
    return next((key for key in _NEVER_ROADS if tags.get(key)), "")


def report_left_out(kinds: Counter[str], kept: int, name: str, report: Report) -> None:
    listed = some_of((f"{kind} {count:,}" for kind, count in kinds.most_common() if kind), 8)
    if not kept:
        found = f" It has: {listed}." if listed else ""
        raise InputError(f"{name} has no roads of the classes in roads.highways.{found} Add a class, or give roads.")
    if listed:
        lines = counted(kinds.total() - kinds[""], "line")
        report.warn(f"Left out {lines} of classes that are not in roads.highways: {listed}.")


def select_roads(features: pd.DataFrame, highways: Collection[str], name: str, report: Report) -> Flags:
    """Which of a layer's or a graph's lines are roads. A line that nothing speaks against is one."""
    kind = pd.Series("", features.index, object)
    for title in _KIND_COLUMNS:
        values = _texts(features, title)
        for label, words in _NEVER_ROADS.items():
            kind[values.isin([it for it in values.unique() if re.fullmatch(words, it, re.IGNORECASE)])] = label
    if (classes := osm_classes(features)) is not None:
        unclassed = classes == ""
        for title in (*_NEVER_ROADS, *_OTHER_KEYS, *_ID_COLUMNS):
            label = "other" if title in _ID_COLUMNS else title
            kind[unclassed & (kind == "") & (_texts(features, title) != "")] = label
        first = classes.map(_first)
        kind = kind.mask(first.isin(list(_OSM_CLASSES)), first)
        # A simplified graph's edge may be of several classes.
        kind[classes.isin([it for it in classes.unique() if set(it.split(";")) & set(highways)])] = ""
    is_road = (kind == "").to_numpy()
    report_left_out(Counter(kind[~is_road]), int(is_road.sum()), name, report)
    return is_road


def osm_classes(features: pd.DataFrame) -> pd.Series | None:
    """None unless a column has OpenStreetMap's classes: elsewhere "highway" may hold a number or a name."""
    for title in ("highway", "fclass"):
        classes = _texts(features, title)
        if title == "fclass":  # Geofabrik's spelling
            classes = classes.replace({"unknown": "road"} | {f"track_grade{n}": "track" for n in range(1, 6)})
        counts = classes.loc[classes != ""].value_counts()
        known = sum(count for text, count in counts.items() if _first(str(text)) in _OSM_CLASSES)
        other = sum(count for text, count in counts.items() if re.fullmatch("|".join(_NEVER_ROADS.values()), str(text)))
        if 2 * known > counts.sum() - other:
            return classes
    return None


def with_columns(features: pd.DataFrame, wanted: Collection[str]) -> pd.DataFrame:
    """With each wanted attribute under that very name, where there is one, and with the first of a list."""
    columns = {}
    for title in wanted:
        if title == "highway" and (classes := osm_classes(features)) is not None:
            columns[title] = classes.map(lambda text: _first(text) or None)
        elif (column := _column(features, title)) is not None:
            columns[title] = column.map(lambda cell: next(iter(_items(cell)), None))
    return features.assign(**columns)


def _column(features: pd.DataFrame, title: str) -> pd.Series | None:
    """In any letter case, cut short as in a shapefile, or among the tags that GDAL packs into other_tags."""
    titles = [str(it) for it in features.columns]
    lowered = [it.lower() for it in titles]
    for among, spelling in ((titles, title), (lowered, title.lower()), (lowered, title.lower()[:10])):
        if spelling in among:
            return features.iloc[:, among.index(spelling)]
    if "other_tags" in lowered:
        packed = features.iloc[:, lowered.index("other_tags")].fillna("").astype(str)
        values = packed.str.extract(f'"{re.escape(title)}"=>"([^"]*)"')[0]
        return pd.Series(values) if pd.notna(values).to_numpy().any() else None
    return None


def _texts(features: pd.DataFrame, title: str) -> pd.Series:
    column = _column(features, title)
    if column is None:
        return pd.Series("", features.index, object)
    return column.astype(object).map(lambda cell: ";".join(str(item).strip() for item in _items(cell)))


def _items(cell: Any) -> list[Any]:
    """osmnx lists the values of the ways that it merged, and saves such a list as text."""
    if isinstance(cell, str):
        is_list = cell.startswith("[") and cell.endswith("]")
        return [it.strip(" '\"") for it in cell[1:-1].split(",")] if is_list else [cell] * (cell != "nan")
    if isinstance(cell, list | tuple | np.ndarray):
        return list(cell)
    return [] if pd.isna(cell) else [cell]


def _first(classes: str) -> str:
    return classes.partition(";")[0]
