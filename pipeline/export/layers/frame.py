"""Makes a layer from its columns."""

from typing import Any

import geopandas as gpd
import pandas as pd

from ...ingest.gis.vector import WGS84


def layer_of(columns: dict[str, Any], geometry: Any) -> gpd.GeoDataFrame:
    """Make a layer in longitude and latitude, whose ids are text even if it is empty."""
    frame = pd.DataFrame(columns).astype({"id": str})
    return gpd.GeoDataFrame(frame, geometry=gpd.GeoSeries(geometry, crs=WGS84))
