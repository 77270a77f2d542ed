"""Goes on from a tree to a layout with second routes, or with limits on its routes' lengths."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ...solvers.civil import CivilProblem
from ...solvers.common.kernel import Floats, Ints
from ...solvers.common.stop import Stop
from ...solvers.rings.search import RingProblem, search_rings
from ..config import Config
from ..model.attached import Attached
from ..model.routes import Scheme
from .wayfinder import Wayfinder

_SURCHARGE = 3  # on an edge that runs beside one that is built, and so would make no real ring
_EFFORTS = (0.7, 0.3, 0.3)  # of the searches; the later ones follow only if ways had to be moved apart
_WORTH_M = 500  # of trench, for each metre that two routes share


def needs_more_than_a_tree(attached: Attached, config: Config) -> bool:
    """Tell whether some community must be protected, or some route kept short."""
    return bool(
        config.design.max_detour or (attached.demands.protected & attached.is_attached & ~attached.is_hub).any()
    )


class Resilient:
    def __init__(self, attached: Attached, problem: CivilProblem, config: Config) -> None:
        self._attached = attached
        self._problem = problem
        self._seed = config.design.seed
        self.wayfinder = Wayfinder(attached, problem, config)

    def cheapest(self, tree: Ints, stop: Stop) -> Scheme:
        """Find cheap edges and ways that give the protection that is required, and keep the limits."""
        scheme = self.mended(tree)
        if not self.wayfinder.ends:
            return scheme
        best = scheme
        for number, effort in enumerate(_EFFORTS):
            start = scheme.layout.edges
            share = effort / sum(_EFFORTS[number:]) if self.wayfinder.nearness else 1
            edges = search_rings(
                self._rings(start, None), start, stop.portion(0.85 * share), self._seed + number, effort=effort
            )
            scheme = self.mended(edges)
            best = min(best, scheme, key=self._demerit)
            if not self.wayfinder.diverse.has_rerouted:
                break
        return best

    def mended(self, edges: Ints) -> Scheme:
        """Route the demands within some edges, with no search but for what each lacks."""
        return self.wayfinder.scheme(self.wayfinder.ways(edges))

    def safest(self, start: Ints, weight: Floats, allowance: float, stop: Stop, effort: float) -> Scheme:
        """Find the edges with the least risk that cost at most the allowance. `weight` is by community."""
        edges = search_rings(self._rings(start, weight), start, stop, self._seed, allowance, effort)
        return self.wayfinder.scheme(self.wayfinder.ways(edges, has_options=True))

    def _demerit(self, scheme: Scheme) -> float:
        problem = self._problem
        shared_m = sum(self.wayfinder.diverse.exposure_m(ways) for ways in scheme.ways.values() if len(ways) > 1)
        return scheme.layout.cost + _WORTH_M * shared_m * problem.edge_cost.sum() / problem.length.sum()

    def _rings(self, start: Ints, weight: Floats | None) -> RingProblem:
        """State the problem as seen from one root. Between given pairs, that only approximates the limits."""
        attached = self._attached
        finder = self.wayfinder
        node = attached.joined_node[attached.node]
        protected = [town for ends in finder.ends if finder.is_protected(ends) for town in ends]
        root = Counter(protected or [town for ends in finder.ends for town in ends[::-1]]).most_common(1)[0][0]
        root_node = int(node[root if attached.demands.are_given else attached.hubs[0]])
        longest = np.full(self._problem.node_count, np.inf)
        for ends, metres in finder.longest_m.items():
            if root_node in node[list(ends)]:
                np.minimum.at(longest, node[list(ends)], metres)
        towns = np.flatnonzero(attached.is_attached)
        at_node = np.bincount(node[towns], np.zeros(len(towns)) if weight is None else weight[towns], len(longest))
        is_protected = np.isin(np.arange(len(longest)), node[protected])
        wants_rings = bool(protected) or weight is not None
        base = self._surcharged(start) if wants_rings else self._problem
        return RingProblem(base, root_node, is_protected, longest, at_node.astype(np.float64), finder.nearness is None)

    def _surcharged(self, built: Ints) -> CivilProblem:
        if self.wayfinder.nearness is None:
            return self._problem
        near = self.wayfinder.nearness.beside(built, built[:0])
        length = self._attached.graph.length_m
        # An edge that merely leaves the built ones is near them for about two separations.
        beside_m = np.bincount(near.other, near.metres, len(length)) - 2 * self.wayfinder.nearness.separation_m
        share = (beside_m / np.maximum(length, 1)).clip(0, 1)
        share[built] = 0
        return replace(self._problem, edge_cost=self._problem.edge_cost * (1 + _SURCHARGE * share))
