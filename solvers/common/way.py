"""A walk through a graph."""

from typing import NamedTuple


class Way(NamedTuple):
    """Edge i leads from `nodes[i]` to `nodes[i + 1]`. It may go up a spur and come back."""

    nodes: tuple[int, ...]
    edges: tuple[int, ...]

    def then(self, onward: "Way") -> "Way":
        """Go on along a way that starts where this one ends."""
        return Way(self.nodes + onward.nodes[1:], self.edges + onward.edges)
