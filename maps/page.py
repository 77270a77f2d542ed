"""A folium page that needs no network."""

import html
from pathlib import Path
from typing import Any, cast

import folium
import geopandas as gpd
from xstatic.pkg import leaflet


def draw_map(trenches: gpd.GeoDataFrame, shelters: gpd.GeoDataFrame, communities: gpd.GeoDataFrame) -> folium.Map:
    page = folium.Map(tiles=None, control_scale=True)
    page.default_js, page.default_css = [], []
    for tag, name in (("style", "leaflet.css"), ("script", "leaflet.js")):
        element: Any = folium.Element(f"<{tag}>{{{{ this.text }}}}</{tag}>")
        element.text = Path(leaflet.BASE_DIR, name).read_text(encoding="utf-8")
        cast(folium.Figure, page.get_root()).header.add_child(element)
    located = communities[communities.geometry.notna()]
    located = located.assign(id=[html.escape(name).replace("{", "&#123;") for name in located["name"]])
    for layer, colour in ((trenches, "#0072b2"), (located, "#333333"), (shelters, "#d55e00")):
        if len(layer):
            marker, tooltip = folium.CircleMarker(radius=3), folium.GeoJsonTooltip(["id"], labels=False)
            folium.GeoJson(layer[["id", "geometry"]], marker=marker, tooltip=tooltip, color=colour).add_to(page)
    west, south, east, north = located.total_bounds
    page.fit_bounds([[south, west], [north, east]])
    return page
