"""The data of the whole problem, and the links that it allows."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..common.errors import TooLargeError
from ..common.graph import build_graph
from ..common.kernel import Floats
from ..common.topology import ROUNDING
from ..common.way import Way
from ..loading import Catalogue, Trenches

_MOST_CHOICES = 60_000  # links times demands


class Traffic(NamedTuple):
    origin: int
    destinations: frozenset[int]  # of which any will do
    gbps: float


@dataclass(frozen=True)
class JointProblem:
    """Any of the trenches may be dug, at its cost."""

    trenches: Trenches
    trench_cost: Floats
    traffic: list[Traffic]
    catalogue: Catalogue
    max_delay: float
    shared_cables: bool


def all_links(problem: JointProblem) -> list[Way]:
    """List every path within the reach that repeats no node. Raises TooLargeError if the model would be too large."""
    links = []
    for link in _paths(problem.trenches):
        links.append(link)
        if len(links) * len(problem.traffic) > _MOST_CHOICES:
            raise TooLargeError(f"The links times the demands come to over {_MOST_CHOICES:,}.")
    return links


def _paths(trenches: Trenches) -> Iterator[Way]:
    graph = build_graph(len(trenches.site_cost), trenches.ends)
    waiting = [(Way((node,), ()), 0.0) for node in range(len(trenches.site_cost))]
    while waiting:
        way, run = waiting.pop()
        for arc in range(graph.first[way.nodes[-1]], graph.first[way.nodes[-1] + 1]):
            head = int(graph.head[arc])
            edge = int(graph.edge[arc])
            if head not in way.nodes and run + trenches.length[edge] <= trenches.reach * ROUNDING:
                longer = Way((*way.nodes, head), (*way.edges, edge))
                waiting.append((longer, run + trenches.length[edge]))
                yield longer
