"""The map of a design."""

from .page import SCRIPTS, design_data, draw_map

__all__ = ["SCRIPTS", "design_data", "draw_map"]
