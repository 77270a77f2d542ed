"""Reads the elements of an Overpass reply, saved or just downloaded."""

import json
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from ...model.lines import Lines
from ...support.errors import InputError
from ...support.report import Report
from ...support.text import read_text
from ..formats import READ_ERRORS, head_of, unpacked
from ..limits import limit_size
from ..lines import ATTRIBUTION, without_missing_points
from .classes import left_out_as, report_left_out

PLACES = ("city", "town", "village")
Elements = list[dict[str, Any]]


def failure_in(remark: object) -> str | None:
    """Overpass reports a time-out or a lack of memory in a remark, after whatever it had found until then."""
    text = " ".join(str(remark).split())
    return text[:200] if re.search(r"error|timed? ?out|out of memory", text, re.IGNORECASE) else None


def json_elements(path: Path) -> Elements:
    limit_size(path, is_text=True)
    with _well_formed(path):
        reply = json.loads(read_text(path))
        _refuse_failure(reply.get("remark"), path)
        return reply["elements"]


def special_xml_elements(path: Path) -> Elements | None:
    """The elements of XML that libosmium would misread: `out geom`, a remark, or JOSM's deletions. Else None."""
    with _well_formed(path):
        if not re.search("<osm", head_of(path)) or not _is_special(path):
            return None
        limit_size(path, is_text=True)
        elements = []
        with unpacked(path) as file:
            for _, item in ElementTree.iterparse(file):
                if item.tag == "remark":
                    _refuse_failure(item.text, path)
                elif item.tag in ("node", "way"):
                    elements += [_element_of(item)] * (item.get("action") != "delete")
                    item.clear()
        return elements


def lines_of_elements(
    elements: Elements, highways: Collection[str], tags: Sequence[str], name: str, report: Report
) -> Lines:
    with _well_formed(name):
        ways = {it["id"]: it for it in elements if it["type"] == "way" and it.get("tags")}
        if not ways and any(it["type"] == "way" for it in elements):
            raise InputError(f'{name}: its ways have no tags to tell roads by. End the query with "out geom;".')
        kinds = [left_out_as(way["tags"], highways) for way in ways.values()]
        roads = [way for way, kind in zip(ways.values(), kinds, strict=True) if kind is None]
        report_left_out(Counter(kind for kind in kinds if kind is not None), len(roads), name, report)
        nodes = {it["id"]: it for it in elements if it["type"] == "node" and "lat" in it}
        points = [way.get("geometry") or [nodes.get(node) for node in way.get("nodes") or [None]] for way in roads]
        lonlat = np.array([(it["lon"], it["lat"]) if it else (None, None) for way in points for it in way], float)
        if np.isnan(lonlat).all():
            raise InputError(f'{name}: its ways have no positions. End the query with "out geom;".')
        if all(len(way.get("nodes", ())) == len(its) for way, its in zip(roads, points, strict=True)):
            node_ids = np.array([node for way in roads for node in way["nodes"]], np.int64)
        else:  # `out tags geom` names no nodes, but ways that share one share its position
            node_ids = np.unique(lonlat[:, 0] + 1j * lonlat[:, 1], return_inverse=True)[1]
    paths = np.arange(len(roads))
    features = pd.DataFrame({tag: [way["tags"].get(tag) for way in roads] for tag in tags}, index=paths)
    lines = Lines(lonlat, np.repeat(paths, [len(way) for way in points]), paths, features, node_ids, ATTRIBUTION)
    return without_missing_points(lines, name, report)


def places_of_elements(elements: Elements, name: str) -> pd.DataFrame:
    """The tags and the lon and lat of each city, town and village."""
    with _well_formed(name):
        places = {
            it["id"]: {**it["tags"], "lon": float(it["lon"]), "lat": float(it["lat"])}
            for it in elements
            if it["type"] == "node" and "lat" in it and (it.get("tags") or {}).get("place") in PLACES
        }
        return pd.DataFrame.from_dict(dict(sorted(places.items())), orient="index")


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
            if any(re.search(mark, window) for mark in (rb"<remark", rb"<nd [^>]*lat=", rb"action=.delete")):
                return True
    return False


def _element_of(item: ElementTree.Element) -> dict[str, Any]:
    points = [point.attrib for point in item.iter("nd")]
    element = {
        **item.attrib,
        "type": item.tag,
        "id": int(item.attrib["id"]),
        "tags": {tag.get("k"): tag.get("v") for tag in item.iter("tag")},
        "nodes": [int(point["ref"]) for point in points if "ref" in point],
    }
    if any("lat" in point for point in points):
        element["geometry"] = [point if "lat" in point else None for point in points]
    return element


@contextmanager
def _well_formed(name: object) -> Iterator[None]:
    try:
        yield
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, SyntaxError, *READ_ERRORS) as error:
        reason = f"{error} is missing" if isinstance(error, KeyError) else str(error)[:200]
        raise InputError(f"{name} is not complete OpenStreetMap data ({reason}). Download it again.") from None
