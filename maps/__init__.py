"""Layers in, a folium page out."""

from .design import draw_map

__all__ = ["draw_map"]
