"""Lengths on the WGS84 ellipsoid, and a flat view that serves for snapping only."""

from functools import lru_cache

import numpy as np
from pyproj import Geod, Proj

from ...solvers.common.kernel import Floats

DECIMALS = 7  # coordinates are rounded before they are measured, so that lengths agree with the written files
_ELLIPSOID = Geod(ellps="WGS84")
_BATCH = 50_000  # lines at a time, so that the steps between stay in the processor's cache
_SHORT_M = 1100
_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_POLAR = 0.96  # the sine of the latitude, squared


def metres_between(start: Floats, end: Floats) -> Floats:
    """Measure the geodesics between rows of longitude and latitude."""
    if len(start) > _BATCH:
        batches = (slice(first, first + _BATCH) for first in range(0, len(start), _BATCH))
        return np.concatenate([metres_between(start[rows], end[rows]) for rows in batches])
    # A short line is true to a tenth of a millimetre on the ellipsoid's radii at its middle, in a fifth of the time.
    sine_squared = np.sin(np.radians((start[:, 1] + end[:, 1]) / 2)) ** 2
    flattening = 1 - _ELLIPSOID.es * sine_squared
    east = (end[:, 0] - start[:, 0]) ** 2 * (1 - sine_squared)
    north = ((end[:, 1] - start[:, 1]) * (1 - _ELLIPSOID.es) / flattening) ** 2
    metres = np.radians(_ELLIPSOID.a) * np.sqrt((east + north) / flattening)
    long = np.flatnonzero((metres > _SHORT_M) | (sine_squared > _POLAR))
    if len(long):
        metres[long] = _ELLIPSOID.inv(*start[long].T, *end[long].T)[2]
    return metres


def metres_along(lonlat: Floats) -> Floats:
    """Measure a line from its start to each of its points."""
    return np.append(0, metres_between(lonlat[:-1], lonlat[1:]).cumsum())


def point_along(lonlat: Floats, metres: float) -> Floats:
    """Find the point that lies some metres along a line."""
    along = metres_along(lonlat)
    return np.array([np.interp(metres, along, axis) for axis in lonlat.T])


def compass_point(origin: Floats, target: Floats) -> str:
    """Name the direction from one point to another, as `north-east`."""
    return _COMPASS[round(_ELLIPSOID.inv(*origin, *target)[0] / 45) % 8]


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
    return np.column_stack(_stereographic(*centre)(lonlat[:, 0], lonlat[:, 1])).clip(-1e9, 1e9)


@lru_cache(8)
def _stereographic(longitude: float, latitude: float) -> Proj:
    return Proj(proj="stere", lon_0=longitude, lat_0=latitude, ellps="WGS84")


def in_space(lonlat: Floats) -> Floats:
    """Place points on the ellipsoid in three dimensions, where the straight distance between near ones is true."""
    lon, lat = np.radians(lonlat).T
    radius = _ELLIPSOID.a / np.sqrt(1 - _ELLIPSOID.es * np.sin(lat) ** 2)
    across = radius * np.cos(lat)
    return np.column_stack((across * np.cos(lon), across * np.sin(lon), radius * (1 - _ELLIPSOID.es) * np.sin(lat)))
