"""Layers in, a folium page out."""

from .design import draw_map
from .differences import draw_differences
from .sites import draw_sites

__all__ = ["draw_differences", "draw_map", "draw_sites"]
