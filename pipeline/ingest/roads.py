"""Chooses the reader for a source of roads."""

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import shapely

from ..config import Config
from ..errors import InputError, counted
from ..report import Report
from ..text import require_file
from .graphs import lines_of_graph
from .lines import Lines, lines_of
from .osm import is_osm, read_osm_roads
from .vector import LINES, in_lonlat, read_layer, simple_parts


def read_roads(config: Config, given: object, report: Report) -> Lines:
    """`given` is roads that are already in memory, or None to read the config's."""
    settings = config.roads
    if isinstance(given, gpd.GeoDataFrame):
        return _lines_of_layer(given, "the roads", config, report)
    if isinstance(given, nx.Graph):
        return lines_of_graph(given, "the roads", settings.crs)
    if given is not None:
        raise InputError(f"roads must be a path, a GeoDataFrame or an osmnx graph, not {type(given).__name__}.")
    if settings.source is None:
        raise InputError("No roads were given. Pass --roads FILE, or set roads.source in the config.")
    require_file(settings.source)
    if is_osm(settings.source):
        return read_osm_roads(settings.source, settings.highways, [], report)
    layer = read_layer(settings.source, settings.layer, (LINES,), "roads")
    return _lines_of_layer(layer, str(settings.source), config, report)


def _lines_of_layer(layer: gpd.GeoDataFrame, name: str, config: Config, report: Report) -> Lines:
    layer = in_lonlat(layer, config.roads.crs, name, "roads")
    parts, owner = simple_parts(layer.geometry.to_numpy())
    is_line = shapely.get_dimensions(parts) == LINES
    if skipped := len(layer) - len(np.unique(owner[is_line])):
        report.warn(f"Left out of the roads: {counted(skipped, 'feature')} with no line in it.")
    attributes = pd.DataFrame(layer.drop(columns=layer.geometry.name)).reset_index(drop=True)
    return lines_of(parts[is_line], attributes.iloc[owner[is_line]])
