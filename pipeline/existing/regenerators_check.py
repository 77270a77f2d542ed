"""Verifies a placement of regenerators with code that the solvers do not share."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from ...solvers.common.kernel import Flags
from ...solvers.regenerators.result import Placement
from .question import Question

_SLACK = 1 + 1e-9


def faults_of(question: Question, placement: Placement) -> Iterator[str]:
    """Describe each way in which a placement fails to answer the question."""
    sites = placement.sites.tolist()
    if question.candidates is not None and not set(sites) <= set(question.candidates):
        yield "a site is not a candidate"
    if not 0 <= placement.lower_bound <= len(set(sites)) == len(sites):
        yield "the bound is above the number of sites, or a site is repeated"
    if question.routes is None and question.requests is None:
        yield from _terminal_faults(question, sites)
        return
    stops = placement.stops or []
    uses = Counter(site for regenerated in stops for site in regenerated)
    if not set(uses) <= set(sites) or max(uses.values(), default=0) > (question.site_limit or np.inf):
        yield "a signal is regenerated where there is no site, or a site is over its limit"
    yield from _route_faults(question, stops) if question.routes is not None else _request_faults(question, stops)


def _within_reach(question: Question) -> Flags:
    """Flag each two nodes that a signal joins without regeneration."""
    lengths = question.link_lengths()
    node_count = question.topology.node_count
    tails, heads = np.array(list(lengths), np.int32).T
    graph = csr_array((list(lengths.values()), (tails, heads)), (node_count, node_count))
    return dijkstra(graph, limit=question.reach * _SLACK) < np.inf


def _terminal_faults(question: Question, sites: list[int]) -> Iterator[str]:
    within = _within_reach(question)
    terminals = np.arange(len(within)) if question.terminals is None else np.array(question.terminals, int)
    joined = within[np.ix_(terminals, terminals)]
    if sites:
        cluster_count, cluster_of = connected_components(within[np.ix_(sites, sites)])
        for cluster in range(cluster_count):
            members = np.array(sites)[cluster_of == cluster]
            served = np.flatnonzero(within[np.ix_(terminals, members)].any(axis=1))
            joined[np.ix_(served, served)] = True
    if not joined.all():
        yield f"{int((~joined).sum()) // 2} pairs cannot communicate"


def _route_faults(question: Question, stops: list[list[int]]) -> Iterator[str]:
    lengths = question.link_lengths()
    for number, (route, regenerated) in enumerate(zip(question.routes or (), stops, strict=True), 1):
        run = 0.0
        for tail, head in pairwise(route):
            if tail in regenerated:
                run = 0.0
            run += lengths[tail, head]
            if run > question.reach * _SLACK:
                yield f"route {number} runs beyond the reach"
                break


def _request_faults(question: Question, stops: list[list[int]]) -> Iterator[str]:
    within = _within_reach(question)
    for number, ((origin, destination), regenerated) in enumerate(zip(question.requests or (), stops, strict=True), 1):
        if not all(within[hop] for hop in pairwise([origin, *regenerated, destination])):
            yield f"request {number} runs beyond the reach"
