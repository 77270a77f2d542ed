"""Lengths on the WGS84 ellipsoid, and a flat view that serves for snapping only."""

import numpy as np
from pyproj import Geod, Proj

from ...solvers.common.kernel import Floats

DECIMALS = 7  # coordinates are rounded before they are measured, so that lengths agree with the written files
_ELLIPSOID = Geod(ellps="WGS84")


def metres_between(start: Floats, end: Floats) -> Floats:
    """Both are rows of longitude and latitude."""
    return np.asarray(_ELLIPSOID.inv(start[:, 0], start[:, 1], end[:, 0], end[:, 1])[2])


def centre_of(lonlat: Floats) -> tuple[float, float]:
    """The mean position, also across the 180th meridian."""
    angle = np.radians(lonlat[:, 0])
    return float(np.degrees(np.arctan2(np.sin(angle).mean(), np.cos(angle).mean()))), float(lonlat[:, 1].mean())


def unwrapped(lonlat: Floats, centre: float) -> Floats:
    """With longitudes within 180 degrees of `centre`, so that a line over the 180th meridian has no jump."""
    turns = np.rint((lonlat[:, 0] - centre) / 360)
    return np.column_stack((lonlat[:, 0] - 360 * turns, lonlat[:, 1])).round(DECIMALS)


def flatten(lonlat: Floats, centre: tuple[float, float]) -> Floats:
    """Stereographic metres: angles are true everywhere, so what is nearest here is nearest on the ground."""
    projection = Proj(proj="stere", lon_0=centre[0], lat_0=centre[1], ellps="WGS84")
    return np.column_stack(projection(lonlat[:, 0], lonlat[:, 1])).clip(-1e9, 1e9)


def in_space(lonlat: Floats) -> Floats:
    """Place points on the ellipsoid in three dimensions, where the straight distance between near ones is true."""
    lon, lat = np.radians(lonlat).T
    radius = _ELLIPSOID.a / np.sqrt(1 - _ELLIPSOID.es * np.sin(lat) ** 2)
    across = radius * np.cos(lat)
    return np.column_stack((across * np.cos(lon), across * np.sin(lon), radius * (1 - _ELLIPSOID.es) * np.sin(lat)))
