"""An existing network from a networkx graph, node-link JSON or GraphML."""

import math
from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np
import shapely
from pyproj import Transformer
from pyproj.exceptions import ProjError

from ...solvers.common.kernel import Floats
from ...solvers.common.topology import Topology
from ..ingest.tables.table import simplified, text_of
from ..support.errors import InputError, counted
from ..support.geodesy import metres_between
from ..support.report import Report
from .network import ExistingNetwork

_KM_PER_UNIT = {"km": 1, "lengthkm": 1, "distkm": 1, "distancekm": 1, "dist": 1, "lengthm": 1e-3}
_WITHOUT_UNIT = ("length", "distance", "weight")
_COORDINATES = (("lon", "lat"), ("longitude", "latitude"), ("lng", "lat"), ("x", "y"))


def node_link_graph(content: Any, source: str) -> nx.Graph:
    graph, place = nx.MultiGraph(), "the top"
    try:
        links = "links" if "links" in content else "edges"
        graph.graph.update(content.get("graph") or {})
        for index, node in enumerate(content["nodes"]):
            place = f"nodes[{index}]"
            if text_of(node.get("id", index)) in graph:
                raise InputError(f"{source}: {place} repeats the id {node['id']}. Give each node its own.")
            graph.add_nodes_from([(text_of(node.get("id", index)), node)])
        place = "the top"
        for index, link in enumerate(content[links]):
            place, ends = f"{links}[{index}]", [text_of(link.get(it)) for it in ("source", "target")]
            if missing := [end for end in ends if end not in graph]:
                raise InputError(f'{source}: {place} names "{missing[0]}", which is no node\'s id. Correct it.')
            graph.add_edges_from([(ends[0], ends[1], link)])
    except (KeyError, TypeError, AttributeError, ValueError):
        raise InputError(
            f"{source} is not node-link JSON at {place}. It needs nodes with an id, and links with source, target "
            "and km."
        ) from None
    if content.get("directed"):
        graph.graph["was_directed"] = True
    return graph


def network_of_graph(graph: nx.Graph, source: str, report: Report) -> ExistingNetwork:
    if graph.is_directed() or graph.graph.get("was_directed"):
        report.warn(f"{source} is directed, but each link is taken to run both ways.")
    number = {node: index for index, node in enumerate(graph)}
    nodes = [_simple_keys(data) for _, data in graph.nodes(data=True)]
    ids = [str(node) for node in graph]
    labels = [text_of(str(data.get("name", data.get("label", "")))) for data in nodes]
    names = labels if all(labels) and len(set(labels)) == len(labels) else ids
    ends = np.array([(number[u], number[v]) for u, v in graph.edges()], np.int64).reshape(-1, 2)
    links = [_simple_keys(data) for *_, data in graph.edges(data=True)]
    lonlat = _positions(nodes, graph.graph.get("crs"))
    straight = np.full(len(ends), np.nan) if lonlat is None else metres_between(*lonlat[ends.T]) / 1000
    km = _lengths(links, [f"{names[u]} - {names[v]}" for u, v in ends], "crs" in graph.graph, source, report)
    if (unstated := np.isnan(km)).any():
        if lonlat is None:
            u, v = ends[unstated.argmax()]
            raise InputError(f"{source}: the link {names[u]} - {names[v]} has no length. Give it a km.")
        report.warn(f"{source}: {counted(int(unstated.sum()), 'link')} without km took the distance between its ends.")
        km = np.where(unstated, straight, km)
    if lonlat is not None and not 0.05 * km.sum() <= straight.sum() <= 5 * km.sum():
        report.warn(f"{source}: the nodes' positions do not fit the links' lengths, so they are not used.")
        lonlat = None
    shapes = None if lonlat is None else np.asarray(shapely.linestrings(lonlat[ends]))
    aliases = {name: node for node, name in enumerate(ids)}
    return ExistingNetwork(source, names, Topology(len(names), ends, km), lonlat, shapes, aliases)


def _simple_keys(data: Mapping[Any, Any]) -> dict[str, Any]:
    return {simplified(key): value for key, value in data.items() if value is not None}


def _lengths(links: list[dict[str, Any]], labels: list[str], is_osmnx: bool, source: str, report: Report) -> Floats:
    """NaN where a link has none."""
    key = next((key for key in (*_KM_PER_UNIT, *_WITHOUT_UNIT) if any(key in link for link in links)), "km")
    unit = _KM_PER_UNIT.get(key, 1e-3 if is_osmnx and key == "length" else 1)
    if key in _WITHOUT_UNIT:
        report.warn(f'{source}: "{key}" was read as {"kilometres" if unit == 1 else "metres"}. Call it km or length_m.')
    km = np.full(len(links), np.nan)
    for index, link in enumerate(links):
        if key in link:
            km[index] = unit * _number(link[key])
            if not 0 <= km[index] < 1e9:
                raise InputError(
                    f'{source}: the link {labels[index]} has {key} "{link[key]}". Give a number from 0 up.'
                )
    return km


def _number(value: Any) -> float:
    try:
        return math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        return math.nan


def _positions(nodes: list[dict[str, Any]], crs: Any) -> Floats | None:
    """None unless every node has a place on the Earth."""

    def position(node: dict[str, Any]) -> list[float]:
        named = next(([node[x], node[y]] for x, y in _COORDINATES if x in node and y in node), node.get("pos"))
        if isinstance(named, list | tuple | np.ndarray) and len(named) >= 2:
            return [_number(it) for it in named[:2]]
        return [math.nan] * 2

    xy = np.array([position(node) for node in nodes]).reshape(-1, 2)
    if crs and not (np.abs(xy) <= (180, 90)).all():
        try:
            xy = np.column_stack(Transformer.from_crs(crs, 4326, always_xy=True).transform(xy[:, 0], xy[:, 1]))
        except ProjError:
            return None
    return xy.round(7) if (np.abs(xy) <= (180, 90)).all() else None
