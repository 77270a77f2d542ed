"""Chooses the reader for an existing network."""

import json
import math
import re
from pathlib import Path

import geopandas as gpd
import networkx as nx
import numpy as np

from ...solvers.common.topology import Topology
from ..ingest.gis.vector import LINES, read_layer
from ..ingest.osm.graphs import read_graphml
from ..ingest.tables.cells import numbers, texts
from ..ingest.tables.table import TABLE_SUFFIXES, read_table
from ..support.errors import InputError, counted
from ..support.report import Report
from ..support.text import read_text, require_file
from .from_graph import network_of_graph, node_link_graph
from .from_lines import ENDS, network_of_design, network_of_layer
from .network import ExistingNetwork

MOST_NODES = 10_000  # the solvers hold the distance between every two
_ENDS = (f"{ENDS[0]}|source", f"{ENDS[1]}|target")  # in a layer, "source" is usually where the data came from
_KM = "km|(length|dist|distance)(in)?km|dist"


def read_network(source: object, report: Report) -> ExistingNetwork:
    """From a file, a design folder, a networkx graph or a GeoDataFrame of lines."""
    if isinstance(source, nx.Graph):
        network = network_of_graph(source, "the graph", report)
    elif isinstance(source, gpd.GeoDataFrame):
        network = network_of_layer(source, "the network", report)
    elif isinstance(source, str | Path):
        network = _read_path(Path(source), report)
    else:
        raise InputError(f"The network must be a path, a graph or a GeoDataFrame, not {type(source).__name__}.")
    if not len(network.topology.ends):
        raise InputError(f"{network.source} has no links. Give a network with at least one.")
    if len(network.names) > MOST_NODES:
        raise InputError(f"{network.source} has {len(network.names):,} nodes, over the limit of {MOST_NODES:,}.")
    report.note(f"{counted(len(network.names), 'node')} and {counted(len(network.topology.ends), 'link')}")
    return network


def _read_path(path: Path, report: Report) -> ExistingNetwork:
    require_file(path)
    name = path.name.lower()
    if path.is_dir() and not name.endswith(".gdb"):
        return network_of_design(path)
    if name.endswith(TABLE_SUFFIXES):
        return _read_links(path, report)
    if name.endswith((".graphml", ".xml")):
        return network_of_graph(read_graphml(path), str(path), report)
    if name.endswith((".json", ".json.gz")):
        try:
            content = json.loads(read_text(path, report.warn))
        except ValueError as error:
            raise InputError(f"{path} is not valid JSON: {error}. Correct it there.") from None
        if not (isinstance(content, dict) and "features" in content):
            return network_of_graph(node_link_graph(content, str(path)), str(path), report)
    return network_of_layer(read_layer(path, None, (LINES,), None), str(path), report)


def _read_links(path: Path, report: Report) -> ExistingNetwork:
    def is_header(titles: list[str]) -> bool:
        return all(any(re.fullmatch(pattern, title) for title in titles) for pattern in (*_ENDS, _KM))

    table = read_table(path, None, is_header, "u, v and km", report)
    rows = list(zip(*(texts(table, table.column(it)) for it in _ENDS), strict=True))
    km = numbers(table, table.column(_KM), within=(0, 1e9))
    table.refuse(
        (row, "a link needs u, v and km. Fill in what is missing.")
        for row, ends, length in zip(table.cells.index, rows, km, strict=True)
        if not all(ends) or math.isnan(length)
    )
    number = {name: node for node, name in enumerate(dict.fromkeys(name for ends in rows for name in ends))}
    ends = np.array([[number[name] for name in ends] for ends in rows], np.int64).reshape(-1, 2)
    return ExistingNetwork(table.source, list(number), Topology(len(number), ends, km))
