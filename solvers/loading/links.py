"""Turns a civil design and its demands into a loading problem over links (thesis section 6.2)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..errors import NoSolutionError
from ..graph import row_starts
from ..kernel import Floats, Ints
from .catalogue import Catalogue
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


class _Option(NamedTuple):
    link: int
    start: int
    stop: int
    is_plain: bool
    is_backbone: bool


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
    links = _Links(trenches, fewest_hops)
    by_demand = [list(links.options(demand, index)) for index, demand in enumerate(demands)]
    options = np.array([option for options in by_demand for option in options], np.int64).reshape(-1, 5)
    link_ends = np.array(links.ends, np.int64).reshape(-1, 2)
    sections, section_length, section_limit = _sections(trenches, links.trenches, shared_cables)

    allows = np.ones((len(options), len(catalogue.backbone)), bool)
    allows[~np.isfinite(trenches.site_cost[link_ends[options[:, 0]]]).all(axis=1), 1:] = False
    allows[options[:, 4] == 1] &= catalogue.backbone
    kbps = _whole_kbps(np.array([demand.gbps for demand in demands]))
    kbps_per_strand = _whole_kbps(catalogue.gbps_per_strand)
    # A hop passes a trench at most once, so no section can need more strands than this.
    most_hops = np.array([row[-1].stop for row in by_demand], np.int64)
    problem = LoadingProblem(
        kbps_per_strand=kbps_per_strand,
        equipment_cost=catalogue.equipment_cost,
        equipment_delay=catalogue.equipment_delay,
        cable_strands=catalogue.cable_strands,
        cable_cost=catalogue.cable_cost,
        price=catalogue.prices(int(most_hops @ (kbps // kbps_per_strand.min() + 1))),
        max_delay=float(max_delay),
        site_cost=trenches.site_cost,
        link_ends=link_ends,
        first_section=row_starts([len(row) for row in sections]),
        sections=np.array([section for row in sections for section in row], np.int64),
        section_length=section_length,
        section_limit=section_limit,
        kbps=kbps,
        first_option=row_starts([len(row) for row in by_demand]),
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


class _Links:
    """Numbers the links as routes come to need them."""

    def __init__(self, trenches: Trenches, fewest_hops: bool) -> None:
        penalty = 1e3 * trenches.length.sum() if fewest_hops else 0.0
        self._ways = Ways(trenches.ends, trenches.length, trenches.site_cost, trenches.reach, penalty)
        self._site_cost = trenches.site_cost
        self._numbers: dict[tuple[int, int], int | None] = {}
        self.ends: list[tuple[int, int]] = []
        self.trenches: list[list[int]] = []

    def options(self, demand: Demand, index: int) -> Iterator[_Option]:
        passed = 0
        for leg, (origin, destination) in enumerate(pairwise(demand.waypoints)):
            walk = self._ways.walk(origin, destination)
            if walk is None:
                raise NoSolutionError("the trenches and shelters give this demand no route", index)
            stops = [origin, *(node for node in walk[1:-1] if self._site_cost[node] < np.inf), destination]
            last = len(stops) - 1
            standing = [0, *(stop for stop in range(1, last) if self._site_cost[stops[stop]] == 0), last]
            plain = set(pairwise(standing))
            for start in range(last):
                for stop in range(start + 1, last + 1):
                    is_plain = (start, stop) in plain
                    link = self._number(stops[start], stops[stop])
                    if link is not None and (is_plain or stops[start] != stops[stop]):
                        yield _Option(link, passed + start, passed + stop, is_plain, leg in demand.backbone_legs)
            passed += last

    def _number(self, start: int, end: int) -> int | None:
        if (start, end) not in self._numbers:
            hop = self._ways.hop(start, end)
            self._numbers[start, end] = None if hop is None else len(self.ends)
            if hop is not None:
                self.ends.append((start, end))
                self.trenches.append(hop[1])
        return self._numbers[start, end]
