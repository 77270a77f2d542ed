"""Describes a loaded network as GIS layers and routes, with every length and cost."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..solvers.chains import Chains
from ..solvers.kernel import Floats, Ints
from ..solvers.loading.problem import KBPS_PER_GBPS
from .config import Config
from .geodesy import unwrapped
from .ingest.communities import community_id
from .ingest.vector import WGS84
from .load import Loaded, Route, catalogue_of
from .mark.attach import Marked
from .project.network import stretches
from .project.segments import Kind, Segments

_Link = tuple[int, int, tuple[int, ...]]  # its start, its end and its trenches


@dataclass(frozen=True)
class Layers:
    trenches: gpd.GeoDataFrame
    cables: gpd.GeoDataFrame
    shelters: gpd.GeoDataFrame
    communities: gpd.GeoDataFrame
    routes: list[dict[str, Any]]


def build_layers(marked: Marked, loaded: Loaded, config: Config) -> Layers:
    """Only what some route uses is built."""
    equipment = {vertex: set() for vertex in loaded.required_shelters.tolist()}
    for route in loaded.routes:
        for vertex, pair in _passes(route):
            equipment.setdefault(vertex, set()).add(pair)
    shelter_ids = {vertex: f"S{number}" for number, vertex in enumerate(equipment, 1)}
    vertex_of = marked.network.vertex_of_node[marked.node]
    segments, chains, routes = _trenches_in_use(loaded, np.union1d([*equipment], vertex_of[marked.connected]))
    link_strands = _link_strands(routes, config)
    trenches = _trench_layer(segments, chains, link_strands)
    described = [_describe(route, shelter_ids, trenches["length_m"].to_numpy(), config) for route in routes]
    return Layers(
        trenches,
        _cable_layer(trenches, chains.ends, link_strands, config),
        _shelter_layer(marked, equipment, shelter_ids, config),
        _community_layer(marked, described),
        described,
    )


def _layer(columns: dict[str, Any], geometry: Any) -> gpd.GeoDataFrame:
    frame = pd.DataFrame(columns).astype({"id": str})
    return gpd.GeoDataFrame(frame, geometry=gpd.GeoSeries(geometry, crs=WGS84))


def _passes(route: Route) -> list[tuple[int, tuple[int, int]]]:
    """Where a route passes equipment, with the incoming and outgoing technology."""
    technologies = [0, *(hop.technology for hop in route.hops), 0]
    vertices = [route.hops[0].start, *(hop.end for hop in route.hops)]
    passes = [(vertex, (technologies[i], technologies[i + 1])) for i, vertex in enumerate(vertices)]
    return [it for i, it in enumerate(passes) if 0 < i < len(route.hops) or it[1] != (0, 0)]


def _trenches_in_use(loaded: Loaded, keep: Ints) -> tuple[Segments, Chains, list[Route]]:
    """Drops the stretches that carry nothing, and merges across the branches and shelters that go with them."""
    used = np.unique([stretch for route in loaded.routes for hop in route.hops for stretch in hop.stretches])
    used = used.astype(np.int64)
    segments = loaded.segments.only(loaded.stretches.expand(used))
    chains = stretches(segments, keep)
    trench_of_segment = np.empty(len(segments.ends), np.int64)
    trench_of_segment[chains.edges] = np.repeat(np.arange(len(chains.ends)), np.diff(chains.first))
    sizes = np.diff(loaded.stretches.first)[used]
    trench_of = dict(zip(used.tolist(), trench_of_segment[np.cumsum(sizes) - sizes].tolist(), strict=True))
    routes = [
        route._replace(
            hops=[
                hop._replace(
                    stretches=[trench for trench, _ in groupby(trench_of[it] for it in hop.stretches)]
                )
                for hop in route.hops
            ]
        )
        for route in loaded.routes
    ]
    return segments, chains, routes


def _link_strands(routes: list[Route], config: Config) -> Counter[_Link]:
    kbps = Counter()
    for route in routes:
        for hop in route.hops:
            kbps[(hop.start, hop.end, tuple(hop.stretches)), hop.technology] += round(
                route.gbps * KBPS_PER_GBPS
            )
    strands = Counter()
    for (link, technology), traffic in kbps.items():
        strands[link] += -(-traffic // round(config.technologies[technology].gbps_per_strand * KBPS_PER_GBPS))
    return strands


def _trench_layer(segments: Segments, chains: Chains, link_strands: Counter[_Link]) -> gpd.GeoDataFrame:
    strands = np.zeros(len(chains.ends), np.int64)
    for (_, _, trenches), count in link_strands.items():
        np.add.at(strands, list(trenches), count)
    lines = []
    for trench, start in enumerate(chains.ends[:, 0]):
        lonlat = segments.lonlat[
            np.append(start, chains.heads[chains.first[trench] : chains.first[trench + 1]])
        ]
        lines.append(shapely.LineString(_wrapped(lonlat)))
    kinds = segments.traits["kind"][chains.edges[chains.first[:-1]]]
    columns = {
        "id": [f"T{number + 1}" for number in range(len(lines))],
        "kind": pd.array([Kind(kind).name.lower() for kind in kinds], str),
        "length_m": chains.total(segments.length_m).round(3),
        "cost": chains.total(segments.length_m * segments.traits["cost_per_m"]).round(2),
        "strands_used": strands,
    }
    return _layer(columns, lines)


def _wrapped(lonlat: Floats) -> Floats:
    """Back within 180 degrees. An end that is on the 180th meridian takes the side that the line is on."""
    middle = lonlat[:, 0].mean()
    return unwrapped(unwrapped(lonlat, (middle + 180) % 360 - 180), 0)


def _cable_layer(
    trenches: gpd.GeoDataFrame, ends: Ints, link_strands: Counter[_Link], config: Config
) -> gpd.GeoDataFrame:
    dug = (trenches["kind"] != "lease").to_numpy()
    if config.loading.cables == "shared":
        loads = [(ends[it, 0], [it], trenches["strands_used"].iloc[it]) for it in np.flatnonzero(dug)]
    else:
        loads = []
        for (start, _, path), strands in link_strands.items():
            for is_dug, group in groupby(path, key=lambda trench: dug[trench]):
                run = list(group)
                loads += [(start, run, strands)] * bool(is_dug)
                for trench in run:
                    start = ends[trench].sum() - start
    catalogue, lengths, shapes = (
        catalogue_of(config),
        trenches["length_m"].to_numpy(),
        trenches.geometry.to_numpy(),
    )
    rows, lines = defaultdict(list), []
    for start, run, strands in loads:
        line, length = _joined(shapes, ends, start, run), round(lengths[run].sum(), 3)
        for cable in (config.cables[index] for index in catalogue.cables_for(int(strands))):
            lines.append(line)
            rows["id"].append(f"F{len(lines)}")
            rows["trenches"].append(";".join(f"T{trench + 1}" for trench in run))
            rows["cable_type"].append(cable.name)
            rows["strands"].append(cable.strands)
            rows["length_m"].append(length)
            rows["cost"].append(round(length * cable.cost_per_m, 2))
    types = {"id": str, "trenches": str, "cable_type": str, "strands": int, "length_m": float, "cost": float}
    return _layer({name: pd.Series(rows[name], dtype=kind) for name, kind in types.items()}, lines)


def _joined(shapes: np.ndarray, ends: Ints, start: int, run: list[int]) -> shapely.LineString:
    parts = []
    for trench in run:
        points = shapely.get_coordinates(shapes[trench])[:: 1 if ends[trench, 0] == start else -1]
        parts.append(points[1:] if parts else points)
        start = ends[trench].sum() - start
    return shapely.LineString(np.vstack(parts))


def _shelter_layer(
    marked: Marked, equipment: dict[int, set[tuple[int, int]]], ids: dict[int, str], config: Config
) -> gpd.GeoDataFrame:
    names, costs = (
        [technology.name for technology in config.technologies],
        catalogue_of(config).equipment_cost,
    )
    served = np.flatnonzero(marked.connected)[::-1]
    community_at = dict(
        zip(marked.network.vertex_of_node[marked.node[served]].tolist(), served.tolist(), strict=True)
    )
    community_at[marked.network.vertex_of_node[marked.node[marked.hub]]] = marked.hub
    lonlat = unwrapped(marked.network.segments.lonlat[list(ids)], 0)
    hosts = [community_at.get(vertex) for vertex in ids]
    for index, host in enumerate(hosts):
        if host is not None:
            lonlat[index] = marked.communities.lonlat[host]
    columns = {
        "id": list(ids.values()),
        "cost": float(config.costs.shelter),
        "equipment": [";".join(f"{names[a]}>{names[b]}" for a, b in sorted(equipment[it])) for it in ids],
        "equipment_cost": [round(float(sum(costs[pair] for pair in equipment[it])), 2) for it in ids],
        "community": pd.array([None if host is None else community_id(host) for host in hosts], "string"),
    }
    return _layer(columns, shapely.points(lonlat))


def _community_layer(marked: Marked, routes: list[dict[str, Any]]) -> gpd.GeoDataFrame:
    communities, worst_delay = marked.communities, defaultdict(float)
    for route in routes:
        for end in {route["from"], route["to"]} - {community_id(marked.hub)}:
            worst_delay[end] = max(worst_delay[end], route["delay"])
    ids = [community_id(index) for index in range(len(communities.names))]
    columns = {
        "id": ids,
        "name": communities.names,
        "connected": marked.connected,
        "reason": pd.array([marked.reasons.get(index) for index in range(len(ids))], "string"),
        "population": communities.population,
        "demand_gbps": communities.demand_gbps,
        "delay": np.where(marked.connected, [worst_delay[it] for it in ids], np.nan),
    }
    return _layer(
        columns, np.where(np.isfinite(communities.lonlat[:, 0]), shapely.points(communities.lonlat), None)
    )


def _describe(route: Route, shelter_ids: dict[int, str], lengths: Floats, config: Config) -> dict[str, Any]:
    stops = [
        community_id(route.origin),
        *(shelter_ids[hop.end] for hop in route.hops[:-1]),
        community_id(route.destination),
    ]
    delays = catalogue_of(config).equipment_delay
    delay = round(float(sum(delays[pair] for _, pair in _passes(route))), 9)
    hops = [
        {
            "from": stops[index],
            "to": stops[index + 1],
            "technology": config.technologies[hop.technology].name,
            "length_m": round(float(lengths[hop.stretches].sum()), 3),
            "trenches": [f"T{trench + 1}" for trench in hop.stretches],
        }
        for index, hop in enumerate(route.hops)
    ]
    whole = int(delay) if delay.is_integer() else delay
    return {"from": stops[0], "to": stops[-1], "gbps": route.gbps, "delay": whole, "hops": hops}
