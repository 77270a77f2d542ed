"""Chooses and runs a design method."""

from dataclasses import dataclass
from typing import Literal

from ..stop import Stop
from .problem import NetworkDesign, NetworkProblem
from .thesis import h1, h2

Method = Literal["auto", "h1", "h2"]


@dataclass(frozen=True)
class NetworkResult:
    """Distinct designs, cheapest first, and a proven bound under the cost of any design."""

    designs: list[NetworkDesign]
    lower_bound: float | None

    @property
    def best(self) -> NetworkDesign:
        return self.designs[0]


def solve_network(
    problem: NetworkProblem, method: Method = "auto", *, stop: Stop | None = None, seed: int = 0
) -> NetworkResult:
    """Raises NoSolutionError, with the pair's index, if some pair cannot be joined."""
    stop = stop or Stop()
    if not len(problem.pairs):
        return NetworkResult([problem.design_of([])], 0.0)
    designs = h2(problem, stop) if method == "h2" else h1(problem, stop, seed)
    return NetworkResult(sorted(designs, key=lambda design: design.cost), None)
