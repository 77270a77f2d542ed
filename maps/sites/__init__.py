"""The map of sites that were chosen on an existing network."""

from .page import draw_sites

__all__ = ["draw_sites"]
