"""Reaches separate pieces of road through a community that is within a drop of both sides."""

import numpy as np

from ...solvers.common.kernel import Floats
from ..config import Config
from ..model.kinds import Kind, traits_of
from ..model.roads import Roads
from ..model.segments import Feet, Segments
from ..support.report import Report
from .drops import ON_THE_ROAD_M, nearest_clear_feet


def bridge_pieces(
    roads: Roads, served: Segments, lonlat: Floats, names: list[str], config: Config, report: Report
) -> Segments:
    """Adds to the `served` roads each piece that some community needs and that another can lead to."""
    longest_m = min(1000 * config.communities.max_drop_km, config.design.reach_m)
    piece = roads.segments.piece[roads.segments.ends[:, 0]]
    joined = set(roads.segments.piece[served.ends[:1, 0]].tolist())

    def drops_to(segments: Segments) -> Floats:
        metres = nearest_clear_feet(segments, lonlat, roads.areas, longest_m).metres
        return np.where(metres <= longest_m, metres, np.inf)

    while (stranded := np.isinf(inwards := drops_to(served))).any():
        wanted = set(piece[roads.segments.nearest(lonlat[stranded]).segment].tolist()) - joined
        both = {it: inwards + drops_to(roads.segments.only(piece == it)) for it in sorted(wanted)}
        best = min(both, key=lambda it: both[it].min(), default=None)
        if best is None or both[best].min() == np.inf:
            break
        town, other = int(both[best].argmin()), roads.segments.only(piece == best)
        gap_m = served.nearest(other.lonlat[np.unique(other.ends)]).metres.min()
        report.warn(
            f"{other.length_m.sum() / 1000:,.0f} km of separate road is reached by a second drop from {names[town]}. "
            f"It ends {gap_m:,.0f} m from the other roads; a roads.join_gaps_m above that would join it there."
        )
        served = _bridged(roads, served, other, lonlat[[town]], longest_m, config.costs.trench_per_m)
        joined.add(best)
    return served


def _bridged(roads: Roads, served: Segments, other: Segments, town: Floats, longest_m: float, price: float) -> Segments:
    near, far = (nearest_clear_feet(it, town, roads.areas, longest_m) for it in (served, other))
    feet = Feet(*(np.concatenate(pair) for pair in zip(vars(near).values(), vars(far).values(), strict=True)))
    feet.segment[1] += len(served.ends)
    segments, ends = served.with_segments(other.ends, other.traits).with_feet(feet)
    drops = ends[None]  # a town that is on one of the roads drops from there to the other
    if feet.metres.min() > ON_THE_ROAD_M:
        segments, tip = segments.with_vertices(town)
        drops = np.column_stack((ends, tip.repeat(2)))
    return segments.with_segments(drops, traits_of(Kind.DROP, np.full(len(drops), price)))
