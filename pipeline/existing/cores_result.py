"""Chosen core nodes, their paths, and where those share a physical link."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import pairwise
from pathlib import Path
from typing import Any

from ...solvers.common.topology import Topology
from ...solvers.cores import CorePlacement, CoreProblem
from ..model.networks import ExistingNetwork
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
    primary_links: list[int] = field(repr=False)  # the numbers of the physical links under it
    backup_links: list[int] = field(repr=False)

    @property
    def label(self) -> str:
        return f"{self.primary[0]} to {self.primary[-1]}"


@dataclass(frozen=True)
class Cores:
    """The chosen core nodes, and the paths of each pair of edge nodes.

    `objective` is the longest link or the longest path, as `minimised` says. No cores beat `lower_bound`.
    """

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
        """Gather what `--json` prints."""
        paths = []
        shared_links = []
        for pair in self.paths:
            ends = {"from": pair.primary[0], "to": pair.primary[-1]}
            paths.append(ends | {key: getattr(pair, key) for key in ("primary", "backup", "primary_km", "backup_km")})
            if pair.shared_links:
                shared_links.append(ends | {"links": [list(link) for link in pair.shared_links]})
        return {
            "cores": self.cores,
            "objective": self.objective,
            "lower_bound": self.lower_bound,
            "optimal": self.optimal,
            "paths": paths,
            "shared_links": shared_links,
        }

    def facts(self) -> list[tuple[str, str]]:
        """Put the headline figures into words."""
        facts = [
            (_MEASURES[self.minimised], _km(self.objective)),
            ("Lower bound", _km(self.lower_bound) + (", so this is proven optimal" if self.optimal else "")),
            ("Hop limit", str(self.hops)),
        ]
        if self.network.link_count:
            sharing = sum(bool(pair.shared_links) for pair in self.paths)
            facts.append(("Pairs whose paths share a physical link", f"{sharing:,} of {len(self.paths):,}"))
        return facts

    def save(self, directory: str | Path) -> Path:
        """Write the summary and, where the nodes have coordinates, GeoJSON and a map."""
        roles = {"Core node": self.network.nodes_of(self.cores), "Edge node": self.network.nodes_of(self.edge_nodes)}
        paths = []
        for pair in self.paths:
            paths.append((f"{pair.label}, primary", pair.primary_links))
            paths.append((f"{pair.label}, backup", pair.backup_links))
        return save_answer(
            directory,
            self.network,
            title="Core nodes",
            roles=roles,
            facts=self.facts(),
            answer=self.summary(),
            paths=paths,
        )


def named_cores(network: ExistingNetwork, problem: CoreProblem, placement: CorePlacement) -> Cores:
    """Give the solver's answer names, kilometres and physical links."""
    links_under = cache(partial(_links_under, network.topology))
    return Cores(
        cores=network.names_of(placement.cores),
        objective=round(placement.objective, _DECIMALS),
        lower_bound=round(placement.lower_bound, _DECIMALS),
        optimal=placement.optimal,
        paths=[_pair_paths(network, problem, links_under, *paths) for paths in placement.paths],
        edge_nodes=network.names_of(problem.edge_nodes),
        minimised=problem.objective,
        hops=problem.hops,
        network=network,
    )


def _links_under(topology: Topology, tail: int, head: int) -> list[int]:
    """List the physical links of a hop. Where shortest paths tie, both directions take the same one."""
    if tail > head:
        return _links_under(topology, head, tail)[::-1]
    if math.isinf(topology.distance[tail, head]):
        return []
    _, links = topology.path(tail, head)
    return links


def _pair_paths(
    network: ExistingNetwork,
    problem: CoreProblem,
    links_under: Callable[[int, int], list[int]],
    primary: list[int],
    backup: list[int],
) -> PairPaths:
    def links_of(path: list[int]) -> list[int]:
        return [link for hop in pairwise(path) for link in links_under(*hop)]

    def km_of(path: list[int]) -> list[float]:
        return [round(float(problem.distance[hop]), _DECIMALS) for hop in pairwise(path)]

    primary_links = links_of(primary)
    backup_links = links_of(backup)
    shared = [network.topology.ends[link] for link in dict.fromkeys(primary_links) if link in backup_links]
    return PairPaths(
        primary=network.names_of(primary),
        backup=network.names_of(backup),
        primary_km=km_of(primary),
        backup_km=km_of(backup),
        shared_links=[(network.names[start], network.names[end]) for start, end in shared],
        primary_links=primary_links,
        backup_links=backup_links,
    )


def _km(length: float) -> str:
    return f"{length:,.3f}".rstrip("0").rstrip(".") + " km"
