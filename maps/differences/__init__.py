"""The map of what only one of two designs builds."""

from .page import CHANGES_SCRIPT, differences_data, draw_differences

__all__ = ["CHANGES_SCRIPT", "differences_data", "draw_differences"]
