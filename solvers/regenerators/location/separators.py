"""Separators: sets of candidates without which some pair cannot communicate. Each must hold a site."""

from typing import NamedTuple

from ...common.kernel import Flags, Ints, inner_kernel, kernel
from ..bits import add, assign, clear, first_outside, has, intersect, subtract, unite
from .problem import Bits, Problem
from .service import Clusters, find_clusters, hear, spread


class Bands(NamedTuple):
    separators: list[Flags]  # the candidates one, two and more hops from a terminal
    furthest: int  # the partner of that terminal at which they end


def bands(problem: Problem, terminal: int) -> Bands:
    """Find the disjoint separators that lie, one behind another, between a terminal and its furthest partner."""
    heard = problem.within[terminal].copy()
    unseen = problem.candidates.copy()
    unseen[terminal] = False
    separators = []
    furthest = terminal
    while (waiting := problem.needs[terminal] & ~heard).any():
        furthest = int(waiting.argmax())
        band = heard & unseen
        separators.append(band)
        unseen &= ~band
        heard |= problem.within[band].any(axis=0)
    return Bands(separators, furthest)


@inner_kernel
def separate(problem: Bits, clusters: Clusters, near: int, far: int, separator: Ints, beyond: Ints) -> None:
    """Find the minimal separator, closest to `near`, of a pair that these clusters leave unmet.

    `beyond` becomes all that is within reach of the far side.
    """
    unseen = clusters.unseen
    hear(problem.within, clusters, near, separator)
    assign(unseen, problem.candidates)
    subtract(unseen, separator)
    spread(problem.within, far, unseen, beyond, clusters.queue)
    intersect(separator, beyond)
    intersect(separator, problem.candidates)


@kernel
def missed_separators(problem: Bits, sites: Ints, clusters: Clusters, order: Ints, found: Ints) -> int:
    """Fill rows of `found` with separators that hold none of the sites, and return how many."""
    find_clusters(problem.within, sites, clusters)
    count = 0
    settled = sites.copy()
    beyond = sites.copy()
    done = sites.copy()
    clear(done)
    for near in order:
        if has(done, near):
            continue
        hear(problem.within, clusters, near, settled)
        for cluster in range(clusters.found[0]):  # the other terminals of a cluster would give much the same
            if has(clusters.served[cluster], near):
                unite(done, clusters.served[cluster])
        while count < len(found) and first_outside(problem.needs[near], settled) >= 0:
            far = first_outside(problem.needs[near], settled)
            separate(problem, clusters, near, far, found[count], beyond)
            unite(settled, beyond)
            add(settled, far)
            count += 1
    return count
