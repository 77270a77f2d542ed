"""Reads roads from an osmnx graph, whose own topology stands."""

from dataclasses import replace

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import shapely

from ..errors import InputError
from .lines import Lines, lines_of
from .osm import ATTRIBUTION
from .vector import in_lonlat


def lines_of_graph(graph: nx.Graph, name: str, crs: str | None) -> Lines:
    position = {}
    for node, data in graph.nodes(data=True):
        try:
            position[node] = float(data["x"]), float(data["y"])
        except (KeyError, ValueError):
            raise InputError(f"{name}: node {node} has no x and y. Give a graph that osmnx made.") from None
    number = {node: index for index, node in enumerate(position)}
    shapes, ends, attributes, seen = [], [], [], set()
    for tail, head, data in graph.edges(data=True):
        line = data.get("geometry") or shapely.LineString([position[tail], position[head]])
        start = shapely.Point(line.coords[0])
        if start.distance(shapely.Point(position[head])) < start.distance(shapely.Point(position[tail])):
            tail, head = head, tail
        key = frozenset((tail, head)), line.normalize().wkb
        if key not in seen:  # a two-way road is an edge in each direction
            seen.add(key)
            shapes.append(line)
            ends.append((number[tail], number[head]))
            attributes.append({key: value for key, value in data.items() if key != "geometry"})
    if not shapes:
        raise InputError(f"{name}: the graph has no edges. Give one with roads.")
    layer = in_lonlat(gpd.GeoDataFrame(geometry=shapes, crs=graph.graph.get("crs")), crs, name, "roads")
    lines = lines_of(layer.geometry.to_numpy(), pd.DataFrame(attributes, index=range(len(shapes))))
    node_ids = len(number) + np.arange(len(lines.path))
    is_first, is_last = np.diff(lines.path, prepend=-1) != 0, np.diff(lines.path, append=-1) != 0
    node_ids[is_first], node_ids[is_last] = np.array(ends).T
    return replace(lines, node_ids=node_ids, attribution=ATTRIBUTION)
