"""What the readers of GIS files are told, and what they offer."""

from collections.abc import Callable
from typing import NamedTuple

import geopandas as gpd

from ...support.report import Report


class Reading(NamedTuple):
    """How a file is to be read."""

    report: Report
    setting: str | None = None  # the config's table that has `layer` and `crs` keys for this file, if one has
    layer: str | None = None
    encoding: str | None = None


class Layer(NamedTuple):
    name: str
    shape: str  # as GDAL names it
    read: Callable[[], gpd.GeoDataFrame]
