"""Takes the communities from OpenStreetMap's cities, towns and villages."""

import pandas as pd

from ...config import Config
from ...support.report import Report
from ..archives import lone_member
from ..formats import OSM_SUFFIXES, Format, format_of
from .outlines import places_of_elements
from .overpass import json_elements
from .place_files import place_elements


def osm_places(config: Config, report: Report) -> tuple[pd.DataFrame, str] | None:
    """Read their tags, lon and lat, and name their source. Gives None if the communities come from elsewhere."""
    path = config.communities.source or config.roads.source
    if path is None and config.roads.place is not None:
        from ..download.place import download_places  # osmnx takes a while to import

        return download_places(config.roads.place, report), config.roads.place
    if path is None:
        return None
    with lone_member(path, OSM_SUFFIXES) as file:
        read = {Format.OSM: place_elements, Format.OVERPASS_JSON: json_elements}.get(format_of(file))
        return None if read is None else (places_of_elements(read(file), str(path), report), str(path))
