"""What every correction that the page can ask for has in common."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

import numpy as np
import shapely
from pydantic import BaseModel, ConfigDict, Field

from ...solvers.common.kernel import Floats
from ..export.topology import Nearest, Topology, nearest_communities
from ..export.values import Row, rows_of
from ..model.edits import Edit
from ..model.finished import Finished
from ..model.roads import Roads
from ..support.errors import InfeasibleError, InputError
from ..support.geodesy import unwrapped
from .history import Step
from .ways import Ways

_WIDER = 6
_Found = TypeVar("_Found")

Position = tuple[Annotated[float, Field(ge=-540, le=540)], Annotated[float, Field(ge=-90, le=90)]]  # longitude first
Name = Annotated[str, Field(min_length=1, max_length=200)]


class Command(BaseModel):
    """Something that the page asks for. Its `do` says which."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, str_strip_whitespace=True)


@dataclass(frozen=True)
class Desk:
    """What a correction is made to."""

    design: Finished
    roads: Roads
    edits: list[Edit]

    def feature(self, layer: str, name: str) -> Row:
        """Find the properties and the geometry of a feature by its id."""
        frame = getattr(self.design, layer)
        found = frame[frame["id"] == name]
        if found.empty:
            raise InputError(f"The design has no {name} among its {layer}. Reload the page.")
        return rows_of(found)[0] | {"geometry": found.geometry.iloc[0]}

    def stretch(self, trench: str) -> Any:
        """Find the trenches from one community or junction to the next, by the id of one of them."""
        self.feature("trenches", trench)  # which fails if there is none
        return self.design.trenches.iloc[[tip.row for tip in Topology(self.design).path_through(trench)]]

    def on_roads(self, points: Floats, find: Callable[[Ways], _Found]) -> _Found:
        """Find something on the open roads near some points, or else on those of a wide area around them."""
        try:
            return find(Ways(self.roads, self.edits, self.design, points, 1))
        except InfeasibleError:
            return find(Ways(self.roads, self.edits, self.design, points, _WIDER))

    def near(self, shape: shapely.Geometry) -> str:
        """Say where a shape is."""
        return f"near {self.community_at(shapely.get_coordinates(shapely.centroid(shape))[0]).name}"

    def community_at(self, point: Floats) -> Nearest:
        """Find the community that is nearest to a point."""
        return nearest_communities(self.design, point[None])[0]


class Correction(Command):
    """A command that adds a step to the list of edits."""

    def step(self, desk: Desk) -> Step:
        """State the correction. Raises a FibreplanError if it cannot work."""
        raise NotImplementedError

    def verify(self, desk: Desk, step: Step, design: Finished) -> None:
        """Raise InfeasibleError if the design that heeds the step does not do what was meant."""


def point_at(position: Position | Floats) -> shapely.Point:
    return shapely.Point(unwrapped(np.array([position]), 0)[0])
