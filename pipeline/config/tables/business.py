"""What the network earns."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field

from ..section import Count, Price, Section


class BusinessSettings(Section):
    revenue_per_person: Price = 0
    """What each person who is served brings a year, once take-up is full. A community's column revenue comes first."""
    ramp_years: Count = Field(default=3, le=200)
    """Revenue grows evenly to full over this many years, from the year after a community is connected."""

    def take_up(self, years_connected: ArrayLike) -> NDArray[np.float64]:
        """Give the share of its full revenue that a community brings, so many years after it is connected."""
        return np.clip(np.divide(years_connected, max(self.ramp_years, 1)), 0, 1)
