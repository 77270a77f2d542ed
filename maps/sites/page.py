"""Gathers what the page's script needs from the nodes and links."""

from collections.abc import Sequence
from pathlib import Path

import folium
import geopandas as gpd

from ..shell import offline_page, packed_lines, positions


def draw_sites(
    nodes: gpd.GeoDataFrame,
    links: gpd.GeoDataFrame,
    *,
    title: str,
    roles: Sequence[str],
    facts: Sequence[tuple[str, str]],
    paths: Sequence[tuple[str, Sequence[int]]],
    attribution: str,
) -> folium.Map:
    """Nodes have a `name` and a `role`, and links `u`, `v` and `km`. The first role is that of the chosen sites."""
    centre = nodes.geometry.x.iloc[0]
    data = {
        "title": title,
        "roles": list(roles),
        "facts": list(facts),
        "attribution": attribution,
        "paths": [(label, [int(link) for link in passed]) for label, passed in paths],
        "nodes": list(zip(nodes["name"], nodes["role"], positions(nodes.geometry, centre), strict=True)),
        "links": list(zip(links["u"], links["v"], links["km"], packed_lines(links.geometry, centre), strict=True)),
    }
    return offline_page(title=title, data=data, scripts=[Path(__file__).with_name("main.js")])
