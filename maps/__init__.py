"""Layers in, a folium page out."""

from .design import design_data, draw_map
from .differences import differences_data, draw_differences
from .editor import draw_editor
from .shell import packed_lines
from .sites import draw_sites

__all__ = [
    "design_data",
    "differences_data",
    "draw_differences",
    "draw_editor",
    "draw_map",
    "draw_sites",
    "packed_lines",
]
