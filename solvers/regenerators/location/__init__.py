"""The fewest sites through which all terminals communicate: the regenerator location problems, RLP and GRLP."""

from .solve import METHODS, locate_regenerators

__all__ = ["METHODS", "locate_regenerators"]
