"""Finds the nodes and links of lines that were drawn in a GIS, or of the trenches of a saved design."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from ...solvers.common.chains import Chains, merge_chains
from ...solvers.common.kernel import Floats, Ints
from ...solvers.common.topology import Topology
from ..export.saved import read_saved
from ..model.kinds import Kind, traits_of
from ..model.networks import DrawnNetwork, ExistingNetwork
from ..model.segments import Segments
from ..roads.building import segments_of
from ..roads.noding import join_touches
from ..support.errors import InputError
from ..support.geodesy import centre_of, metres_between, unwrapped

_AT_A_NODE_M = 2.1


def join_lines(drawn: DrawnNetwork) -> ExistingNetwork:
    """Put a node wherever lines end or touch one another. Lines that only cross do not meet."""
    lines = drawn.lines
    # The stated length rides through the repairs as the price of a metre.
    segments = segments_of(lines, traits_of(Kind.ROAD, drawn.km_per_m), centre_of(lines.lonlat))
    segments, _ = join_touches(segments.without_repeats())
    segments = segments.without_repeats()

    is_first = np.diff(lines.path, prepend=-1) != 0
    starts = _vertices_at(segments, lines.lonlat[is_first])
    ends = _vertices_at(segments, lines.lonlat[np.roll(is_first, -1)])
    name_at = _vertex_names(drawn, lines.feature_of_path[lines.path[is_first]], starts, ends)

    tips = np.concatenate((starts, ends))
    links = merge_chains(len(segments.lonlat), segments.ends, tips)
    vertices = np.union1d(links.ends, tips)
    km = links.total(segments.length_m * segments.traits["cost_per_m"])
    lonlat = unwrapped(segments.lonlat, 0)
    return ExistingNetwork(
        drawn.source,
        names=_distinct([name_at.get(vertex, "") for vertex in vertices.tolist()]),
        topology=Topology(len(vertices), np.searchsorted(vertices, links.ends), km),
        lonlat=lonlat[vertices],
        shapes=np.array([_shape(links, link, lonlat) for link in range(len(km))], object),
    )


def _vertices_at(segments: Segments, lonlat: Floats) -> Ints:
    """Find the vertices at these points. Vertices are numbered in the order of their coordinates."""
    as_complex = [1, 1j]
    return np.searchsorted(segments.lonlat @ as_complex, unwrapped(lonlat, segments.centre[0]) @ as_complex)


def _vertex_names(drawn: DrawnNetwork, features: Ints, starts: Ints, ends: Ints) -> dict[int, str]:
    """Name the vertices at which lines start and end. The arrays have an item for each line."""
    name_at: dict[int, str] = {}
    for vertices, names in ((starts, drawn.start_names), (ends, drawn.end_names)):
        for vertex, feature in zip(vertices.tolist(), features.tolist(), strict=True):
            name = names[feature]
            if name and name_at.setdefault(vertex, name) != name:
                raise InputError(
                    f'{drawn.source}: "{name_at[vertex]}" and "{name}" are at one point. '
                    "Draw each line from its u to its v."
                )
    return name_at


def _shape(links: Chains, link: int, lonlat: Floats) -> shapely.LineString:
    heads = links.heads[links.first[link] : links.first[link + 1]]
    return shapely.LineString(lonlat[np.append(links.ends[link, 0], heads)])


def network_of_design(folder: Path) -> ExistingNetwork:
    """Put a node wherever trenches end. A community's node has its name, and a shelter's has its id."""
    saved = read_saved(folder)
    trenches = saved.trenches
    shapes = trenches.geometry.to_numpy()
    tips = np.column_stack((shapely.get_point(shapes, 0), shapely.get_point(shapes, -1)))
    tip_lonlat = shapely.get_coordinates(tips.ravel())
    tip_lonlat[tip_lonlat[:, 0] == -180, 0] = 180
    lonlat, node_of_tip = np.unique(tip_lonlat, axis=0, return_inverse=True)

    # Where several share a node, the last names it: the first community there.
    shelters = saved.shelters.assign(name=saved.shelters["id"])
    sites = pd.concat((shelters, saved.served.iloc[::-1]))
    names, aliases = _site_names(sites, lonlat)
    km = trenches["length_m"].to_numpy(float) / 1000
    topology = Topology(len(lonlat), node_of_tip.reshape(-1, 2), km)
    attribution = saved.summary().get("attribution", "")
    return ExistingNetwork(str(folder), _distinct(names), topology, lonlat, shapes, aliases, attribution)


def _site_names(sites: pd.DataFrame, lonlat: Floats) -> tuple[list[str], dict[str, int]]:
    """Name each node after a site that stands there. Also returns the node of every site's id and name."""
    names = [""] * len(lonlat)
    aliases = {}
    uses = Counter(sites["name"])
    for site_id, name, point in zip(sites["id"], sites["name"], sites["geometry"], strict=True):
        away_m = metres_between(lonlat, np.tile([point.x, point.y], (len(lonlat), 1)))
        if away_m.min(initial=np.inf) <= _AT_A_NODE_M:
            node = int(away_m.argmin())
            label = name if uses[name] == 1 else f"{name} ({site_id})"
            names[node] = label
            aliases[site_id] = node
            aliases[label] = node
    return names, aliases


def _distinct(names: list[str]) -> list[str]:
    """Add N and its number to each node that has no name of its own."""
    uses = Counter(names)
    return [name if name and uses[name] == 1 else f"{name} N{node}".strip() for node, name in enumerate(names, 1)]
