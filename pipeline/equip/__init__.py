"""Stage 5: routes, technologies, equipment and cables for the trenches and shelters."""

from .catalogue import catalogue_of
from .choose import load_network
from .result import Hop, Loaded, Route

__all__ = ["Hop", "Loaded", "Route", "catalogue_of", "load_network"]
