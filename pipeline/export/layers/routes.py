"""What routes pass, what they take and how they are written."""

from collections import Counter
from typing import Any

import numpy as np

from ....solvers.common.kernel import Floats, Ints
from ....solvers.loading.problem import KBPS_PER_GBPS
from ...config import Config
from ...equip import Route, catalogue_of
from ...model.communities import community_id

Link = tuple[int, int, tuple[int, ...]]  # its start, its end and its trenches


def passes(route: Route) -> list[tuple[int, tuple[int, int]]]:
    """Where a route passes equipment, with the incoming and outgoing technology."""
    technologies = [0, *(hop.technology for hop in route.hops), 0]
    vertices = [route.hops[0].start, *(hop.end for hop in route.hops)]
    passes = [(vertex, (technologies[i], technologies[i + 1])) for i, vertex in enumerate(vertices)]
    return [it for i, it in enumerate(passes) if 0 < i < len(route.hops) or it[1] != (0, 0)]


def count_strands(routes: list[Route], config: Config) -> Counter[Link]:
    kbps = Counter()
    for route in routes:
        for hop in route.hops:
            kbps[(hop.start, hop.end, tuple(hop.stretches)), hop.technology] += round(route.gbps * KBPS_PER_GBPS)
    strands = Counter()
    for (link, technology), traffic in kbps.items():
        strands[link] += -(-traffic // round(config.technologies[technology].gbps_per_strand * KBPS_PER_GBPS))
    return strands


def describe_route(route: Route, shelter_ids: dict[int, str], lengths: Floats, config: Config) -> dict[str, Any]:
    stops = [
        community_id(route.origin),
        *(shelter_ids[hop.end] for hop in route.hops[:-1]),
        community_id(route.destination),
    ]
    delays = _hop_delays(route, catalogue_of(config).equipment_delay)
    hops = [
        {
            "from": stops[index],
            "to": stops[index + 1],
            "technology": config.technologies[hop.technology].name,
            "length_m": round(float(lengths[hop.stretches].sum()), 3),
            "delay": _tidy(delays[index]),
            "trenches": [f"T{trench + 1}" for trench in hop.stretches],
        }
        for index, hop in enumerate(route.hops)
    ]
    return {"from": stops[0], "to": stops[-1], "gbps": route.gbps, "delay": _tidy(sum(delays)), "hops": hops}


def _hop_delays(route: Route, equipment_delay: Floats) -> list[float]:
    """A hop has the delay of the equipment at its end; the first also has that at its start."""
    delays = [float(equipment_delay[pair]) for _, pair in passes(route)]
    if route.hops[-1].technology == 0:
        delays.append(0.0)
    if route.hops[0].technology != 0:
        delays[:2] = [delays[0] + delays[1]]
    return delays


def _tidy(delay: float) -> float:
    delay = round(delay, 9)
    return int(delay) if delay.is_integer() else delay


def strands_by_trench(link_strands: Counter[Link], trench_count: int) -> Ints:
    strands = np.zeros(trench_count, np.int64)
    for (_, _, trenches), count in link_strands.items():
        np.add.at(strands, list(trenches), count)
    return strands
