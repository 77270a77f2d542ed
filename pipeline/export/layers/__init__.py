"""A design as GIS layers and routes."""

from .build import Layers, build_layers

__all__ = ["Layers", "build_layers"]
