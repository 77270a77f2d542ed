"""The map of what only one of two designs builds."""

from .page import draw_differences

__all__ = ["draw_differences"]
