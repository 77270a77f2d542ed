"""The fewest sites that regenerate given routes or requests: the regenerator placement problem (RPP)."""

from .requests import REQUEST_METHODS, place_for_requests
from .routes import ROUTE_METHODS, place_on_routes

__all__ = ["REQUEST_METHODS", "ROUTE_METHODS", "place_for_requests", "place_on_routes"]
