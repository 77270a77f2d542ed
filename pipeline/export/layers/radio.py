"""The layer of radio links."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...config import Config
from ...model.attached import Attached
from ...model.communities import community_id
from .frame import layer_of


def radio_layer(attached: Attached, config: Config) -> gpd.GeoDataFrame:
    """Make a line from each community that has radio to its host."""
    links = [attached.demands.radio[town] for town in sorted(attached.demands.radio)]
    columns = {
        "id": [f"R{number}" for number in range(1, len(links) + 1)],
        "from": pd.array([community_id(link.town) for link in links], str),
        "to": pd.array([community_id(link.host) for link in links], str),
        "length_m": np.array([link.length_m for link in links], float).round(3),
        "cost": np.full(len(links), float(config.radio.cost)),
        "clearance_m": np.array([link.clearance_m for link in links], float).round(1),
        "profile": pd.array([";".join(f"{height:.0f}" for height in link.profile) or None for link in links], "string"),
    }
    lonlat = attached.communities.lonlat
    return layer_of(columns, [shapely.LineString(lonlat[[link.town, link.host]]) for link in links])
