"""A civil design as the loading solver sees it."""

from dataclasses import dataclass, replace

import numpy as np

from ...solvers.common.chains import Chains
from ...solvers.common.kernel import Ints
from ...solvers.loading import Demand, Trenches
from ..model.graph import stretches
from ..model.segments import Segments
from .traffic import Traffic


@dataclass(frozen=True)
class Plant:
    segments: Segments
    stretches: Chains
    vertices: Ints  # by node of `trenches`
    trenches: Trenches
    demands: list[Demand]


def plant_of(segments: Segments, shelters: Ints, keep: Ints, traffic: list[Traffic], reach_m: float) -> Plant:
    """Its nodes are the shelters, waypoints and branches, and the vertices in `keep`."""
    waypoints = np.array([vertex for it in traffic for vertex in it.demand.waypoints], np.int64)
    keep = np.unique(np.concatenate((shelters, keep, waypoints)))
    chains = stretches(segments, keep)
    vertices = np.union1d(keep, chains.ends)
    trenches = Trenches(
        ends=np.searchsorted(vertices, chains.ends),
        length=chains.total(segments.length_m),
        strand_limit=segments.traits["strand_limit"][chains.edges[chains.first[:-1]]],
        site_cost=np.where(np.isin(vertices, shelters), 0, np.inf),
        reach=reach_m,
    )
    node = {vertex: index for index, vertex in enumerate(vertices.tolist())}
    demands = [replace(it.demand, waypoints=tuple(node[at] for at in it.demand.waypoints)) for it in traffic]
    return Plant(segments, chains, vertices, trenches, demands)
