"""Regenerator location: Chen's instances, generalised ones, real topologies and large random networks."""

import re
import tarfile
import time
from itertools import count

import networkx as nx
import numpy as np
from measure import data_folder, header, row

from fibreplan.pipeline.existing.network import open_network
from fibreplan.pipeline.support.report import Report
from fibreplan.solvers.common.errors import NoSolutionError, TooLargeError
from fibreplan.solvers.common.stop import Stop
from fibreplan.solvers.common.topology import Topology
from fibreplan.solvers.regenerators.location import METHODS, locate_regenerators

SIZES = (40, 60, 80, 100)
EXACT_SECONDS = 10
# Candidates, terminals and pairs out of reach, as in Table 1 of Chen, Ljubić and Raghavan (2009).
TABLE_1 = [
    *[(10, 20, 75), (10, 20, 126), (10, 40, 375), (10, 60, 831), (10, 80, 1439), (10, 100, 2229)],
    *[(20, 50, 1219), (20, 60, 1724), (20, 80, 3073), (30, 20, 178), (30, 40, 713), (30, 50, 1144), (30, 60, 1620)],
    *[(30, 70, 2092), (30, 70, 2074), (30, 80, 2790), (40, 40, 762), (40, 60, 1755), (40, 60, 1724), (40, 80, 3073)],
]


def timed(within: np.ndarray, method: str = "auto", **options: object) -> tuple[int, int, float]:
    """Sites, lower bound and CPU seconds."""
    started = time.process_time()
    placement = locate_regenerators(within, method, **options)
    return len(placement.sites), placement.lower_bound, time.process_time() - started


def read_chen(archive: object) -> dict[tuple[int, ...], np.ndarray]:
    """Reach graphs by size, group and number."""
    graphs = {}
    with tarfile.open(archive) as files:
        for file in files:
            links = np.loadtxt(files.extractfile(file), delimiter=",", skiprows=1)
            names, ends = np.unique(links[:, :2], return_inverse=True)
            key = tuple(map(int, re.findall(r"\d+", file.name)))
            graphs[key] = Topology(len(names), ends.reshape(-1, 2), links[:, 2]).within(1)
    return graphs


def chen_table(graphs: dict[tuple[int, ...], np.ndarray]) -> None:
    header("Method", *(f"n = {size}" for size in SIZES), "n40-p90", "n60-p90", "Proven", "Mean s, n = 100", "Most s")
    keys = np.array(list(graphs))
    for method, limit in [("auto", 0.1), *((method, None) for method in METHODS if method != "exact")]:
        sites, bound, seconds = np.array([timed(within, method, stop=Stop(limit)) for within in graphs.values()]).T
        means = [f"{sites[keys[:, 0] == size].mean():.2f}" for size in SIZES]
        means += [f"{sites[(keys[:, 0] == size) & (keys[:, 1] == 90)].mean():.1f}" for size in (40, 60)]
        times = f"{seconds[keys[:, 0] == 100].mean():.3f}", f"{seconds.max():.2f}"
        row(f"`{method}`" + (f", limit {limit} s" if limit else ""), *means, (sites == bound).sum(), *times)


def generalised(candidates: int, terminals: int, apart: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """A feasible reach graph and its candidates, of which a node reaches five on average."""
    random = np.random.default_rng(seed)
    is_candidate = np.arange(candidates + terminals) < candidates
    while True:
        within = np.triu(random.random((len(is_candidate),) * 2) < 5 / candidates, 1)
        pairs = np.triu_indices(terminals, 1)
        within[candidates:, candidates:][pairs] = random.permutation(len(pairs[0])) >= apart
        for terminal in np.flatnonzero(~within[:candidates].any(axis=0) & ~is_candidate):
            within[random.integers(candidates), terminal] = True
        within |= within.T
        try:
            locate_regenerators(within, "gh", candidates=is_candidate, terminals=~is_candidate)
        except NoSolutionError:
            continue
        return within, is_candidate


def generalised_table() -> None:
    header("Candidates", "Terminals", "Pairs", "`gh`", "`auto`", "s", "`exact`", "s")
    for seed, sizes in enumerate(TABLE_1):
        within, candidates = generalised(*sizes, seed)
        roles = {"candidates": candidates, "terminals": ~candidates}
        try:
            exact = cells(*timed(within, "exact", stop=Stop(EXACT_SECONDS), **roles))
        except TooLargeError:
            exact = "too large", ""
        row(*sizes, timed(within, "gh", **roles)[0], *cells(*timed(within, **roles)), *exact)


def cells(sites: int, bound: int, seconds: float) -> tuple[str, str]:
    return f"{sites}" if sites == bound else f"{sites} (≥ {bound})", f"{seconds:.2f}"


def topology_table(paths: list) -> None:
    """From the shortest reach, in steps of 50 km, that connects the network."""
    header("Network", "Nodes", "Reach, km", "`h2`", "`grasp-h1`", "`auto`", "s")
    for path in paths:
        topology = open_network(path, Report()).topology
        least = next(reach for reach in count(50, 50) if nx.is_connected(nx.from_numpy_array(topology.within(reach))))
        for reach in (least, least * 3 // 2, least * 2):
            within = topology.within(reach)
            others = (timed(within, method)[0] for method in ("h2", "grasp-h1"))
            row(path.stem, topology.node_count, reach, *others, *cells(*timed(within)))


def scattered(nodes: int, degree: int) -> np.ndarray:
    graphs = (nx.random_geometric_graph(nodes, (degree / nodes / np.pi) ** 0.5, seed=seed) for seed in count())
    return nx.to_numpy_array(next(filter(nx.is_connected, graphs))) > 0


def large_table() -> None:
    header("Nodes", "Terminals", "Nodes in reach", "`gh`", "`auto`", "s")
    for nodes, terminals, degree in [(100, 100, 8), (200, 200, 10), (500, 500, 10), (2000, 2000, 12), (2000, 50, 12)]:
        within = scattered(nodes, degree)
        is_terminal = np.arange(nodes) < terminals
        quick = timed(within, "gh", terminals=is_terminal)[0]
        row(nodes, terminals, degree, quick, *cells(*timed(within, terminals=is_terminal)))


if __name__ == "__main__":
    data = data_folder(__doc__)
    chen = read_chen(data / "regenerators" / "chen.tar.gz")
    for name in METHODS[:-1]:  # compile or load the kernels
        locate_regenerators(chen[100, 90, 1], name)
    chen_table(chen)
    print()
    generalised_table()
    print()
    topology_table(sorted((data / "topologies").iterdir()))
    print()
    large_table()
