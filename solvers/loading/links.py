"""Turns a civil design and its demands into a loading problem over links (thesis section 6.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..common.graph import row_starts
from ..common.kernel import Floats, Ints
from .catalogue import Catalogue
from .options import Links
from .problem import KBPS_PER_GBPS, LoadingProblem
from .ways import Ways


@dataclass(frozen=True)
class Trenches:
    ends: Ints
    length: Floats
    strand_limit: Ints  # -1 where cables are laid
    site_cost: Floats  # by node: 0 where a shelter stands, its price where one may be added, else infinite
    reach: float


@dataclass(frozen=True)
class Demand:
    """Traffic from the first waypoint to the last, regenerated at each one between."""

    waypoints: tuple[int, ...]
    gbps: float
    backbone_legs: frozenset[int] = frozenset()  # leg i starts at waypoint i


@dataclass(frozen=True)
class LinkGraph:
    problem: LoadingProblem
    trenches: list[list[int]]  # by link, in travel order


def link_graph(
    trenches: Trenches,
    demands: Sequence[Demand],
    catalogue: Catalogue,
    max_delay: float,
    *,
    shared_cables: bool = True,
    fewest_hops: bool = False,
) -> LinkGraph:
    """Each demand takes its shortest feasible walk, and may be regenerated at any site on it."""
    penalty = 1e3 * trenches.length.sum() if fewest_hops else 0.0
    links = Links(Ways(trenches.ends, trenches.length, trenches.site_cost, trenches.reach, penalty), trenches.site_cost)
    ways = [links.way(demand.waypoints, demand.backbone_legs, index) for index, demand in enumerate(demands)]
    options = np.concatenate([np.zeros((0, 5), np.int64), *(way.options for way in ways)])
    link_ends = np.array(links.ends, np.int64).reshape(-1, 2)
    sections, section_length, section_limit = _sections(trenches, links.trenches, shared_cables)

    allows = np.ones((len(options), len(catalogue.backbone)), bool)
    allows[~np.isfinite(trenches.site_cost[link_ends[options[:, 0]]]).all(axis=1), 1:] = False
    allows[options[:, 4] == 1] &= catalogue.backbone
    kbps = _whole_kbps(np.array([demand.gbps for demand in demands]))
    kbps_per_strand = _whole_kbps(catalogue.gbps_per_strand)
    # A hop passes a trench at most once, so no section can need more strands than this.
    most_hops = np.array([len(way.stops) - 1 for way in ways], np.int64)
    problem = LoadingProblem(
        kbps_per_strand=kbps_per_strand,
        equipment_cost=catalogue.equipment_cost,
        equipment_delay=catalogue.equipment_delay,
        cable_strands=catalogue.cable_strands,
        cable_cost=catalogue.cable_cost,
        price=catalogue.prices(int(most_hops @ (kbps // kbps_per_strand.min() + 1))),
        max_delay=float(max_delay),
        site_cost=trenches.site_cost,
        site_stands=trenches.site_cost == 0,
        link_ends=link_ends,
        first_section=row_starts([len(row) for row in sections]),
        sections=np.array([section for row in sections for section in row], np.int64),
        section_length=section_length,
        section_limit=section_limit,
        kbps=kbps,
        first_stop=row_starts([len(way.stops) for way in ways]),
        stop_site=np.array([site for way in ways for site in way.stops], np.int64),
        first_option=row_starts([len(way.options) for way in ways]),
        option_link=options[:, 0].copy(),
        option_stops=options[:, 1:3].copy(),
        option_allows=allows,
        option_is_plain=options[:, 3] == 1,
    )
    return LinkGraph(problem, links.trenches)


def _whole_kbps(gbps: Floats) -> Ints:
    return np.maximum(1, np.rint(gbps * KBPS_PER_GBPS)).astype(np.int64)


def _sections(trenches: Trenches, paths: list[list[int]], shared: bool) -> tuple[list[list[int]], Floats, Ints]:
    """A section is a trench, or else all that is dug of one link. A leased trench is always a section."""
    if shared:
        return paths, trenches.length, trenches.strand_limit
    leased, count = trenches.strand_limit >= 0, len(trenches.length)
    rows = [[count + link, *(trench for trench in path if leased[trench])] for link, path in enumerate(paths)]
    dug = [trenches.length[path] @ ~leased[path] for path in paths]
    return rows, np.append(trenches.length, dug), np.append(trenches.strand_limit, np.full(len(paths), -1))
