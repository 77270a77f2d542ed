"""Reads roads from an osmnx graph, whose own topology stands."""

import warnings
from pathlib import Path
from typing import Any

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import shapely

from ...config import Config
from ...model.lines import Lines
from ...support.errors import InputError
from ...support.report import Report
from ..gis.texts import utf8_of
from ..gis.vector import in_lonlat, parse_crs
from ..limits import limit_size
from ..lines import ATTRIBUTION, without_missing_points
from ..marks.describe import described
from ..marks.select import select_roads


def read_graphml(path: Path) -> nx.Graph:
    limit_size(path, is_text=True)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # remarks on attributes without a type
            return nx.parse_graphml(utf8_of(path).decode(), force_multigraph=True)
    except (nx.NetworkXError, SyntaxError, ValueError, KeyError) as error:
        raise InputError(f"{path} is not readable GraphML ({error}). Save it with osmnx.save_graphml.") from None


def lines_of_graph(graph: nx.Graph, name: str, config: Config, report: Report) -> Lines:
    edges = list(graph.edges(data=True))
    if not edges:
        raise InputError(f"{name}: the graph has no edges. Give one with roads.")
    number = {node: index for index, node in enumerate(graph)}
    ends = np.array([(number[tail], number[head]) for tail, head, _ in edges])
    end_xy = np.array([_position(node, data, name) for node, data in graph.nodes(data=True)])[ends]
    shapes = np.array([_shape(edge, name) for edge in edges], object)
    with np.errstate(invalid="ignore"):
        shapes = np.where(shapely.is_missing(shapes), np.asarray(shapely.linestrings(end_xy)), shapes)
    start = shapely.get_coordinates(shapely.get_point(shapes, 0))
    to_tail, to_head = np.linalg.norm(end_xy - start[:, None], axis=2).T
    ends = np.where((to_head < to_tail)[:, None], ends[:, ::-1], ends)

    features = pd.DataFrame([data for _, _, data in edges], range(len(edges))).drop(columns="geometry", errors="ignore")
    # A two-way road is an edge in each direction.
    identity = pd.DataFrame(np.sort(ends, axis=1)).assign(shape=shapely.to_wkb(shapely.normalize(shapes)))
    labels = features.filter(["highway", *config.costs.road_columns]).map(str)
    kept = np.flatnonzero(~pd.concat([identity, labels], axis=1).duplicated())
    kept = kept[select_roads(features.iloc[kept], config.roads, name, report)]
    features = described(features.iloc[kept].reset_index(drop=True), config.costs.road_columns)

    if any(_may_mix(edges[index][2]) for index in kept):
        report.warn(f"{name}: a road may have been merged with a river or railway. Give the graph unsimplified.")

    own_crs = parse_crs(str(graph.graph["crs"]), f"{name}: graph") if graph.graph.get("crs") else None
    layer = in_lonlat(gpd.GeoDataFrame(geometry=shapes[kept], crs=own_crs), config.roads.crs, name, "roads")
    lonlat, path = shapely.get_coordinates(layer.geometry.to_numpy(), return_index=True)
    node_ids = len(number) + np.arange(len(path))
    node_ids[np.diff(path, prepend=-1) != 0] = ends[kept, 0]
    node_ids[np.diff(path, append=-1) != 0] = ends[kept, 1]
    lines = Lines(lonlat, path, np.arange(len(kept)), features, node_ids, ATTRIBUTION)
    return without_missing_points(lines, name, report)


def _may_mix(data: dict[str, Any]) -> bool:
    """Tell whether an edge was made of several ways, of which one has the tags of a river or a railway."""
    return "," in str(data.get("osmid")) and bool(data.keys() & {"waterway", "railway"})


def _position(node: object, data: dict[str, Any], name: str) -> tuple[float, float]:
    try:
        return float(data["x"]), float(data["y"])
    except (KeyError, ValueError, TypeError):
        raise InputError(f"{name}: node {node} has no numbers for x and y. Give a graph that osmnx made.") from None


def _shape(edge: tuple[Any, Any, dict[str, Any]], name: str) -> shapely.LineString | None:
    """Give an edge's line, or None if it is straight."""
    tail, head, data = edge
    shape = data.get("geometry")
    if isinstance(shape, float) or shape in (None, "", "nan"):
        return None
    if isinstance(shape, str):
        shape = shapely.from_wkt(shape, on_invalid="ignore")
    if isinstance(shape, shapely.MultiLineString):
        shape = shapely.line_merge(shape)
    if not isinstance(shape, shapely.LineString):
        raise InputError(f"{name}: the geometry of the edge from {tail} to {head} is not a line. Correct or remove it.")
    return None if shape.is_empty else shape
