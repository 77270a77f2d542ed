"""A fibre network that exists already, as it was read."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...solvers.common.kernel import Floats
from ...solvers.common.topology import Topology
from .lines import Lines


@dataclass(frozen=True)
class ExistingNetwork:
    """Named nodes, and links in kilometres. Either every node has a longitude and latitude, or none has."""

    source: str
    names: list[str]
    topology: Topology
    lonlat: Floats | None = None
    shapes: np.ndarray | None = None  # a LineString for each link, wherever there is `lonlat`
    aliases: dict[str, int] = field(default_factory=dict)  # ids by which nodes may be named too
    attribution: str = ""

    @cached_property
    def node_called(self) -> dict[str, int]:
        """Map each name and alias to its node."""
        return self.aliases | {name: node for node, name in enumerate(self.names)}

    @property
    def link_count(self) -> int:
        return len(self.topology.ends)

    def names_of(self, nodes: list[int]) -> list[str]:
        return [self.names[node] for node in nodes]

    def nodes_of(self, names: list[str]) -> list[int]:
        return [self.node_called[name] for name in names]


@dataclass(frozen=True)
class DrawnNetwork:
    """A network from a GIS layer, whose lines have yet to be joined at nodes."""

    source: str
    lines: Lines
    km_per_m: Floats  # by feature: its stated length, spread evenly over the metres that are drawn
    start_names: list[str]  # by feature, and "" where it has none
    end_names: list[str]
