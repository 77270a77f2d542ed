"""Separators: sets of candidates without which some pair cannot communicate. Each must hold a site."""

from ...common.kernel import Flags, Ints, inner_kernel, kernel
from .bits import add, assign, clear, first_outside, has, intersect, subtract, unite
from .problem import Bits, Problem
from .service import Clusters, find_clusters, hear, spread


def rings(problem: Problem, terminal: int) -> tuple[list[Flags], int]:
    """The candidates one, two and more hops from a terminal, up to its furthest partner; and that partner."""
    heard, unseen = problem.within[terminal].copy(), problem.candidates.copy()
    unseen[terminal] = False
    found, furthest = [], terminal
    while (waiting := problem.needs[terminal] & ~heard).any():
        furthest = int(waiting.argmax())
        found.append(ring := heard & unseen)
        unseen &= ~ring
        heard |= problem.within[ring].any(axis=0)
    return found, furthest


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
    count, settled, beyond, done = 0, sites.copy(), sites.copy(), sites.copy()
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
