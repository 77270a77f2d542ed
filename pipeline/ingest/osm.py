"""Reads roads and places from OpenStreetMap files, streaming and filtering inside libosmium."""

import io
import re
import tempfile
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

from ...solvers.kernel import Floats, Ints
from ..errors import InputError, counted
from ..report import Report
from .lines import Lines

ATTRIBUTION = "© OpenStreetMap contributors (ODbL)"
PLACES = ("city", "town", "village")
_SUFFIXES = (".pbf", ".osm", ".osm.gz", ".osm.bz2", ".xml", ".xml.gz", ".xml.bz2", ".o5m")


def is_osm(path: Path) -> bool:
    return path.name.lower().endswith(_SUFFIXES)


def read_osm_roads(path: Path, highways: Collection[str], tags: Sequence[str], report: Report) -> Lines:
    """The ways of the given classes, with the given tags as their attributes."""
    with _readable(path), tempfile.TemporaryDirectory() as folder:
        # Writing the ways as text and parsing that in bulk is several times faster than visiting each node.
        listing = Path(folder, "ways.opl")
        _list_ways(path, highways, listing)
        way_tags, references = [], []
        with listing.open(encoding="utf-8") as ways:
            for way in ways:
                _, tag_text, nodes = way.rstrip("\n").split(" ")
                if len(nodes) > 1:
                    way_tags.append(tag_text)
                    references.append(nodes[2:])
        if not references:
            raise InputError(f"{path} has no roads of the classes in roads.highways. Add its classes there.")
        node_ids, lonlat = _parse_references(references)
        if (node_ids < 0).any():
            _locate_new_nodes(path, node_ids, lonlat)
    way_of_point = np.repeat(np.arange(len(references)), [nodes.count(",") + 1 for nodes in references])
    features = pd.DataFrame({tag: _tag_values(way_tags, tag) for tag in tags}, index=range(len(way_tags)))
    return lines_of_ways(node_ids, lonlat, way_of_point, features, path.name, report)


def lines_of_ways(
    node_ids: Ints, lonlat: Floats, way_of_point: Ints, ways: pd.DataFrame, name: str, report: Report
) -> Lines:
    """Ways break where a node is missing, as at the edge of a clipped extract, and never jump over it."""
    present = ~np.isnan(lonlat[:, 0])
    if not present.all():
        clipped = counted(len(np.unique(way_of_point[~present])), "road")
        report.warn(f"{name}: nodes of {clipped} are not in the file; the parts that are there were kept.")
    starts = (np.diff(way_of_point, prepend=-1) != 0) | ~present
    path = np.cumsum(starts) - 1
    return Lines(lonlat[present], path[present], way_of_point[starts], ways, node_ids[present], ATTRIBUTION)


def read_osm_places(path: Path) -> pd.DataFrame:
    """The tags and the lon and lat of each city, town and village."""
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
    name = path.name.lower()
    compression = next((suffix for suffix in (".gz", ".bz2") if name.endswith(suffix)), "")
    return osmium.io.File(str(path), name[-3:] if name.endswith((".pbf", ".o5m")) else f"osm{compression}")


@contextmanager
def _readable(path: Path) -> Iterator[None]:
    try:
        yield
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(f"{path} is not a readable OpenStreetMap file ({error}). Download it again.") from None


def _list_ways(path: Path, highways: Collection[str], listing: Path) -> None:
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    # Two passes, because Overpass may list ways before their nodes.
    with osmium.io.Reader(_file(path), osmium.osm.NODE) as nodes:
        osmium.apply(nodes, locations)
    wanted = osmium.filter.TagFilter(*(("highway", highway) for highway in highways))
    output = osmium.io.File(str(listing), "opl,add_metadata=false,locations_on_ways=true")
    with osmium.io.Reader(_file(path), osmium.osm.WAY) as ways, osmium.SimpleWriter(output) as writer:
        osmium.apply(ways, wanted, locations, writer)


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


def _tag_values(way_tags: list[str], tag: str) -> list[str | None]:
    pattern = re.compile(f"(?:^T|,){re.escape(tag)}=([^,]*)")
    values = {}
    for text in set(way_tags):
        match = pattern.search(text)
        values[text] = match and re.sub(r"%([0-9a-f]+)%", lambda code: chr(int(code[1], 16)), match[1])
    return [values[text] for text in way_tags]
