"""Chosen core nodes, their paths, and where those share a physical link."""

from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from ...solvers.cores import CorePlacement, CoreProblem
from .network import ExistingNetwork
from .output import save_answer

_DECIMALS = 9
_MEASURES = {"dist": "Longest link", "path": "Longest path"}


@dataclass(frozen=True)
class PairPaths:
    """The two paths of a pair of edge nodes. The primary is the shorter."""

    primary: list[str]
    backup: list[str]
    primary_km: list[float]  # of each hop
    backup_km: list[float]
    shared_links: list[tuple[str, str]]  # physical links under both, whose failure would cut the pair off
    physical: tuple[list[int], list[int]] = field(repr=False)  # the numbers of the links under each

    @property
    def label(self) -> str:
        return f"{self.primary[0]} to {self.primary[-1]}"


@dataclass(frozen=True)
class Cores:
    """`objective` is the longest link or the longest path, as `minimised` says. No cores beat `lower_bound`."""

    cores: list[str]
    objective: float
    lower_bound: float
    optimal: bool
    paths: list[PairPaths] = field(repr=False)
    edge_nodes: list[str] = field(repr=False)
    minimised: str
    hops: int
    network: ExistingNetwork = field(repr=False, compare=False)

    def summary(self) -> dict[str, Any]:
        """What `--json` prints."""
        ends = [{"from": it.primary[0], "to": it.primary[-1]} for it in self.paths]
        return {
            "cores": self.cores,
            "objective": self.objective,
            "lower_bound": self.lower_bound,
            "optimal": self.optimal,
            "paths": [
                pair | {key: getattr(it, key) for key in ("primary", "backup", "primary_km", "backup_km")}
                for pair, it in zip(ends, self.paths, strict=True)
            ],
            "shared_links": [
                pair | {"links": [list(link) for link in it.shared_links]}
                for pair, it in zip(ends, self.paths, strict=True)
                if it.shared_links
            ],
        }

    def facts(self) -> list[tuple[str, str]]:
        """The headline figures, in words."""
        sharing = sum(bool(it.shared_links) for it in self.paths)
        facts = [
            (_MEASURES[self.minimised], _km(self.objective)),
            ("Lower bound", _km(self.lower_bound) + (", so this is proven optimal" if self.optimal else "")),
            ("Hop limit", str(self.hops)),
        ]
        if len(self.network.topology.ends):
            facts.append(("Pairs whose paths share a physical link", f"{sharing:,} of {len(self.paths):,}"))
        return facts

    def save(self, directory: str | Path) -> Path:
        """Write the summary and, where the nodes have coordinates, GeoJSON and a map."""
        roles = {"Core node": self.cores, "Edge node": self.edge_nodes}
        return save_answer(
            directory,
            self.network,
            title="Core nodes",
            roles={role: [self.network.find(name) for name in names] for role, names in roles.items()},
            facts=self.facts(),
            answer=self.summary(),
            paths=[
                (f"{it.label}, {kind}", links)
                for it in self.paths
                for kind, links in zip(("primary", "backup"), it.physical, strict=True)
            ],
        )


def named_cores(network: ExistingNetwork, problem: CoreProblem, placement: CorePlacement) -> Cores:
    topology = network.topology

    def named(nodes: list[int]) -> list[str]:
        return [network.names[node] for node in nodes]

    @cache
    def under(tail: int, head: int) -> list[int]:
        if tail > head:  # where shortest paths tie, both directions take the same one
            return under(head, tail)[::-1]
        return topology.path(tail, head)[1] if topology.distance[tail, head] < float("inf") else []

    def pair_paths(paths: list[list[int]]) -> PairPaths:
        first, second = ([link for hop in pairwise(path) for link in under(*hop)] for path in paths)
        km = [[round(float(problem.distance[hop]), _DECIMALS) for hop in pairwise(path)] for path in paths]
        shared = [topology.ends[link] for link in dict.fromkeys(first) if link in second]
        names = [(network.names[u], network.names[v]) for u, v in shared]
        return PairPaths(named(paths[0]), named(paths[1]), km[0], km[1], names, (first, second))

    objective, bound = round(placement.objective, _DECIMALS), round(placement.lower_bound, _DECIMALS)
    paths, edge_nodes = [pair_paths(it) for it in placement.paths], named(problem.edge_nodes)
    return Cores(
        named(placement.cores),
        objective,
        bound,
        placement.optimal,
        paths,
        edge_nodes,
        problem.objective,
        problem.hops,
        network,
    )


def _km(length: float) -> str:
    return f"{length:,.3f}".rstrip("0").rstrip(".") + " km"
