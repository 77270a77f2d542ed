"""An existing network from a layer of lines, or from the trenches of a saved design."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...solvers.chains import merge_chains
from ...solvers.kernel import Floats
from ...solvers.topology import Topology
from ..errors import InputError
from ..geodesy import centre_of, metres_between, unwrapped
from ..ingest.existing import lines_of_layer
from ..ingest.table import Table, text_of
from ..ingest.vector import in_lonlat
from ..project.building import segments_of
from ..project.noding import join_touches
from ..project.prices import column_numbers
from ..project.segments import Kind, traits_of
from ..report import Report
from ..saved import read_saved
from .network import ExistingNetwork

ENDS = ("u|from|source|node1|nodea", "v|to|target|node2|nodeb")
_AT_A_NODE_M = 2.1


def network_of_layer(layer: gpd.GeoDataFrame, source: str, report: Report) -> ExistingNetwork:
    """Nodes are where lines end, or touch one another. Lines that only cross do not meet."""
    lines = lines_of_layer(in_lonlat(layer, None, source, None), source, report)
    if not len(lines.path):
        raise InputError(f"{source} has no lines. Give a network with at least one link.")
    table, centre = Table(lines.features, source), centre_of(lines.lonlat)
    # A stated length stretches its line evenly, so it rides along as a price for each metre.
    segments = segments_of(lines, traits_of(Kind.ROAD, np.arange(len(lines.features), dtype=float)), centre)
    feature, stretch = segments.traits["cost_per_m"].astype(int), np.full(len(lines.features), 1e-3)
    if (column := table.column("km|lengthkm")) is not None:
        drawn = np.bincount(feature, segments.length_m, len(stretch)).clip(1e-9)
        stretch = np.nan_to_num(column_numbers(column, source) / drawn, nan=1e-3)
    segments = replace(segments, traits=traits_of(Kind.ROAD, stretch[feature]))
    segments = join_touches(segments.without_repeats())[0].without_repeats()

    points, is_first = unwrapped(lines.lonlat, centre[0]), np.diff(lines.path, prepend=-1) != 0
    tips = np.searchsorted(
        segments.lonlat @ [1, 1j], np.stack((points[is_first], points[np.roll(is_first, -1)])) @ [1, 1j]
    )
    chains = merge_chains(len(segments.lonlat), segments.ends, tips.ravel())
    vertices, names = np.union1d(chains.ends, tips), {}
    for side, column in enumerate(table.column(pattern) for pattern in ENDS):
        if column is not None:
            names |= dict(
                zip(
                    tips[side].tolist(),
                    map(text_of, column.iloc[lines.feature_of_path[lines.path[is_first]]]),
                    strict=True,
                )
            )
    lonlat = unwrapped(segments.lonlat, 0)
    walks = (
        np.append(start, heads)
        for start, heads in zip(chains.ends[:, 0], np.split(chains.heads, chains.first[1:-1]), strict=False)
    )
    topology = Topology(
        len(vertices),
        np.searchsorted(vertices, chains.ends),
        chains.total(segments.length_m * segments.traits["cost_per_m"]),
    )
    shapes = np.array([shapely.LineString(lonlat[walk]) for walk in walks], object)
    return ExistingNetwork(
        source, _distinct([names.get(it, "") for it in vertices.tolist()]), topology, lonlat[vertices], shapes
    )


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
