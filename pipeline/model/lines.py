"""Lines as they were read, before they are measured and joined."""

from dataclasses import dataclass

import pandas as pd

from ...solvers.common.kernel import Floats, Ints


@dataclass(frozen=True)
class Lines:
    """Point i lies on path `path[i]`, and a path's points are in order. A feature may have several paths."""

    lonlat: Floats
    path: Ints
    feature_of_path: Ints
    # Attributes, one row a feature, by position. Roads have a road_name, and a structure: "bridge", "tunnel" or "".
    features: pd.DataFrame
    node_ids: Ints | None = None  # by point, where the source has a topology of its own
    attribution: str = ""
