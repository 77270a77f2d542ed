"""Layers in, a folium page out."""

from .design import draw_map
from .sites import draw_sites

__all__ = ["draw_map", "draw_sites"]
