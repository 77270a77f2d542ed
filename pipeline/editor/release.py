"""Lets go of one trench or shelter that earlier edits keep, and leaves the rest of those edits in force."""

from typing import Literal

import numpy as np
import shapely

from ..model.edits import Action, metres_a_degree
from ..support.errors import InfeasibleError
from ..support.geodesy import DECIMALS, unwrapped
from .corrections import Command, Desk
from .folder import feature_of
from .history import Feature, Step

_ON_IT_M = 1.0
_SHORTEST_M = 5.0


class Release(Command):
    do: Literal["release_trench", "release_shelter"]
    id: str

    @property
    def title(self) -> str:
        return f"Release trench {self.id}" if self.do == "release_trench" else f"Unpin shelter {self.id}"

    def steps(self, desk: Desk, earlier: tuple[Step, ...]) -> tuple[Step, ...]:
        """Take it out of the edits that keep it. One that holds nothing else goes."""
        shape = desk.feature("trenches" if self.do == "release_trench" else "shelters", self.id)["geometry"]
        for within_m in (_ON_IT_M, desk.design.config.design.match_m + _ON_IT_M):  # a line may be roughly drawn
            steps = [
                step.but(features=tuple(part for own in step.features for part in _without(own, shape, within_m)))
                for step in earlier
            ]
            if steps != [*earlier]:
                return tuple(step for step in steps if step.features or step.settings)
        raise InfeasibleError(f"No edit keeps {self.id}. If design.keep does, delete it from that file.")


def _without(feature: Feature, released: shapely.Geometry, within_m: float) -> list[Feature]:
    """Give what is left of a feature that keeps a line or a point, without what lies by a released one."""
    if feature["properties"]["action"] != Action.KEEP or feature["geometry"]["type"] != released.geom_type:
        return [feature]
    scale = metres_a_degree(released)
    longitude = np.ravel(feature["geometry"]["coordinates"])[0]
    kept, released = (
        shapely.transform(shape, lambda lonlat: unwrapped(lonlat, longitude) * scale)
        for shape in (shapely.geometry.shape(feature["geometry"]), released)
    )
    if isinstance(kept, shapely.Point):
        return [] if kept.distance(released) <= within_m else [feature]
    rest = kept.difference(released.buffer(within_m, cap_style="flat"))
    if not rest.is_empty and kept.length - rest.length < _SHORTEST_M:  # it only meets or crosses it
        return [feature]
    parts = (part for part in shapely.get_parts(rest) if part.length > _SHORTEST_M)
    lines = (shapely.transform(part, lambda xy: (xy / scale).round(DECIMALS)) for part in parts)
    return [feature_of(Action.KEEP, line) | {"properties": feature["properties"]} for line in lines]
