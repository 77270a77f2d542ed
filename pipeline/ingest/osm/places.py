"""Communities from OpenStreetMap's cities, towns and villages."""

import pandas as pd

from ...config import Config
from ...support.report import Report
from ..formats import Format, format_of
from .files import read_osm_places
from .overpass import json_elements, places_of_elements


def osm_places(config: Config, report: Report) -> tuple[pd.DataFrame, str] | None:
    """Their tags, lon and lat, and the name of their source; None if the communities come from elsewhere."""
    path, place = config.communities.source or config.roads.source, config.roads.place
    if path is None and place is not None:
        from ..download.place import download_places  # osmnx takes a while to import

        return download_places(place, report), place
    if path is None:
        return None
    match format_of(path):
        case Format.OSM:
            return read_osm_places(path), str(path)
        case Format.OVERPASS_JSON:
            return places_of_elements(json_elements(path), str(path)), str(path)
    return None
