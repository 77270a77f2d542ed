"""Makes a layer from its columns."""

from typing import Any

import geopandas as gpd
import pandas as pd

from ...model.communities import community_id


def layer_of(columns: dict[str, Any], geometry: Any) -> gpd.GeoDataFrame:
    """Make a layer in longitude and latitude, whose ids are text even if it is empty."""
    frame = pd.DataFrame(columns).astype({"id": str})
    return gpd.GeoDataFrame(frame, geometry=gpd.GeoSeries(geometry, crs=4326))


def ids_or_null(communities: list[int | None]) -> Any:
    """Make a column of community ids."""
    return pd.array([None if index is None else community_id(index) for index in communities], "string")
