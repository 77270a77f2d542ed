"""Gathers what the page's scripts need from the features of two designs."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import folium
import geopandas as gpd

from ..shell import offline_page, packed_lines, positions

CHANGES_SCRIPT = Path(__file__).with_name("changes.js")
_PROPERTIES = ("layer", "built_by", "name", "length_m", "people", "hub")


def draw_differences(
    differences: dict[str, Any], roads: gpd.GeoDataFrame, names: Sequence[str], money_prefix: str, attribution: str
) -> folium.Map:
    """Draw two designs, as `differences_data` gives them."""
    data = {
        "differences": differences,
        "names": list(names),
        "moneyPrefix": money_prefix,
        "attribution": attribution,
        "roads": packed_lines(roads.geometry, differences["centre"]),
    }
    scripts = [Path(__file__).with_name("main.js")]
    return offline_page(title="Two designs compared", data=data, scripts=scripts, tools=[CHANGES_SCRIPT])


def differences_data(
    features: gpd.GeoDataFrame,
    changes: Sequence[Mapping[str, Any]],
    figures: Sequence[Sequence[str]],
    rise: float | None,
    centre: float,
) -> dict[str, Any]:
    """Pack features whose `built_by` is A, B or both. Each change lists its own by their index, and `rise` is B's."""
    points = features.query("layer in ('shelters', 'communities')")
    lines = features.query("layer in ('trenches', 'radio')")
    packed = {}
    for part, shapes in ((points, positions(points.geometry, centre)), (lines, packed_lines(lines.geometry, centre))):
        rows = zip(*(part[name].tolist() for name in _PROPERTIES), shapes, strict=True)
        packed |= dict(zip(part.index.tolist(), rows, strict=True))
    return {
        "features": packed,
        "changes": list(changes),
        "figures": [list(line) for line in figures],
        "rise": rise,
        "centre": centre,
    }
