"""The default design method."""

from .search import search_layouts

__all__ = ["search_layouts"]
