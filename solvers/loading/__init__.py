"""Technologies, equipment and cables: the network loading and technology selection problem (NLTSP, chapter 6)."""

from .catalogue import Catalogue
from .links import LinkGraph, link_graph
from .problem import Loading, LoadingProblem
from .trenches import Demand, Leg, Trenches

__all__ = ["Catalogue", "Demand", "Leg", "LinkGraph", "Loading", "LoadingProblem", "Trenches", "link_graph"]
