"""Settles which communities are hubs."""

from dataclasses import fields, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...solvers.common.kernel import Flags, Ints
from ..config import Config
from ..ingest.edited_communities import demoted_rows
from ..ingest.names import NameIndex
from ..model.communities import Communities, Sites
from ..model.edits import Edit
from ..model.inputs import CommunityInputs
from ..model.roads import Roads
from ..support.errors import InputError, counted, some_of
from ..support.geodesy import centre_of, flatten, metres_between, unwrapped
from ..support.report import Report

_SAME_PLACE_M = 2.1


class Hubs(NamedTuple):
    communities: Ints  # the first is the one that the summary names
    guess: str  # why the only one was chosen, if nothing named any


def with_standing_hubs(
    inputs: CommunityInputs, roads: Roads, config: Config, report: Report
) -> tuple[Communities, Ints]:
    """Add the points of existing.hubs to the communities, and list them. One at a community is that community."""
    communities = inputs.communities
    if not inputs.hubs:
        return communities, np.zeros(0, np.int64)
    points = _within_region(inputs.hubs, communities, roads, 1000 * config.communities.max_drop_km, report)
    standing = []
    added = []
    for point in points.tolist():
        metres = metres_between(
            np.broadcast_to(inputs.hubs.lonlat[point], communities.lonlat.shape), communities.lonlat
        )
        if (metres <= _SAME_PLACE_M).any():
            standing.append(int(np.nanargmin(metres)))
        else:
            standing.append(len(communities) + len(added))
            added.append(point)
    return _extended(communities, inputs.hubs, added), np.array(standing, np.int64)


def _within_region(hubs: Sites, communities: Communities, roads: Roads, longest_m: float, report: Report) -> Ints:
    """Keep the points that a trench could reach from a road or a community."""
    located = np.flatnonzero(np.isfinite(hubs.lonlat[:, 0]))
    lonlat = unwrapped(hubs.lonlat[located], roads.segments.centre[0])
    is_near = roads.segments.nearest(lonlat).metres <= max(longest_m, 1)
    for index in np.flatnonzero(~is_near):
        metres = metres_between(np.broadcast_to(lonlat[index], communities.lonlat.shape), communities.lonlat)
        is_near[index] = (metres <= longest_m).any()
    kept = located[is_near & ~roads.areas.outside(lonlat)]
    if not len(kept):
        raise InputError(
            f"{hubs.source}: no point of existing.hubs is within communities.max_drop_km of the roads. "
            "Check that it covers the same region, and check existing.crs."
        )
    if len(lost := np.setdiff1d(np.arange(len(hubs)), kept)):
        named = some_of(map(hubs.label, lost))
        report.warn(f"{hubs.source}: left out {counted(len(lost), 'hub')} without a position near the roads: {named}.")
    return kept


def _extended(communities: Communities, hubs: Sites, rows: list[int]) -> Communities:
    """Append some hubs, which bring their names and positions but no people and no demand."""
    more = {
        "places": [f"{hubs.places[row]} of existing.hubs" for row in rows],
        "names": [hubs.names[row] for row in rows],
        "lonlat": hubs.lonlat[rows],
        **dict.fromkeys(("population", "max_ring_km"), np.full(len(rows), np.nan)),
    }
    longer: dict[str, Any] = {}
    for field in fields(communities):
        own = getattr(communities, field.name)
        if isinstance(own, list):
            longer[field.name] = own + more.get(field.name, [""] * len(rows))
        elif isinstance(own, np.ndarray):
            longer[field.name] = np.concatenate((own, more.get(field.name, np.zeros(len(rows), own.dtype))))
        elif isinstance(own, pd.DataFrame):
            longer[field.name] = pd.concat((own, pd.DataFrame(None, rows, own.columns, object)), ignore_index=True)
    return replace(communities, **longer)


def choose_hubs(communities: Communities, standing: Ints, eligible: Flags, edits: list[Edit], config: Config) -> Hubs:
    """Take the hubs that are named, marked or standing. Without any, guess one among the `eligible`."""
    named = [_found(communities, name) for name in config.communities.hub_names]
    demoted = demoted_rows(communities, edits)
    named = [hub for hub in named if hub not in demoted]
    chosen = list(dict.fromkeys([*named, *np.flatnonzero(communities.is_hub).tolist(), *standing.tolist()]))
    for hub in chosen:
        if np.isnan(communities.lonlat[hub, 0]):
            raise InputError(
                f"{communities.source}: the hub, {communities.label(hub)}, has no coordinates. Add them, or "
                "choose another with --hub."
            )
    if chosen:
        return Hubs(np.array(chosen), "")
    candidates = np.flatnonzero(eligible)
    population = np.nan_to_num(communities.population[candidates])
    if population.any():
        return Hubs(candidates[[population.argmax()]], "most populous")
    xy = flatten(communities.lonlat[candidates], centre_of(communities.lonlat[candidates]))
    return Hubs(candidates[[np.hypot(*(xy - xy.mean(axis=0)).T).argmin()]], "most central")


def _found(communities: Communities, name: str) -> int:
    try:
        return NameIndex(communities).find(name)
    except LookupError as error:
        raise InputError(f"communities.hub, in {communities.source}: {error}") from None
