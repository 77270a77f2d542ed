"""An existing network from a layer of lines, or from the trenches of a saved design."""

from collections import Counter
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...solvers.common.chains import merge_chains
from ...solvers.common.kernel import Floats, Ints
from ...solvers.common.topology import Topology
from ..export.saved import read_saved
from ..ingest.existing import lines_of_layer
from ..ingest.gis.vector import in_lonlat
from ..ingest.prices import column_numbers
from ..ingest.tables.table import Table, text_of
from ..model.kinds import Kind, traits_of
from ..model.lines import Lines
from ..model.segments import Segments
from ..roads.building import segments_of
from ..roads.noding import join_touches
from ..support.errors import InputError
from ..support.geodesy import centre_of, metres_between, unwrapped
from ..support.report import Report
from .network import ExistingNetwork

ENDS = ("u|from|node1|nodea", "v|to|node2|nodeb")
_AT_A_NODE_M = 2.1


def network_of_layer(layer: gpd.GeoDataFrame, source: str, report: Report) -> ExistingNetwork:
    """Nodes are where lines end, or touch one another. Lines that only cross do not meet."""
    lines = lines_of_layer(in_lonlat(layer, None, source, None), source, report)
    if not len(lines.path):
        raise InputError(f"{source} has no lines. Give a network with at least one link.")
    segments = _stretched(lines, source)
    is_first, points = np.diff(lines.path, prepend=-1) != 0, unwrapped(lines.lonlat, segments.centre[0])
    # Vertices are numbered in the order of their coordinates.
    tips = np.searchsorted(
        segments.lonlat @ [1, 1j], [points[it] @ [1, 1j] for it in (is_first, np.roll(is_first, -1))]
    )
    names = _end_names(lines.features.iloc[lines.feature_of_path[lines.path[is_first]]], tips, source)

    chains = merge_chains(len(segments.lonlat), segments.ends, tips.ravel())
    vertices, lonlat = np.union1d(chains.ends, tips), unwrapped(segments.lonlat, 0)
    km = chains.total(segments.length_m * segments.traits["cost_per_m"])
    walks = [
        np.append(chains.ends[it, 0], chains.heads[chains.first[it] : chains.first[it + 1]]) for it in range(len(km))
    ]
    return ExistingNetwork(
        source,
        _distinct([names.get(vertex, "") for vertex in vertices.tolist()]),
        Topology(len(vertices), np.searchsorted(vertices, chains.ends), km),
        lonlat[vertices],
        np.array([shapely.LineString(lonlat[walk]) for walk in walks], object),
    )


def _stretched(lines: Lines, source: str) -> Segments:
    """A line's stated km is spread evenly along it, and rides through the repairs as its price for each metre."""
    km_per_m = np.full(len(lines.features), 1e-3)
    if (column := Table(lines.features, source).column("km|lengthkm")) is not None:
        step = np.flatnonzero(np.diff(lines.path) == 0)
        metres = metres_between(lines.lonlat[step], lines.lonlat[step + 1])
        drawn = np.bincount(lines.feature_of_path[lines.path[step]], metres, len(km_per_m))
        km_per_m = np.nan_to_num(column_numbers(column, source) / drawn.clip(1e-9), nan=1e-3)
    segments = segments_of(lines, traits_of(Kind.ROAD, km_per_m), centre_of(lines.lonlat))
    return join_touches(segments.without_repeats())[0].without_repeats()


def _end_names(features: pd.DataFrame, tips: Ints, source: str) -> dict[int, str]:
    """By vertex, from the lines' columns u and v. `tips` has a row of first vertices and one of last."""
    names = {}
    for vertices, pattern in zip(tips.tolist(), ENDS, strict=True):
        column = Table(features, source).column(pattern)
        for vertex, name in zip(vertices, () if column is None else map(text_of, column), strict=False):
            if name and names.setdefault(vertex, name) != name:
                raise InputError(
                    f'{source}: "{names[vertex]}" and "{name}" are at one point. Draw each line from its u to its v.'
                )
    return names


def network_of_design(folder: Path) -> ExistingNetwork:
    """Nodes are where trenches end: communities, by name; shelters, by id; and branches."""
    saved = read_saved(folder)
    shapes, communities = saved["trenches"].geometry.to_numpy(), saved["communities"].query("connected")
    tips = shapely.get_coordinates(np.column_stack([shapely.get_point(shapes, it) for it in (0, -1)]).ravel())
    tips[tips[:, 0] == -180, 0] = 180
    lonlat, node = np.unique(tips, axis=0, return_inverse=True)
    names, aliases = [""] * len(lonlat), {}
    sites = pd.concat((saved["shelters"].assign(name=saved["shelters"]["id"]), communities.iloc[::-1]))
    repeated = Counter(sites["name"])
    for site, name, point in zip(sites["id"], sites["name"], sites["geometry"], strict=True):
        away = _metres_to(lonlat, point)
        if away.min(initial=np.inf) <= _AT_A_NODE_M:
            label = name if repeated[name] == 1 else f"{name} ({site})"
            aliases[site] = aliases[label] = at = int(away.argmin())
            names[at] = label
    topology = Topology(len(lonlat), node.reshape(-1, 2), saved["trenches"]["length_m"].to_numpy(float) / 1000)
    return ExistingNetwork(
        str(folder), _distinct(names), topology, lonlat, shapes, aliases, saved["_summary"].get("attribution", "")
    )


def _metres_to(lonlat: Floats, point: shapely.Point) -> Floats:
    return metres_between(lonlat, np.tile([point.x, point.y], (len(lonlat), 1)))


def _distinct(names: list[str]) -> list[str]:
    """A node without a name of its own is called N and its number."""
    count = Counter(names)
    return [name if name and count[name] == 1 else f"{name} N{node}".strip() for node, name in enumerate(names, 1)]
