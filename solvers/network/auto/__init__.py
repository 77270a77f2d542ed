"""The default design method."""

from .search import search_designs

__all__ = ["search_designs"]
