"""Reads the elements of an Overpass reply, saved or just downloaded."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import compress
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from ...config import Config
from ...model.lines import Lines
from ...support.errors import InputError
from ...support.report import Report
from ...support.text import read_text
from ..formats import READ_ERRORS, head_of, unpacked
from ..limits import limit_size
from ..lines import ATTRIBUTION, ids_by_position, without_missing_points
from ..marks.describe import described_ways
from ..marks.select import RoadSelection
from ..marks.tags import TAGS

Elements = list[dict[str, Any]]


def failure_in(remark: object) -> str | None:
    """Find a time-out or a lack of memory, which Overpass reports in a remark after whatever it had found."""
    text = " ".join(str(remark).split())
    return text[:200] if re.search(r"error|timed? ?out|out of memory", text, re.IGNORECASE) else None


def json_elements(path: Path) -> Elements:
    limit_size(path, is_text=True)
    with well_formed(path):
        reply = json.loads(read_text(path))
        _refuse_failure(reply.get("remark"), path)
        return reply["elements"]


def special_xml_elements(path: Path) -> Elements | None:
    """Read XML that libosmium would misread: `out geom`, a remark, or JOSM's deletions. Gives None for other files."""
    with well_formed(path):
        if not re.search("<osm", head_of(path)) or not _is_special(path):
            return None
        limit_size(path, is_text=True)
        elements = []
        with unpacked(path) as file:
            for _, item in ElementTree.iterparse(file):
                if item.tag == "remark":
                    _refuse_failure(item.text, path)
                elif item.tag in ("node", "way", "relation"):
                    elements += [_element_of(item)] * (item.get("action") != "delete")
                    item.clear()
        return elements


def lines_of_elements(elements: Elements, config: Config, name: str, report: Report) -> Lines:
    """Take the ways that are roads."""
    wanted = config.costs.road_columns
    with well_formed(name):
        ways = [element for element in elements if element["type"] == "way"]
        tagged = list({way["id"]: way for way in ways if way.get("tags")}.values())
        if ways and not tagged:
            raise InputError(f'{name}: its ways have no tags to tell roads by. End the query with "out geom;".')
        tags = pd.DataFrame({key: [way["tags"].get(key) for way in tagged] for key in (*TAGS, *wanted)}, dtype=object)
        selection = RoadSelection(config.roads, name)
        is_road = selection.among_ways(tags)
        selection.report_to(report)
        roads = list(compress(tagged, is_road))
        nodes = {element["id"]: element for element in elements if element["type"] == "node" and "lat" in element}
        points = [points_of_way(way, nodes) for way in roads]
        positions = [(point["lon"], point["lat"]) if point else (None, None) for way in points for point in way]
        lonlat = np.array(positions, float)
        if np.isnan(lonlat).all():
            raise InputError(f'{name}: its ways have no positions. End the query with "out geom;".')
        counts = [len(way) for way in points]
        if counts == [len(way.get("nodes", ())) for way in roads]:
            node_ids = np.array([node for way in roads for node in way["nodes"]], np.int64)
        else:  # `out tags geom` names no nodes, but ways that share one share its position
            node_ids = ids_by_position(lonlat)
    paths = np.arange(len(roads))
    features = described_ways(tags.loc[is_road], wanted)
    lines = Lines(lonlat, np.repeat(paths, counts), paths, features, node_ids, ATTRIBUTION)
    return without_missing_points(lines, name, report)


def points_of_way(way: dict[str, Any], nodes: dict[int, dict[str, Any]]) -> list[dict[str, Any] | None]:
    """List a way's points, from its own geometry or else from its nodes; None for one without a position."""
    points: list[Any] = way.get("geometry") or [None] * len(way.get("nodes") or [None])
    if len(points) != len(way.get("nodes") or ()):
        return points
    return [point or nodes.get(node) for point, node in zip(points, way["nodes"], strict=True)]


def _refuse_failure(remark: object, path: Path) -> None:
    if failure := failure_in(remark):
        raise InputError(
            f'{path} is an incomplete Overpass reply: "{failure}" Run the query again with a longer timeout or '
            "a smaller area, or use a .osm.pbf extract."
        )


def _is_special(path: Path) -> bool:
    with unpacked(path) as file:
        window = b""
        while chunk := file.read(1 << 22):
            window = window[-200:] + chunk.replace(b"\0", b"")
            if any(
                re.search(mark, window) for mark in (rb"<remark", rb"<nd [^>]*lat=", rb"<center ", rb"action=.delete")
            ):
                return True
    return False


def _element_of(item: ElementTree.Element) -> dict[str, Any]:
    points = [point.attrib for point in item.findall("nd")]
    element = {
        "type": item.tag,
        **item.attrib,
        **{key: int(item.attrib[key]) for key in ("id", "ref") if key in item.attrib},
        "tags": {tag.get("k"): tag.get("v") for tag in item.findall("tag")},
        "nodes": [int(point["ref"]) for point in points if "ref" in point],
        "members": [_element_of(member) for member in item.findall("member")],
    }
    if any("lat" in point for point in points):
        element["geometry"] = [point if "lat" in point else None for point in points]
    if (centre := item.find("center")) is not None:
        element["center"] = centre.attrib
    return element


@contextmanager
def well_formed(name: object) -> Iterator[None]:
    """Blame the data for the errors that come of its having another shape."""
    try:
        yield
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, SyntaxError, *READ_ERRORS) as error:
        reason = f"{error} is missing" if isinstance(error, KeyError) else str(error)[:200]
        raise InputError(f"{name} is not complete OpenStreetMap data ({reason}). Download it again.") from None
