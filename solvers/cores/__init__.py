"""Cores that give each pair of edge nodes two short disjoint paths: the core node location problem (CNLP)."""

from .problem import CorePlacement, CoreProblem
from .solve import METHODS, solve_cores

__all__ = ["METHODS", "CorePlacement", "CoreProblem", "solve_cores"]
