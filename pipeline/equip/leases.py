"""Designs and loads, and does both again without the leases that prove too narrow for their traffic."""

from typing import NamedTuple

import numpy as np

from ...solvers.common.kernel import Flags, Ints
from ..attach.communities import Attached
from ..civil.search import design_network
from ..config import Config
from ..export.layers.routes import count_strands, strands_by_trench
from ..support.errors import InfeasibleError
from ..support.report import Report
from . import Loaded, Route, load_network

_MOST_TRIES = 4  # the last is without any lease


class Outcome(NamedTuple):
    loaded: Loaded
    lower_bound: float | None


def design_and_load(marked: Attached, config: Config, report: Report) -> Outcome:
    """The bound is that of the first design, to which every lease was open whatever its strands."""
    barred = np.zeros(len(marked.network.ends), bool)
    loaded, bound = _attempt(marked, barred, config, report)
    within_limits, narrow = [], np.zeros(0, np.int64)
    for tries in range(2, _MOST_TRIES + 2):
        narrow = _too_narrow(loaded, loaded.routes, config)
        if not len(narrow):
            within_limits.append(loaded)
            narrow = _worth_digging(loaded, config)
        if not len(narrow) or tries > _MOST_TRIES or (within_limits and tries > 2):
            break
        barred |= marked.network.is_lease if tries == _MOST_TRIES else _edges_of(marked, loaded, narrow)
        report.note("Some leased fibre has few strands for its traffic; trying a design that digs instead")
        try:
            loaded = _attempt(marked, barred, config, report).loaded
        except InfeasibleError:
            break
    if not within_limits:
        lon, lat = loaded.segments.lonlat[loaded.stretches.ends[narrow[0], 0]]
        raise InfeasibleError(
            f"The leased fibre at latitude {lat:.4f}, longitude {lon:.4f} has too few strands for its traffic, and "
            "no design digs round it. Lease more strands there, or add a road."
        )
    return Outcome(min(within_limits, key=lambda it: it.total), bound)


def _attempt(marked: Attached, barred: Flags, config: Config, report: Report) -> Outcome:
    with report.stage("design", "Placing trenches and shelters"):
        civil = design_network(marked, config, report, barred)
    with report.stage("load", "Choosing equipment and cables"):
        return Outcome(load_network(marked, civil, config, report), civil.lower_bound)


def _too_narrow(loaded: Loaded, routes: list[Route], config: Config) -> Ints:
    """The leased stretches in which these routes take more strands than there are."""
    limit = loaded.segments.traits["strand_limit"][loaded.stretches.edges[loaded.stretches.first[:-1]]]
    return np.flatnonzero((limit >= 0) & (strands_by_trench(count_strands(routes, config), len(limit)) > limit))


def _worth_digging(loaded: Loaded, config: Config) -> Ints:
    """The leases that force a denser technology, if digging beside them costs less than the loading might save."""
    thinnest = [it._replace(hops=[hop._replace(technology=0) for hop in it.hops]) for it in loaded.routes]
    narrow = _too_narrow(loaded, thinnest, config)
    leased = loaded.segments.only(loaded.stretches.expand(narrow))
    extra = leased.length_m @ (config.costs.trench_per_m - leased.traits["cost_per_m"])
    return narrow if extra < loaded.equipment_and_shelters else narrow[:0]


def _edges_of(marked: Attached, loaded: Loaded, stretches: Ints) -> Flags:
    network, vertices = marked.network, loaded.segments.ends[loaded.stretches.expand(stretches)]
    return network.is_lease & np.isin(network.vertex_of_node[network.ends], vertices).all(axis=1)
