"""Places regenerators on an existing network."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..ingest.networks.lists import Names, read_nodes, read_requests, read_routes
from ..model.networks import ExistingNetwork
from ..support.errors import FibreplanError, InputError, counted, some_of
from ..support.interrupt import interruptible
from ..support.report import Report
from .network import open_network
from .output import save_answer
from .question import Question
from .regenerators_check import faults_of
from .regenerators_solve import solve_question


@dataclass(frozen=True)
class Regenerators:
    """The chosen regenerator sites.

    No placement has fewer than `lower_bound`. `stops` lists, for each route or request, where it is regenerated.
    """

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
        """Gather what `--json` prints."""
        stops = {} if self.stops is None else {"stops": self.stops}
        return {"sites": self.sites, "lower_bound": self.lower_bound, "optimal": self.optimal, **stops}

    def save(self, directory: str | Path) -> Path:
        """Write answer.json and, where the nodes have coordinates, GeoJSON and a map."""
        network = self._network
        roles = {
            "Regenerator": network.nodes_of(self.sites),
            "Terminal": self._question.terminals or [],
            "Candidate site": self._question.candidates or [],
        }
        facts = [
            ("Reach", self._reach),
            ("Proof", "Optimal" if self.optimal else f"At least {self.lower_bound} are needed"),
            ("Network", f"{counted(len(network.names), 'node')}, {counted(network.link_count, 'link')}"),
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
    """Find the fewest sites by which every two `terminals` communicate, or all `routes` or `requests` are served.

    `network` is a file, a design folder, a networkx graph or a GeoDataFrame of lines. Lists are of names, or files.
    Raises InputError for bad input, and InfeasibleError, naming a link or a pair, where no placement exists.
    """
    reach = _one_reach(reach_km, reach_hops)
    _require_one_problem(terminals, routes, requests, site_limit)
    report = Report()
    existing = open_network(network, report)
    topology = existing.topology
    question = Question(
        topology if reach_hops is None else replace(topology, length=np.ones(existing.link_count)),
        reach,
        candidates=None if candidates is None else read_nodes(existing, candidates, "candidates"),
        terminals=None if terminals is None else read_nodes(existing, terminals, "terminals"),
        routes=None if routes is None else read_routes(existing, routes),
        requests=None if requests is None else read_requests(existing, requests),
        site_limit=site_limit,
    )
    with report.stage("place", "Placing regenerators"), interruptible(time_limit, report) as stop:
        placement = solve_question(existing, question, method.lower(), stop, seed)
    if faults := list(faults_of(question, placement)):
        raise FibreplanError(f"The answer failed its own check, which is a bug in Fibreplan: {some_of(faults)}.")
    stops = None if placement.stops is None else [existing.names_of(nodes) for nodes in placement.stops]
    sites = existing.names_of(sorted(placement.sites.tolist()))
    in_words = f"{reach:g} km" if reach_hops is None else counted(reach_hops, "link")
    return Regenerators(sites, int(placement.lower_bound), stops, existing, question, in_words)


def _one_reach(km: float | None, hops: int | None) -> float:
    reaches = [reach for reach in (km, hops) if reach is not None]
    if len(reaches) != 1 or not 0 < reaches[0] < math.inf:
        raise InputError("Give one of --reach-km and --reach-hops, as a number above 0.")
    return float(reaches[0])


def _require_one_problem(terminals: object, routes: object, requests: object, site_limit: int | None) -> None:
    if sum(given is not None for given in (terminals, routes, requests)) > 1:
        raise InputError("Give only one of --terminals, --routes and --requests.")
    if site_limit is not None and (site_limit < 1 or (routes is None and requests is None)):
        raise InputError(
            "--site-limit must be at least 1, and needs --routes or --requests; for every pair, --requests all."
        )
