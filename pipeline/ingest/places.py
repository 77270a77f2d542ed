"""Communities from OpenStreetMap's cities, towns and villages."""

import pandas as pd

from ..config import Config
from ..report import Report
from .osm import is_osm, read_osm_places


def osm_places(config: Config, report: Report) -> tuple[pd.DataFrame, str] | None:
    """Their tags, lon and lat, and the name of their source; None if the communities come from elsewhere."""
    path = config.communities.source or config.roads.source
    return (read_osm_places(path), str(path)) if path and is_osm(path) else None
