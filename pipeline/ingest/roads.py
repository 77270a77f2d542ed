"""Chooses the reader for a source of roads."""

from pathlib import Path

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import shapely

from ..config import Config
from ..model.lines import Lines
from ..support.errors import InputError, counted
from ..support.report import Report
from .formats import Format, format_of
from .gis.vector import LINES, in_lonlat, read_layer, simple_parts
from .limits import limit_points
from .lines import ATTRIBUTION, without_missing_points
from .osm.classes import osm_classes, select_roads, with_columns
from .osm.files import read_osm_roads
from .osm.graphs import lines_of_graph, read_graphml
from .osm.overpass import json_elements, lines_of_elements


def read_roads(config: Config, given: object, report: Report) -> Lines:
    """`given` is roads that are already in memory, or None to read the config's."""
    settings = config.roads
    if isinstance(given, gpd.GeoDataFrame):
        return _lines_of_layer(given, "the roads", config, report)
    if isinstance(given, nx.Graph):
        return lines_of_graph(given, "the roads", config, report)
    if given is not None:
        raise InputError(f"roads must be a path, a GeoDataFrame or an osmnx graph, not {type(given).__name__}.")
    if settings.place is not None:
        from .download.place import download_roads  # osmnx takes a while to import

        elements = download_roads(settings.place, settings.highways, report)
        return lines_of_elements(elements, settings.highways, config.costs.road_columns, settings.place, report)
    if settings.source is None:
        raise InputError("No roads were given. Pass --roads FILE or --place TEXT, or set roads.source in the config.")
    return _read_file(settings.source, config, report)


def _read_file(path: Path, config: Config, report: Report) -> Lines:
    highways, tags = config.roads.highways, config.costs.road_columns
    match format_of(path):
        case Format.OSM:
            return read_osm_roads(path, highways, tags, report)
        case Format.OVERPASS_JSON:
            return lines_of_elements(json_elements(path), highways, tags, str(path), report)
        case Format.GRAPHML:
            return lines_of_graph(read_graphml(path), str(path), config, report)
        case Format.OTHER:
            return _lines_of_layer(read_layer(path, config.roads.layer, (LINES,), "roads"), str(path), config, report)


def _lines_of_layer(layer: gpd.GeoDataFrame, name: str, config: Config, report: Report) -> Lines:
    if layer.active_geometry_name not in layer.columns:
        raise InputError(f"{name}: the GeoDataFrame has no geometry column. Choose one with set_geometry.")
    parts, owner = simple_parts(layer.geometry.to_numpy())
    is_line = shapely.get_dimensions(parts) == LINES
    parts, owner = parts[is_line], owner[is_line]
    if not len(parts):
        raise InputError(f"{name}: there are no lines. Give roads as lines.")
    if skipped := len(layer) - len(np.unique(owner)):
        report.warn(f"Left out of the roads: {counted(skipped, 'feature')} with no line in it.")
    with_lines, owner = np.unique(owner, return_inverse=True)
    features = pd.DataFrame(layer.drop(columns=layer.geometry.name)).iloc[with_lines].set_axis(with_lines)
    is_road = select_roads(features, config.roads.highways, name, report)[owner]
    limit_points(shapely.get_num_coordinates(parts[is_road]).sum(), name)

    roads = in_lonlat(gpd.GeoDataFrame(geometry=parts[is_road], crs=layer.crs), config.roads.crs, name, "roads")
    if layer.crs is None and config.roads.crs is None:
        report.warn(f"{name}: no coordinate system is named, so it was read as longitude and latitude (roads.crs).")
    lonlat, path = shapely.get_coordinates(roads.geometry.to_numpy(), return_index=True)
    attribution = "" if osm_classes(features) is None else ATTRIBUTION
    features = with_columns(features, config.costs.road_columns).iloc[owner[is_road]]
    return without_missing_points(Lines(lonlat, path, np.arange(len(roads)), features, None, attribution), name, report)
