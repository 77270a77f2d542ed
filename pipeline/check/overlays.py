"""Checks the areas and the crossings against output.areas and output.crossings."""

from collections.abc import Iterator

import numpy as np
import shapely

from ..ingest.areas import read_polygons
from ..ingest.overlays import read_crossings
from ..support.report import Quiet
from .files import Files, differs, point_at
from .inputs import Inputs

_ONE_CROSSING_M = 60  # twice what a run allows, as this view's metres are rough


def check_areas(files: Files, inputs: Inputs) -> Iterator[str]:
    """Each area has the people and, but for the roughness of this view, the trenches that lie in it."""
    overlay = inputs.overlay
    areas = read_polygons(inputs.named["output.areas"])
    towns = [town for town in files.communities if town.connected and town.points]
    points = shapely.points(overlay.flat(np.array([town.points[:2] for town in towns if town.points])))
    people = np.array([town.population or 0.0 for town in towns])
    lines = np.array([overlay.line(trench.points) for trench in files.trenches], object)
    km_a_unit = np.array([trench.length_m / 1000 for trench in files.trenches]) / shapely.length(lines).clip(1e-9)
    found = {name: {"people": 0.0, "trench_km": 0.0} for name in areas.names}
    for name, polygon in zip(areas.names, overlay.placed(areas.shapes), strict=True):
        shapely.prepare(polygon)
        is_inside = shapely.intersects(polygon, points)
        found[name]["people"] += people[is_inside].sum()
        people[is_inside] = 0
        met = np.flatnonzero(shapely.intersects(polygon, lines))
        rest = shapely.difference(lines[met], polygon)
        found[name]["trench_km"] += float((shapely.length(lines[met]) - shapely.length(rest)) @ km_a_unit[met])
        lines[met] = rest
    stated = {area.area: area for area in files.summary.areas[:-1]}
    source = inputs.named["output.areas"].name
    if stated.keys() != found.keys():
        yield f"inputs: the areas of the summary are not those of {source}"
        return
    for name, own in found.items():
        if differs(stated[name].people, own["people"]):
            yield f"inputs: {name} in {source} holds {own['people']:,.0f} people, not {stated[name].people:,.0f}"
        if differs(stated[name].trench_km, own["trench_km"], 0.1 + 0.03 * own["trench_km"]):
            yield f"inputs: {name} in {source} holds {own['trench_km']:,.1f} km, not {stated[name].trench_km:,.1f}"


def check_crossings(files: Files, inputs: Inputs) -> Iterator[str]:
    """A crossing is listed wherever a trench is dug across a line, and nowhere else."""
    overlay = inputs.overlay
    path = inputs.named["output.crossings"]
    index = shapely.STRtree(overlay.placed(read_crossings(path, Quiet()).near(files.point[files.summary.hub][0])))
    dug = {trench.id: trench for trench in files.trenches if trench.kind != "lease" and trench.status != "built"}
    listed = []
    for trench in files.trenches:
        for metres in trench.crossed:
            listed.append(overlay.flat(np.array([point_at(trench.points, metres)]))[0])
            if trench.id not in dug or not len(index.query(shapely.Point(listed[-1]), "dwithin", _ONE_CROSSING_M)):
                yield f"inputs: trench {trench.id} lists a crossing at {metres:,.0f} m, where it digs across nothing"
    known = shapely.multipoints(np.reshape(listed, (-1, 2)))
    for trench in dug.values():
        line = overlay.line(trench.points)
        met = shapely.get_parts(shapely.intersection(line, index.geometries[index.query(line, "crosses")]))
        if not shapely.dwithin(met[shapely.get_dimensions(met) == 0], known, _ONE_CROSSING_M).all():
            yield f"inputs: trench {trench.id} crosses a line of {path.name}, and does not list that"
