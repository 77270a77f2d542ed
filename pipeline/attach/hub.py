"""Chooses the hub, and the piece of road that serves it."""

import numpy as np

from ...solvers.common.kernel import Flags, Floats
from ..ingest.names import NameIndex
from ..model.communities import Communities
from ..model.segments import Segments
from ..support.errors import InputError
from ..support.geodesy import centre_of, flatten
from ..support.report import Report

_RIVAL_PIECES = 8


def choose_hub(communities: Communities, name: str | None, near_road: Flags, report: Report) -> int:
    if name is not None:
        try:
            hub = NameIndex(communities).find(name)
        except LookupError as error:
            raise InputError(f"communities.hub, in {communities.source}: {error}") from None
        if np.isnan(communities.lonlat[hub, 0]):
            raise InputError(
                f"{communities.source}: the hub, {communities.label(hub)}, has no coordinates. Add them, or "
                "choose another with --hub."
            )
        if not near_road[hub]:
            raise InputError(
                f"{communities.source}: the hub, {communities.label(hub)}, is not within communities.max_drop_km "
                "of any road, or is outside roads.clip. Correct its coordinates or those settings, "
                "or choose another with --hub."
            )
        return hub
    candidates = np.flatnonzero(near_road)
    population = np.nan_to_num(communities.population[candidates])
    if population.any():
        hub, why = candidates[population.argmax()], "most populous"
    else:
        xy = flatten(communities.lonlat[candidates], centre_of(communities.lonlat[candidates]))
        hub, why = candidates[np.hypot(*(xy - xy.mean(axis=0)).T).argmin()], "most central"
    report.note(f"The hub is {communities.names[hub]}, the {why} community near a road")
    return int(hub)


def roads_of_hub(roads: Segments, hub: Floats, everyone: Floats, max_drop_m: float) -> Segments:
    """Of the pieces that the hub can reach, the one that serves the most communities with the least digging.

    The hub's nearest road may be a stray fragment, so the longest pieces are tried too.
    """
    piece = roads.piece[roads.ends[:, 0]]
    lengths = np.bincount(piece, roads.length_m)
    if (piece == piece[0]).all():
        return roads
    in_reach = np.unique(piece[roads.near(hub[None], max_drop_m)[1].segment])
    rivals = np.union1d(in_reach[lengths[in_reach].argsort()[-_RIVAL_PIECES:]], piece[roads.nearest(hub[None]).segment])

    def service(candidate: Segments) -> tuple[int, float]:
        drops = candidate.nearest(everyone).metres
        return int((drops <= max_drop_m).sum()), -drops[drops <= max_drop_m].sum()

    return max((roads.only(piece == rival) for rival in rivals), key=service)
