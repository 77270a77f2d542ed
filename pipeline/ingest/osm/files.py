"""Reads roads and places from OpenStreetMap files, streaming and filtering inside libosmium."""

import io
import re
import tempfile
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import osmium
import osmium.filter
import osmium.index
import osmium.io
import osmium.osm
import pandas as pd

from ....solvers.common.kernel import Floats, Ints
from ...model.lines import Lines
from ...support.errors import InputError
from ...support.report import Report
from ..formats import READ_ERRORS, compression_of, head_of
from ..limits import limit_points, limit_size
from ..lines import ATTRIBUTION, without_missing_points
from .classes import left_out_as, report_left_out
from .overpass import PLACES, lines_of_elements, places_of_elements, special_xml_elements

_KEYS = ("highway", "waterway", "railway")


def read_osm_roads(path: Path, highways: Collection[str], tags: Sequence[str], report: Report) -> Lines:
    """The ways of the given classes, with the given tags as their attributes."""
    limit_size(path)
    if (elements := special_xml_elements(path)) is not None:
        return lines_of_elements(elements, highways, tags, str(path), report)
    with _readable(path), tempfile.TemporaryDirectory() as folder:
        # Writing the ways as text and parsing that in bulk is several times faster than visiting each node.
        listing = Path(folder, "ways.opl")
        _list_ways(path, listing)
        way_tags, references = _listed_roads(listing, highways, str(path), report)
        node_ids, lonlat = _parse_references(references)
        if (node_ids < 0).any():
            _locate_new_nodes(path, node_ids, lonlat)
    ways = np.arange(len(references))
    way_of_point = np.repeat(ways, [nodes.count(",") + 1 for nodes in references])
    features = pd.DataFrame({tag: [_tag_value(text, tag) for text in way_tags] for tag in tags}, index=ways)
    return without_missing_points(Lines(lonlat, way_of_point, ways, features, node_ids, ATTRIBUTION), str(path), report)


def read_osm_places(path: Path) -> pd.DataFrame:
    """The tags and the lon and lat of each city, town and village."""
    limit_size(path)
    if (elements := special_xml_elements(path)) is not None:
        return places_of_elements(elements, str(path))
    with _readable(path):
        nodes = osmium.FileProcessor(_file(path), osmium.osm.NODE).with_filter(
            osmium.filter.TagFilter(*(("place", place) for place in PLACES))
        )
        places = {
            node.id: {**dict(node.tags), "lon": node.lon, "lat": node.lat}
            for node in nodes
            if isinstance(node, osmium.osm.Node) and node.location.valid()
        }
    return pd.DataFrame.from_dict(places, orient="index")


def _file(path: Path) -> osmium.io.File:
    head = head_of(path)
    encoding = "pbf" if "OSMHeader" in head[:30] else "o5m" if "o5m" in head[:10] else "osm"
    return osmium.io.File(str(path.absolute()), encoding + compression_of(path))


@contextmanager
def _readable(path: Path) -> Iterator[None]:
    try:
        yield
    except (RuntimeError, ValueError, osmium.InvalidLocationError, *READ_ERRORS) as error:
        raise InputError(f"{path} is not a readable OpenStreetMap file ({error}). Download it again.") from None


def _list_ways(path: Path, listing: Path) -> None:
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    # Two passes, because Overpass may list ways before their nodes.
    with osmium.io.Reader(_file(path), osmium.osm.NODE) as nodes:
        osmium.apply(nodes, locations)
    wanted = osmium.filter.KeyFilter(*_KEYS)
    output = osmium.io.File(str(listing), "opl,add_metadata=false,locations_on_ways=true")
    with osmium.io.Reader(_file(path), osmium.osm.WAY) as ways, osmium.SimpleWriter(output) as writer:
        osmium.apply(ways, wanted, locations, writer)


def _listed_roads(listing: Path, highways: Collection[str], name: str, report: Report) -> tuple[list[str], list[str]]:
    """The tags and the nodes of each road, as text."""
    way_tags, references, left_out, points = [], [], Counter[str](), 0
    with listing.open(encoding="utf-8") as ways:
        for way in ways:
            _, tag_text, nodes = way.rstrip("\n").split(" ")
            tag_text = f",{tag_text[1:]}"
            if (kind := left_out_as({key: _tag_value(tag_text, key) for key in _KEYS}, highways)) is not None:
                left_out[kind] += 1
            elif len(nodes) > 1:
                way_tags.append(tag_text)
                references.append(nodes[2:])
                points += nodes.count(",") + 1
                limit_points(points, name)
    report_left_out(left_out, len(references), name, report)
    return way_tags, references


def _parse_references(references: list[str]) -> tuple[Ints, Floats]:
    """Each is like `7x-114.1y55.2,n8xy`, where node 8 has no location."""
    rows = "\n".join(references).encode().replace(b",n", b"\n").translate(bytes.maketrans(b"xy", b",,"))
    table = pd.read_csv(io.BytesIO(rows), names=["id", "lon", "lat"], dtype={"lon": float, "lat": float})
    return table["id"].to_numpy(np.int64), table[["lon", "lat"]].to_numpy(copy=True)


def _locate_new_nodes(path: Path, node_ids: Ints, lonlat: Floats) -> None:
    """Editors such as JOSM give new nodes negative ids, which libosmium's index does not hold."""
    new = {
        node.id: (node.lon, node.lat)
        for node in osmium.FileProcessor(_file(path), osmium.osm.NODE)
        if isinstance(node, osmium.osm.Node) and node.id < 0
    }
    lonlat[node_ids < 0] = [new.get(node, (np.nan, np.nan)) for node in node_ids[node_ids < 0]]


def _tag_value(tag_text: str, tag: str) -> str | None:
    """`tag_text` is like `,highway=road,name=Main%20%Street`."""
    _, found, rest = tag_text.partition(f",{tag}=")
    value = rest.partition(",")[0]
    if "%" in value:
        return re.sub(r"%([0-9a-f]+)%", lambda code: chr(int(code[1], 16)), value)
    return value if found else None
