"""Checks a design against the roads and the areas."""

from collections.abc import Iterator

import numpy as np
import shapely

from ..ingest.areas import read_polygons
from .files import Files
from .inputs import AT_AN_EDGE_M, ON_A_ROAD_M, Inputs


def check_roads(files: Files, inputs: Inputs) -> Iterator[str]:
    """Each trench that is said to follow a road lies on one."""
    for trench in files.trenches:
        if trench.kind == "road" and (inputs.overlay.nearest(inputs.road_index, trench.points, ON_A_ROAD_M) < 0).any():
            yield f"inputs: trench {trench.id} does not lie on a road of {inputs.named['roads.source'].name}"


def check_clip(files: Files, inputs: Inputs) -> Iterator[str]:
    """No road is dug outside the boundary."""
    boundary = inputs.boundary(-AT_AN_EDGE_M)
    for trench in files.trenches:
        if trench.kind == "road" and not boundary.covers(inputs.overlay.line(trench.points)):
            yield f"inputs: trench {trench.id} leaves roads.clip"


def check_avoided(files: Files, inputs: Inputs) -> Iterator[str]:
    """Nothing is dug in an area to avoid, unless the planner drew it there."""
    avoided = inputs.overlay.interior(read_polygons(inputs.named["roads.avoid"]).shapes, AT_AN_EDGE_M)
    for trench in files.trenches:
        if trench.kind != "lease" and trench.status == "new" and avoided.intersects(inputs.overlay.line(trench.points)):
            yield f"inputs: trench {trench.id} enters roads.avoid"


def check_water(files: Files, inputs: Inputs) -> Iterator[str]:
    """Water is paid for as water, and holds no shelter."""
    overlay = inputs.overlay
    water = overlay.interior(read_polygons(inputs.named["roads.water"]).shapes, AT_AN_EDGE_M)
    for trench in files.trenches:
        if trench.kind in ("drop", "gap") and water.intersects(overlay.line(trench.points)):
            yield f"inputs: trench {trench.id} crosses roads.water, but its kind is {trench.kind}"
    for shelter in files.shelters:
        is_chosen = not (shelter.existing or shelter.kept or shelter.community)
        if is_chosen and shapely.contains_xy(water, *overlay.flat(np.array([shelter.points[:2]]))[0]):
            yield f"inputs: shelter {shelter.id} stands in roads.water"
