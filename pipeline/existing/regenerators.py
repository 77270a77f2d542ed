"""Places regenerators on an existing network."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..support.errors import FibreplanError, InputError, counted, some_of
from ..support.interrupt import interruptible
from ..support.report import Report
from .lists import Names, read_nodes, read_requests, read_routes
from .network import ExistingNetwork
from .output import save_answer
from .read import read_network
from .regenerators_check import Question, faults_of
from .regenerators_solve import solve_question


@dataclass(frozen=True)
class Regenerators:
    """`lower_bound` is proven, under the number of sites. `stops` has, by route or request, where it is regenerated."""

    sites: list[str]
    lower_bound: int
    stops: list[list[str]] | None
    _network: ExistingNetwork = field(repr=False)
    _question: Question = field(repr=False)
    _reach: str = field(repr=False)

    @property
    def optimal(self) -> bool:
        return len(self.sites) == self.lower_bound

    def summary(self) -> dict[str, Any]:
        """What `--json` prints."""
        stops = {} if self.stops is None else {"stops": self.stops}
        return {"sites": self.sites, "lower_bound": self.lower_bound, "optimal": self.optimal, **stops}

    def save(self, directory: str | Path) -> Path:
        """Write answer.json and, where the nodes have coordinates, GeoJSON and a map."""
        network, question = self._network, self._question
        roles = {
            "Regenerator": [network.find(name) for name in self.sites],
            "Terminal": question.terminals or [],
            "Candidate site": question.candidates or [],
        }
        facts = [
            ("Reach", self._reach),
            ("Proof", "Optimal" if self.optimal else f"At least {self.lower_bound} are needed"),
            ("Network", f"{counted(len(network.names), 'node')}, {counted(len(network.topology.ends), 'link')}"),
        ]
        return save_answer(
            directory, network, title="Regenerator sites", roles=roles, facts=facts, answer=self.summary()
        )


def place_regenerators(
    network: object,
    *,
    reach_km: float | None = None,
    reach_hops: int | None = None,
    method: str = "auto",
    candidates: Names | None = None,
    terminals: Names | None = None,
    routes: Names | None = None,
    requests: Names | None = None,
    site_limit: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
) -> Regenerators:
    """The fewest sites by which every two `terminals` communicate, or all `routes` or `requests` are served.

    `network` is a file, a design folder, a networkx graph or a GeoDataFrame of lines. Lists are of names, or files.
    Raises InputError for bad input, and InfeasibleError, naming a link or a pair, where no placement exists.
    """
    reach = _require_consistent(reach_km, reach_hops, terminals, routes, requests, site_limit)
    report = Report()
    existing = read_network(network, report)
    topology = existing.topology
    question = Question(
        topology if reach_hops is None else replace(topology, length=np.ones(len(topology.ends))),
        reach,
        None if candidates is None else read_nodes(existing, candidates, "candidates"),
        None if terminals is None else read_nodes(existing, terminals, "terminals"),
        None if routes is None else read_routes(existing, routes),
        None if requests is None else read_requests(existing, requests),
        site_limit,
    )
    with report.stage("place", "Placing regenerators"), interruptible(time_limit, report) as stop:
        placement = solve_question(existing, question, method.lower(), stop, seed)
    if faults := list(faults_of(question, placement)):
        raise FibreplanError(f"The answer failed its own check, which is a bug in Fibreplan: {some_of(faults)}.")
    names = existing.names
    stops = None if placement.stops is None else [[names[site] for site in each] for each in placement.stops]
    sites = [names[site] for site in sorted(placement.sites.tolist())]
    in_words = f"{reach:g} km" if reach_hops is None else counted(reach_hops, "link")
    return Regenerators(sites, int(placement.lower_bound), stops, existing, question, in_words)


def _require_consistent(
    km: float | None, hops: int | None, terminals: object, routes: object, requests: object, site_limit: int | None
) -> float:
    """Returns the reach."""
    reaches = [it for it in (km, hops) if it is not None]
    if len(reaches) != 1 or not 0 < reaches[0] < math.inf:
        raise InputError("Give one of --reach-km and --reach-hops, as a number above 0.")
    if sum(it is not None for it in (terminals, routes, requests)) > 1:
        raise InputError("Give only one of --terminals, --routes and --requests.")
    if site_limit is not None and (site_limit < 1 or (routes is None and requests is None)):
        raise InputError(
            "--site-limit must be at least 1, and needs --routes or --requests; for every pair, --requests all."
        )
    return float(reaches[0])
