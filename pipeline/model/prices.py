"""What a shelter costs where it stands."""

import numpy as np
from scipy.spatial import KDTree

from ...solvers.common.kernel import Floats
from ..config import Config
from ..support.geodesy import in_space
from .attached import Attached


def shelter_prices(attached: Attached, lonlat: Floats, config: Config) -> Floats:
    """Price a new shelter at each of some points."""
    return config.costs.shelter + config.costs.remote_shelter * is_remote(attached, lonlat, config)


def is_remote(attached: Attached, lonlat: Floats, config: Config) -> np.ndarray:
    """Tell, by point, whether a shelter there pays extra because no community is near enough to supply power."""
    if not config.costs.remote_shelter:
        return np.zeros(len(lonlat), bool)
    towns = attached.communities.lonlat
    index = KDTree(in_space(towns[np.isfinite(towns[:, 0])]))
    return np.isinf(index.query(in_space(lonlat), distance_upper_bound=1000 * config.costs.powered_km + 2)[0])
