"""Checks a design against the inputs that its config names."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import shapely

from ..config import Config, read_config
from ..ingest.areas import read_polygons
from ..ingest.decisions import read_decisions
from ..ingest.existing import read_shelters
from ..ingest.hubs import read_hubs
from ..ingest.leases import read_leases
from ..ingest.roads import read_roads
from ..model.kinds import Status
from ..support.errors import InputError
from ..support.report import Quiet
from .files import Files
from .overlay import Overlay

_ON_A_ROAD_M = 2.0
_ON_A_LEASE_M = 12.0  # its breaks are joined
_AT_A_SHELTER_M = 4.0
_AT_AN_EDGE_M = 2.0

_Check = Callable[[Files, Config, Overlay], Iterator[str]]


def check_sources(files: Files, folder: Path) -> tuple[list[str], list[str]]:
    """List the violations, and what could not be verified."""
    config = read_config(folder / "config.toml")
    kinds = {trench.kind for trench in files.trenches}
    claims: list[tuple[object, str, _Check]] = [
        ("road" in kinds, "that the trenches lie on the roads", _check_roads),
        ("lease" in kinds and config.existing.source, "that the leased fibre exists", _check_leases),
        (any(shelter.existing for shelter in files.shelters), "that the existing shelters stand", _check_existing),
        (config.design.keep or config.design.built, "that the planner's lines are followed", _check_decided),
        (config.roads.avoid, "that nothing is dug in roads.avoid", _check_avoided),
        (config.roads.water, "that roads.water is paid for and holds no shelter", _check_water),
    ]
    overlay = Overlay(files.point[files.summary.hub])
    violations = []
    unverified = []
    for applies, claim, check in claims:
        try:
            violations += check(files, config, overlay) if applies else ()
        except InputError as error:
            unverified.append(f"{claim}: {error}")
    return violations, unverified


def _check_roads(files: Files, config: Config, overlay: Overlay) -> Iterator[str]:
    if config.roads.source is None:
        raise InputError("they were downloaded or given in memory, and the config names no file.")
    roads = overlay.index_of(read_roads(config, None, Quiet()))
    for trench in files.trenches:
        if trench.kind == "road" and (overlay.nearest(roads, trench.points, _ON_A_ROAD_M) < 0).any():
            yield f"inputs: trench {trench.id} does not lie on a road of {config.roads.source.name}"


def _check_leases(files: Files, config: Config, overlay: Overlay) -> Iterator[str]:
    assert config.existing.source
    fibre = read_leases(config.existing.source, config, Quiet())
    for trench in (trench for trench in files.trenches if trench.kind == "lease"):
        is_wide_enough = fibre.traits["capacity"] >= (trench.strand_limit or 0)
        dearest = max((price for _, price in trench.priced_lengths), default=np.inf)
        fitting = is_wide_enough & ((fibre.traits["cost_per_m"] <= dearest * (1 + 1e-9)) | (trench.status == "built"))
        if (overlay.nearest(overlay.index_of(fibre.lines, fitting), trench.points, _ON_A_LEASE_M) < 0).any():
            yield f"inputs: {config.existing.source.name} has no fibre there on the terms of lease {trench.id}"


def _check_existing(files: Files, config: Config, overlay: Overlay) -> Iterator[str]:
    standing = [np.zeros((0, 2))]
    if config.existing.shelters:
        standing.append(read_shelters(config.existing.shelters, config.existing.crs, Quiet()))
    if config.existing.hubs:
        standing.append(read_hubs(config.existing.hubs, config, Quiet()).lonlat)
    within_m = _AT_A_SHELTER_M
    if config.design.built:
        sites = read_decisions(config, Quiet()).sites
        standing += [site.lonlat for site in sites if site.has_shelter and site.status == Status.BUILT]
        within_m += config.design.match_m
    points = np.vstack(standing)
    index = shapely.STRtree(np.asarray(shapely.points(overlay.flat(points[np.isfinite(points[:, 0])]))))
    for shelter in files.shelters:
        if shelter.existing and overlay.nearest(index, [shelter.points], within_m)[0] < 0:
            yield f"inputs: shelter {shelter.id} is marked as existing, but none stands there"


def _check_decided(files: Files, config: Config, overlay: Overlay) -> Iterator[str]:
    """Each drawn line has a decided trench near all its points, and each built trench a line near all of its own."""
    lines = read_decisions(config, Quiet()).lines
    within_m = 1.02 * config.design.match_m + _ON_A_ROAD_M
    decided = shapely.STRtree([overlay.line(trench.points) for trench in files.trenches if trench.status != "new"])
    for line in lines:
        if (overlay.nearest(decided, line.lonlat.tolist(), 2 * within_m) < 0).any():
            yield f"inputs: no trench follows {line.label}"
    built = shapely.STRtree([overlay.line(line.lonlat.tolist()) for line in lines if line.status == Status.BUILT])
    for trench in files.trenches:
        # A segment that starts near the line may end a whole site's spacing from it.
        if (
            trench.status == "built"
            and (overlay.nearest(built, trench.points, within_m + config.design.site_spacing_m) < 0).any()
        ):
            yield f"inputs: trench {trench.id} is marked as built, but design.built has no line there"


def _check_avoided(files: Files, config: Config, overlay: Overlay) -> Iterator[str]:
    assert config.roads.avoid
    avoided = overlay.interior(read_polygons(config.roads.avoid).shapes, _AT_AN_EDGE_M)
    for trench in files.trenches:
        if trench.kind != "lease" and trench.status == "new" and avoided.intersects(overlay.line(trench.points)):
            yield f"inputs: trench {trench.id} enters roads.avoid"


def _check_water(files: Files, config: Config, overlay: Overlay) -> Iterator[str]:
    assert config.roads.water
    water = overlay.interior(read_polygons(config.roads.water).shapes, _AT_AN_EDGE_M)
    for trench in files.trenches:
        if trench.kind in ("drop", "gap") and water.intersects(overlay.line(trench.points)):
            yield f"inputs: trench {trench.id} crosses roads.water, but its kind is {trench.kind}"
    for shelter in files.shelters:
        is_chosen = not (shelter.existing or shelter.kept or shelter.community)
        if is_chosen and shapely.contains_xy(water, *overlay.flat(np.array([shelter.points[:2]]))[0]):
            yield f"inputs: shelter {shelter.id} stands in roads.water"
