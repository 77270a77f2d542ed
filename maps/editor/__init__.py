"""The map of a design, with the tools that it gains when it is served."""

from .page import draw_editor

__all__ = ["draw_editor"]
