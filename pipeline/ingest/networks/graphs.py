"""Reads a network from a networkx graph."""

import math
from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np
import shapely
from pyproj import Transformer
from pyproj.exceptions import ProjError

from ....solvers.common.kernel import Floats
from ....solvers.common.topology import Topology
from ...model.networks import ExistingNetwork
from ...support.errors import InputError, counted
from ...support.geodesy import DECIMALS, metres_between
from ...support.report import Report
from ..tables.words import simplified, text_of

_Attributes = dict[str, Any]
_KM_PER_UNIT = {"km": 1, "lengthkm": 1, "distkm": 1, "distancekm": 1, "dist": 1, "lengthm": 1e-3}
_WITHOUT_UNIT = ("length", "distance", "weight")
_COORDINATES = (("lon", "lat"), ("longitude", "latitude"), ("lng", "lat"), ("x", "y"))


def network_of_graph(graph: nx.Graph, source: str, report: Report) -> ExistingNetwork:
    """Take the names, positions and lengths from the attributes that graph formats commonly use."""
    if graph.is_directed() or graph.graph.get("was_directed"):
        report.warn(f"{source} is directed, but each link is taken to run both ways.")
    nodes = [_simple_keys(attributes) for _, attributes in graph.nodes(data=True)]
    links = [_simple_keys(attributes) for *_, attributes in graph.edges(data=True)]
    ids = [str(node) for node in graph]
    names = _distinct_labels(nodes) or ids
    number = {node: index for index, node in enumerate(graph)}
    ends = np.array([(number[start], number[end]) for start, end in graph.edges()], np.int64).reshape(-1, 2)
    labels = [f"{names[start]} - {names[end]}" for start, end in ends]
    lonlat = _positions(nodes, graph.graph.get("crs"))
    km = _stated_km(links, labels, "crs" in graph.graph, source, report)

    unstated = np.isnan(km)
    if lonlat is None and unstated.any():
        raise InputError(f"{source}: the link {labels[unstated.argmax()]} has no length. Give it a km.")
    if lonlat is not None:
        straight_km = metres_between(*lonlat[ends.T]) / 1000
        if unstated.any():
            how_many = counted(int(unstated.sum()), "link")
            report.warn(f"{source}: {how_many} without km took the distance between its ends.")
            km = np.where(unstated, straight_km, km)
        if not 0.05 * km.sum() <= straight_km.sum() <= 5 * km.sum():
            report.warn(f"{source}: the nodes' positions do not fit the links' lengths, so they are not used.")
            lonlat = None
    shapes = None if lonlat is None else np.asarray(shapely.linestrings(lonlat[ends]))
    aliases = {node_id: node for node, node_id in enumerate(ids)}
    return ExistingNetwork(source, names, Topology(len(names), ends, km), lonlat, shapes, aliases)


def _simple_keys(attributes: Mapping[Any, Any]) -> _Attributes:
    return {simplified(key): value for key, value in attributes.items() if value is not None}


def _distinct_labels(nodes: list[_Attributes]) -> list[str] | None:
    """List the nodes' labels, if each has one of its own."""
    labels = [text_of(str(node.get("name", node.get("label", "")))) for node in nodes]
    return labels if all(labels) and len(set(labels)) == len(labels) else None


def _stated_km(links: list[_Attributes], labels: list[str], is_osmnx: bool, source: str, report: Report) -> Floats:
    """Read each link's length, which is NaN where it has none."""
    key = next((key for key in (*_KM_PER_UNIT, *_WITHOUT_UNIT) if any(key in link for link in links)), "km")
    km_per_unit = _KM_PER_UNIT.get(key, 1e-3 if is_osmnx and key == "length" else 1)
    if key in _WITHOUT_UNIT:
        unit = "kilometres" if km_per_unit == 1 else "metres"
        report.warn(f'{source}: "{key}" was read as {unit}. Call it km or length_m.')
    km = np.full(len(links), np.nan)
    for index, (link, label) in enumerate(zip(links, labels, strict=True)):
        if key in link:
            km[index] = km_per_unit * _number(link[key])
            if not 0 <= km[index] < 1e9:
                raise InputError(f'{source}: the link {label} has {key} "{link[key]}". Give a number from 0 up.')
    return km


def _number(value: Any) -> float:
    try:
        return math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        return math.nan


def _positions(nodes: list[_Attributes], crs: Any) -> Floats | None:
    """Find the nodes' longitudes and latitudes, if every node has a place on the Earth."""
    points = np.array([_position(node) for node in nodes]).reshape(-1, 2)
    if crs and not _are_degrees(points):
        try:
            to_degrees = Transformer.from_crs(crs, 4326, always_xy=True)
            points = np.column_stack(to_degrees.transform(points[:, 0], points[:, 1]))
        except ProjError:
            return None
    return points.round(DECIMALS) if _are_degrees(points) else None


def _position(node: _Attributes) -> tuple[float, float]:
    point = next(([node[x], node[y]] for x, y in _COORDINATES if x in node and y in node), node.get("pos"))
    if isinstance(point, list | tuple | np.ndarray) and len(point) >= 2:
        return _number(point[0]), _number(point[1])
    return math.nan, math.nan


def _are_degrees(points: Floats) -> bool:
    return bool((np.abs(points) <= (180, 90)).all())
