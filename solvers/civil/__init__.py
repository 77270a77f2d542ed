"""Trenches and shelters: the network design with resource regeneration problem (NDwRRP, thesis chapter 5)."""

from .problem import CivilProblem, Layout
from .solve import CivilResult, solve_civil

__all__ = ["CivilProblem", "CivilResult", "Layout", "solve_civil"]
