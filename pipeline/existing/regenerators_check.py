"""Verifies a placement of regenerators with code that the solvers do not share."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from ...solvers.common.topology import Topology
from ...solvers.regenerators.result import Placement

_SLACK = 1 + 1e-9


@dataclass(frozen=True)
class Question:
    """What the regenerators must achieve. Without routes or requests, every two terminals must communicate."""

    topology: Topology
    reach: float
    candidates: list[int] | None = None
    terminals: list[int] | None = None
    routes: list[list[int]] | None = None
    requests: list[list[int]] | None = None
    site_limit: int | None = None

    def link_lengths(self) -> dict[tuple[int, int], float]:
        """In both directions, and of parallel links the shortest."""
        links = sorted(zip(self.topology.length.tolist(), self.topology.ends.tolist(), strict=True), reverse=True)
        return {ends: length for length, (u, v) in links for ends in ((u, v), (v, u))}


def faults_of(question: Question, placement: Placement) -> Iterator[str]:
    sites = placement.sites.tolist()
    if question.candidates is not None and not set(sites) <= set(question.candidates):
        yield "a site is not a candidate"
    if not 0 <= placement.lower_bound <= len(set(sites)) == len(sites):
        yield "the bound is above the number of sites, or a site is repeated"
    if question.routes is None and question.requests is None:
        yield from _terminal_faults(question, sites)
        return
    stops = placement.stops or []
    uses = Counter(site for each in stops for site in each)
    if not set(uses) <= set(sites) or max(uses.values(), default=0) > (question.site_limit or np.inf):
        yield "a signal is regenerated where there is no site, or a site is over its limit"
    yield from _route_faults(question, stops) if question.routes is not None else _request_faults(question, stops)


def _within(question: Question) -> np.ndarray:
    lengths, count = question.link_lengths(), question.topology.node_count
    graph = csr_array((list(lengths.values()), tuple(np.array(list(lengths), np.int32).T)), (count, count))
    return dijkstra(graph, limit=question.reach * _SLACK) < np.inf


def _terminal_faults(question: Question, sites: list[int]) -> Iterator[str]:
    within = _within(question)
    terminals = np.arange(len(within)) if question.terminals is None else np.array(question.terminals, int)
    joined = within[np.ix_(terminals, terminals)]
    count, group = connected_components(within[np.ix_(sites, sites)]) if sites else (0, np.zeros(0))
    for number in range(count):
        served = np.flatnonzero(within[np.ix_(terminals, np.array(sites)[group == number])].any(axis=1))
        joined[np.ix_(served, served)] = True
    if not joined.all():
        yield f"{int((~joined).sum()) // 2} pairs cannot communicate"


def _route_faults(question: Question, stops: list[list[int]]) -> Iterator[str]:
    lengths = question.link_lengths()
    for number, (route, regenerated) in enumerate(zip(question.routes or (), stops, strict=True), 1):
        run = 0.0
        for u, v in pairwise(route):
            run = lengths[u, v] + (0.0 if u in regenerated else run)
            if run > question.reach * _SLACK:
                yield f"route {number} runs beyond the reach"
                break


def _request_faults(question: Question, stops: list[list[int]]) -> Iterator[str]:
    within = _within(question)
    for number, ((origin, destination), regenerated) in enumerate(zip(question.requests or (), stops, strict=True), 1):
        if not all(within[hop] for hop in pairwise([origin, *regenerated, destination])):
            yield f"request {number} runs beyond the reach"
