"""The design in the Open Fibre Data Standard 0.4: a span for each trench, and a node at each end."""

import json
import uuid
from collections import Counter, defaultdict
from itertools import count
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...solvers.common.kernel import Floats
from .values import Row, rows_of, title_of

if TYPE_CHECKING:
    from .design import Design

_SCHEMA = "https://standard.ofds.info/en/0__4__0/network-schema.json"
_CRS = {"name": "urn:ogc:def:crs:OGC::CRS84", "uri": "http://www.opengis.net/def/crs/OGC/1.3/CRS84"}
_EARTH_RADIUS_M = 6_371_000
_SAME_PLACE_M = 1.5  # a community within a metre of the road has no drop

Place = tuple[float, float]


def ofds_text(design: "Design") -> str:
    lines = [shapely.get_coordinates(line).tolist() for line in design.trenches.geometry]
    ends = list(dict.fromkeys(_place(line[end]) for line in lines for end in (0, -1)))
    nodes = _nodes(design, ends)
    network = {
        "name": title_of(design),
        "crs": _CRS,
        "links": [{"rel": "describedby", "href": _SCHEMA}],
        "nodes": list(nodes.values()),
    }
    if lines:
        network["spans"] = _spans(design, lines, nodes)
    identity = uuid.uuid5(uuid.NAMESPACE_URL, json.dumps(network))  # the same design keeps its id
    return json.dumps({"networks": [{"id": str(identity), **network}]}, ensure_ascii=False, allow_nan=False) + "\n"


def _place(point: list[float]) -> Place:
    return 180.0 if point[0] == -180 else point[0], point[1]


def _in_space(lonlat: Floats) -> Floats:
    lon, lat = np.radians(lonlat).T
    return _EARTH_RADIUS_M * np.column_stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)))


def _by_place(layer: Any, ends: list[Place]) -> dict[Place, list[Row]]:
    """Each feature is at the end of a trench or, where no trench comes to it, at its own point."""
    lonlat = shapely.get_coordinates(layer.geometry.to_numpy())
    metres, nearest = KDTree(_in_space(np.reshape(ends, (-1, 2)))).query(_in_space(lonlat))
    found = defaultdict(list)
    for row, point, away, end in zip(rows_of(layer), lonlat.tolist(), np.ravel(metres), np.ravel(nearest), strict=True):
        found[ends[end] if away <= _SAME_PLACE_M else _place(point)].append(row)
    return found


def _nodes(design: "Design", ends: list[Place]) -> dict[Place, dict[str, Any]]:
    served = _by_place(design.communities[design.communities["connected"]], ends)
    shelters = _by_place(design.shelters, ends)
    hub, junctions, nodes = design.summary()["hub"], count(1), {}
    for place in dict.fromkeys([*served, *shelters, *ends]):
        communities = sorted(served.get(place, []), key=lambda it: it["id"] != hub)
        housed = shelters.get(place, [])
        here = communities + housed
        nodes[place] = {
            "id": here[0]["id"] if here else f"J{next(junctions)}",
            **_role(communities, housed, hub),
            "status": "operational" if any(it.get("existing") for it in housed) else "proposed",
            "location": {"type": "Point", "coordinates": list(place)},
            "accessPoint": bool(communities),
        }
    uses = Counter(node.get("name") for node in nodes.values())
    for node in nodes.values():
        if "name" in node and uses[node["name"]] > 1:  # the standard asks for unique names
            node["name"] += f" ({node['id']})"
    return nodes


def _role(communities: list[Row], shelters: list[Row], hub: str) -> dict[str, Any]:
    housing = (
        {"power": True, "supportingInfrastructure": {"description": f"Shelter {shelters[0]['id']}"}} if shelters else {}
    )
    if communities:
        switches = any(it["id"] == hub or it.get("backbone") for it in communities)
        name = " / ".join(it["name"] for it in communities)
        return {"name": name, "type": ["exchange" if switches else "pop"], **housing}
    return {"name": f"Shelter {shelters[0]['id']}", "type": ["repeaterSite"], **housing} if shelters else {}


def _spans(design: "Design", lines: list[list[list[float]]], nodes: dict[Place, dict[str, Any]]) -> list[Row]:
    strands, technologies = Counter(), defaultdict(set)
    for cable in rows_of(design.cables):
        for trench in cable["trenches"].split(";"):
            strands[trench] += cable["strands"]
    for hop in (hop for route in design.routes for hop in route["hops"]):
        for trench in hop["trenches"]:
            technologies[trench].add(hop["technology"])
    return [
        {
            "id": row["id"],
            "start": nodes[_place(line[0])]["id"],
            "end": nodes[_place(line[-1])]["id"],
            "directed": False,
            "transmissionMedium": ["fibre"],
            "fibreLength": round(row["length_m"] / 1000, 6),
            **_plant(row, strands[row["id"]], sorted(technologies[row["id"]])),
            "route": {"type": "LineString", "coordinates": line},
        }
        for row, line in zip(rows_of(design.trenches), lines, strict=True)
    ]


def _plant(trench: Row, strands: int, technologies: list[str]) -> dict[str, Any]:
    is_leased = trench["kind"] == "lease"
    plant: dict[str, Any] = {"status": "operational" if is_leased else "proposed"}
    if not is_leased:
        plant["deployment"] = ["belowGround"]
    if fibres := trench.get("strand_limit") if is_leased else strands:
        plant["fibreCount"] = int(fibres)
    if technologies:
        plant["technologies"] = list(dict.fromkeys("ethernet" if it == "GE" else it.lower() for it in technologies))
    use = f"Strands {'to lease' if is_leased else 'in use'}: {trench['strands_used']}"
    return plant | {"capacityDetails": {"description": use}}
