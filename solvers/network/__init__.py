"""Trenches and shelters: the network design with resource regeneration problem (NDwRRP, thesis chapter 5)."""

from .problem import NetworkDesign, NetworkProblem
from .solve import NetworkResult, solve_network

__all__ = ["NetworkDesign", "NetworkProblem", "NetworkResult", "solve_network"]
