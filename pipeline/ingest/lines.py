"""Roads as they were read."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from ...solvers.kernel import Floats, Ints


@dataclass(frozen=True)
class Lines:
    """Point i lies on path `path[i]`, and a path's points are in order. A feature may have several paths."""

    lonlat: Floats
    path: Ints
    feature_of_path: Ints
    features: pd.DataFrame  # attributes, one row a feature
    node_ids: Ints | None = None  # by point, where the source has a topology of its own
    attribution: str = ""


def lines_of(geometries: np.ndarray, features: pd.DataFrame) -> Lines:
    """From LineStrings in longitude and latitude, one for each row of `features`."""
    lonlat, path = shapely.get_coordinates(geometries, return_index=True)
    return Lines(lonlat, path, np.arange(len(features)), features)
