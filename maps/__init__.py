"""Layers in, a folium page out."""

from .page import draw_map

__all__ = ["draw_map"]
