"""Bundles the hops of a design's routes into the links that they share."""

from collections import Counter, defaultdict
from typing import Any, NamedTuple

import shapely

from ...solvers.loading.problem import KBPS_PER_GBPS
from ..config.catalogue import Technology
from ..config.reach import two_way_names
from ..model.finished import Finished
from .figures.usage import hops_of
from .layers.routes import Lit
from .places import by_place, place_of


class LitLink(NamedTuple):
    hop: dict[str, Any]  # one of those that take it
    technology: Technology
    lit: Lit
    gbps: float
    origins: list[str]  # the communities whose routes take it


def links_of(design: Finished) -> list[LitLink]:
    """List the links over fibre. A stop is known by its place, since a shelter and its community have two ids."""
    lines = (shapely.get_coordinates(line)[[0, -1]].tolist() for line in design.trenches.geometry)
    ends = [place_of(end) for line in lines for end in line]
    sites = (design.shelters, design.communities[design.communities.geometry.notna()])
    place = {row["id"]: at for layer in sites for at, rows in by_place(layer, ends).items() for row in rows}
    named = {technology.name: technology for technology in design.config.technologies}
    two_way = two_way_names(design.config)
    kbps = Counter()
    sample = {}
    origins = defaultdict(dict)
    for route in design.routes:
        for hop in (hop for hop in hops_of(route) if hop["trenches"]):
            start, end = place[hop["from"]], place[hop["to"]]
            order = -1 if hop["technology"] in two_way and end < start else 1
            way = tuple(hop["trenches"][::order]), tuple(hop.get("amplifiers", ())[::order])
            link = (start, end)[::order], way, hop["technology"]
            kbps[link] += round(route["gbps"] * KBPS_PER_GBPS)
            sample.setdefault(link, hop)
            origins[link][route["from"]] = None
    return [
        LitLink(hop, named[link[-1]], Lit.of(kbps[link], named[link[-1]]), kbps[link] / KBPS_PER_GBPS, [*origins[link]])
        for link, hop in sample.items()
    ]
