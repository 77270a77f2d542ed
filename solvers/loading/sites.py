"""Where another shelter might pay for itself."""

from collections import defaultdict

import numpy as np

from ..common.kernel import Ints
from .links import LinkGraph
from .trenches import Trenches

_SITES_A_SHELTER = 3


def promising_sites(trenches: Trenches, graph: LinkGraph) -> Ints:
    """For each shelter, the few nodes before it where bundling the passing strands would save most strand length."""
    problem, ends, length = graph.problem, trenches.ends.tolist(), trenches.length.tolist()
    kbps = np.repeat(problem.kbps, np.diff(problem.first_option)) * problem.option_is_plain
    traffic = np.bincount(problem.option_link, kbps, len(problem.link_ends))
    densest = problem.kbps_per_strand.max()
    capacity = np.where(problem.site_stands[problem.link_ends].all(axis=1), densest, problem.kbps_per_strand[0])
    passing: dict[int, dict[int, list[float]]] = defaultdict(dict)  # by the hop's end and node
    for link in np.flatnonzero(traffic).tolist():
        node, run = (end := int(problem.link_ends[link, 1])), 0.0
        for trench in reversed(graph.trenches[link]):
            node, run = sum(ends[trench]) - node, run + length[trench]
            totals = passing[end].setdefault(node, [run, 0.0, 0.0])
            totals[1] += np.ceil(traffic[link] / capacity[link])
            totals[2] += traffic[link]
    sites = []
    for nodes in passing.values():
        saved = {node: run * (strands - np.ceil(kbps / densest)) for node, (run, strands, kbps) in nodes.items()}
        useful = [node for node in nodes if saved[node] > 0 and not problem.site_stands[node]]
        # Neighbours save much the same, so of those that bundle about as many strands only the best is offered.
        by_size = {int(2 * np.log2(nodes[node][1])): node for node in sorted(useful, key=saved.__getitem__)}
        sites += sorted(by_size.values(), key=saved.__getitem__)[-_SITES_A_SHELTER:]
    return np.unique(np.array(sites, np.int64))
