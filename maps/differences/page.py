"""Gathers what the page's script needs from the features of two designs."""

from collections.abc import Sequence
from pathlib import Path

import folium
import geopandas as gpd

from ..shell import offline_page, packed_lines, positions


def draw_differences(
    features: gpd.GeoDataFrame,
    roads: gpd.GeoDataFrame,
    names: Sequence[str],
    figures: Sequence[Sequence[str]],
    attribution: str,
) -> folium.Map:
    """Draw features that have a `layer`, a `name`, a `length_m`, and `built_by` as A, B or both."""
    points = features.query("layer in ('shelters', 'communities')")
    lines = features.query("layer in ('trenches', 'radio')")
    centre = points.geometry.x.iloc[0]
    data = {
        "names": list(names),
        "figures": [list(line) for line in figures],
        "attribution": attribution,
        "roads": packed_lines(roads.geometry, centre),
        "points": list(
            zip(points["layer"], points["built_by"], points["name"], positions(points.geometry, centre), strict=True)
        ),
        "lines": list(
            zip(lines["built_by"], lines["name"], lines["length_m"], packed_lines(lines.geometry, centre), strict=True)
        ),
    }
    return offline_page(title="Two designs compared", data=data, scripts=[Path(__file__).with_name("main.js")])
