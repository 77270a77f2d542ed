"""Names the stretches of a network as people would say them."""

from collections import Counter, defaultdict
from typing import NamedTuple

import networkx as nx
import numpy as np
import shapely
from scipy.spatial import KDTree

from ...solvers.common.kernel import Floats
from ..model.finished import Finished
from ..support.geodesy import in_space
from .places import Place, by_place, place_of

_IN_TOWN_M = 5000  # a junction this near a community goes by its name alone


class Nearest(NamedTuple):
    name: str
    metres: float


def nearest_communities(design: Finished, lonlat: Floats) -> list[Nearest]:
    """Find the community that is nearest to each point."""
    towns = design.communities[design.communities.geometry.notna()]
    metres, rows = KDTree(in_space(shapely.get_coordinates(towns.geometry.to_numpy()))).query(in_space(lonlat))
    return [Nearest(*pair) for pair in zip(towns["name"].to_numpy()[rows], np.ravel(metres).tolist(), strict=True)]


def section_names(design: Finished) -> dict[str, str]:
    """Name each trench's section, by the trench's id. A section runs from one community or junction to the next."""
    lines = design.trenches.geometry.to_numpy()
    tips = np.stack([shapely.get_coordinates(shapely.get_point(lines, end)) for end in (0, -1)], axis=1)
    ends = {name: [*map(place_of, pair)] for name, pair in zip(design.trenches["id"], tips.tolist(), strict=True)}
    trenches_at = defaultdict(list)
    for trench, pair in ends.items():
        for place in pair:
            trenches_at[place].append(trench)
    if not ends:
        return {}
    towns_at = by_place(design.communities.query("medium == 'fibre'"), [*trenches_at])
    passed = {place for place, trenches in trenches_at.items() if len(trenches) == 2 and place not in towns_at}
    following = nx.from_edgelist(tuple(trenches_at[place]) for place in passed)
    following.add_nodes_from(ends)
    nearest = dict(zip(trenches_at, nearest_communities(design, np.array([*trenches_at])), strict=True))
    names = {}
    uses = Counter[str]()
    for section in sorted(nx.connected_components(following), key=lambda own: min(ends[trench] for trench in own)):
        places = sorted(place for trench in section for place in ends[trench])
        stops = [place for place in places if place not in passed] or places
        name = _name([stops[0], stops[-1]], nearest, any(len(trenches_at[place]) == 1 for place in stops))
        uses[name] += 1
        names |= dict.fromkeys(section, name if uses[name] == 1 else f"{name} ({uses[name]})")
    return names


def _name(stops: list[Place], nearest: dict[Place, Nearest], is_dead_end: bool) -> str:
    first, last = (nearest[place] for place in stops)
    if first.name == last.name:
        return f"{first.name} spur" if is_dead_end else f"Near {first.name}"
    return " \u2013 ".join(end.name + " junction" * (end.metres > _IN_TOWN_M) for end in (first, last))
