"""What a user asks of regenerators."""

import math
from dataclasses import dataclass

from ...solvers.common.topology import Topology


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
        """Map each two linked nodes, in both orders, to the length of the shortest link between them."""
        shortest: dict[tuple[int, int], float] = {}
        for (start, end), length in zip(self.topology.ends.tolist(), self.topology.length.tolist(), strict=True):
            for step in ((start, end), (end, start)):
                shortest[step] = min(length, shortest.get(step, math.inf))
        return shortest
