"""The map of a design."""

from .page import draw_map

__all__ = ["draw_map"]
