"""Checks a design against what stands already, and what the planner has decided."""

from collections import Counter
from collections.abc import Iterator
from functools import cache

import numpy as np
import shapely

from ..ingest.existing import read_hubs, read_shelters
from ..model.decisions import Decisions
from ..model.fittings import FITTINGS
from ..support.report import Quiet
from .files import Files
from .inputs import ON_A_ROAD_M, Inputs
from .schema import fitting_counts

_AT_A_SHELTER_M = 4.0
_OF_STANDING_SHELTERS = {"existing.shelters", "existing.hubs", "design.built"}


def check_existing(files: Files, inputs: Inputs) -> Iterator[str]:
    """Each shelter that is said to exist is in one of the files that list them, unless one of those is gone."""
    if (_OF_STANDING_SHELTERS & inputs.named.keys()) - inputs.at_hand.keys():
        return
    config = inputs.config
    standing = [np.zeros((0, 2))]
    if config.existing.shelters:
        standing.append(read_shelters(config.existing.shelters, config, Quiet()))
    if config.existing.hubs:
        standing.append(read_hubs(config.existing.hubs, config, Quiet()).lonlat)
    within_m = _AT_A_SHELTER_M
    if config.design.built:
        standing += [site.lonlat for site in inputs.decisions("built").sites if site.has_shelter]
        within_m += config.design.match_m
    points = np.vstack(standing)
    index = inputs.overlay.index_of_points(points[np.isfinite(points[:, 0])].tolist())
    for shelter in files.shelters:
        if shelter.existing and inputs.overlay.nearest(index, [shelter.points], within_m)[0] < 0:
            yield f"inputs: shelter {shelter.id} is marked as existing, but none stands there"


def check_kept(files: Files, inputs: Inputs) -> Iterator[str]:
    """The design includes all of design.keep, and all that the edits keep."""
    if not inputs.lacks_edits:
        yield from _check_included(files, inputs, inputs.decisions("keep"))


def check_built(files: Files, inputs: Inputs) -> Iterator[str]:
    """The design includes all of design.built, and takes nothing else for free."""
    built = inputs.decisions("built")
    yield from _check_included(files, inputs, built)
    yield from _check_free_trenches(files, inputs, built)
    yield from _check_free_equipment(files, inputs, built)


def _check_included(files: Files, inputs: Inputs, decisions: Decisions) -> Iterator[str]:
    overlay = inputs.overlay
    within_m = 2 * _matching_m(inputs)
    decided = shapely.STRtree([overlay.line(trench.points) for trench in files.trenches if trench.status != "new"])
    for line in decisions.lines:
        if (overlay.nearest(decided, line.lonlat.tolist(), max(within_m, _straying_m(inputs))) < 0).any():
            yield f"inputs: no trench follows {line.label}"
    shelters = overlay.index_of_points([shelter.points for shelter in files.shelters])
    for site in decisions.sites:
        if site.has_shelter and not site.is_movable and overlay.nearest(shelters, [site.lonlat.tolist()], within_m) < 0:
            yield f"inputs: no shelter stands at {site.label}"


def _check_free_trenches(files: Files, inputs: Inputs, built: Decisions) -> Iterator[str]:
    overlay = inputs.overlay
    within_m = _straying_m(inputs)

    @cache
    def lines_with(strands: int) -> shapely.STRtree:
        return shapely.STRtree([overlay.line(line.lonlat.tolist()) for line in built.lines if line.strands >= strands])

    for trench in (trench for trench in files.trenches if trench.status == "built"):
        if (overlay.nearest(lines_with(0), trench.points, within_m) < 0).any():
            yield f"inputs: trench {trench.id} is marked as built, but design.built has no line there"
        elif (overlay.nearest(lines_with(trench.strands_laid), trench.points, within_m) < 0).any():
            yield f"inputs: trench {trench.id} has {trench.strands_laid} strands laid, but design.built has fewer there"


def _check_free_equipment(files: Files, inputs: Inputs, built: Decisions) -> Iterator[str]:
    index = inputs.overlay.index_of_points([site.lonlat.tolist() for site in built.sites])
    claims = [(shelter, shelter.paid_equipment) for shelter in files.shelters]
    for site, equipment in (*claims, *((town, None) for town in files.communities)):
        claimed = {fitting: fitting_counts(site, fitting.paid) for fitting in FITTINGS}
        if not site.points or not (equipment or any(claimed.values())):
            continue
        here = shapely.Point(inputs.overlay.flat(np.array([site.points[:2]]))[0])
        paid = [built.sites[row].paid for row in index.query(here, "dwithin", 2 * _matching_m(inputs))]
        items = {item for one in paid for item in one.equipment}
        held = {own: sum((one.fittings.get(own, Counter()) for one in paid), Counter()) for own in FITTINGS}
        if set(filter(None, (equipment or "").split(";"))) - items or any(claimed[own] - held[own] for own in held):
            yield f"inputs: {site.id} has equipment or ports marked as paid, which design.built does not have there"


def _matching_m(inputs: Inputs) -> float:
    return 1.02 * inputs.config.design.match_m + ON_A_ROAD_M


def _straying_m(inputs: Inputs) -> float:
    """Measure how far a line and its trench may part: a segment that starts near it may end a site's spacing away."""
    return _matching_m(inputs) + inputs.config.design.site_spacing_m
