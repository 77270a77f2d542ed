"""Technologies, equipment and cables: the network loading and technology selection problem (NLTSP, chapter 6)."""

from .catalogue import Catalogue
from .links import Demand, LinkGraph, Trenches, link_graph
from .problem import Loading, LoadingProblem
from .solve import OverloadError, solve_loading

__all__ = [
    "Catalogue",
    "Demand",
    "LinkGraph",
    "Loading",
    "LoadingProblem",
    "OverloadError",
    "Trenches",
    "link_graph",
    "solve_loading",
]
