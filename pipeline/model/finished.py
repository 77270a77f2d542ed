"""A finished design as data: all that its files are written from."""

import copy
from dataclasses import dataclass, field, replace
from typing import Any, Self

import geopandas as gpd
import numpy as np

from ...solvers.common.kernel import Flags
from ..config import Config


def no_features() -> gpd.GeoDataFrame:
    """Make an empty layer."""
    return gpd.GeoDataFrame(geometry=[], crs=4326)


@dataclass(frozen=True, repr=False, eq=False)
class Finished:
    """The layers are in longitude and latitude, with the properties of their GeoJSON files."""

    trenches: gpd.GeoDataFrame
    cables: gpd.GeoDataFrame
    shelters: gpd.GeoDataFrame
    communities: gpd.GeoDataFrame
    roads: gpd.GeoDataFrame  # thinned, as the map's backdrop
    routes: list[dict[str, Any]]
    config: Config
    _summary: dict[str, Any] = field()
    radio: gpd.GeoDataFrame = field(default_factory=no_features)
    water: gpd.GeoDataFrame = field(default_factory=no_features)  # thinned likewise
    rings: gpd.GeoDataFrame = field(default_factory=no_features)

    @property
    def hubs(self) -> list[str]:
        """The ids of the hubs."""
        return list(self._summary["hubs"])

    @property
    def served(self) -> Any:
        """The communities that are connected."""
        return self.communities[self.communities["connected"].to_numpy(bool)]

    @property
    def hub_communities(self) -> Any:
        return self.communities[self.communities["hub"].to_numpy(bool)]

    @property
    def counts_people(self) -> bool:
        """Whether risk is told in people, which it is unless only the hubs have a population."""
        towns = self.communities
        return bool(np.any(towns["connected"] & (towns["population"] > 0) & ~towns["hub"]))

    @property
    def seeks_profit(self) -> bool:
        """Whether it serves only those who pay."""
        return self._summary["coverage"].get("net_of_costs", False)

    @property
    def must_be_protected(self) -> Flags:
        """By community, whether the list or the settings ask a second route for it."""
        towns = self.communities
        least = self.config.protection.min_population
        is_large = towns["population"].fillna(0) >= (np.inf if least is None else least)
        return np.asarray((towns.get("protect", False) | is_large) & ~towns["hub"], bool)

    def summary(self) -> dict[str, Any]:
        """Return what summary.json holds."""
        return copy.deepcopy(self._summary)

    def with_summary(self, more: dict[str, Any]) -> Self:
        """Add keys to the summary."""
        return replace(self, _summary=self._summary | more)

    def with_columns(self, layer: str, columns: dict[str, Any]) -> Self:
        """Add properties to a layer, whose geometry stays last."""
        longer = getattr(self, layer).copy()
        for name, values in columns.items():
            longer[name] = values
        return replace(self, **{layer: longer[[*longer.columns.drop("geometry"), "geometry"]]})
