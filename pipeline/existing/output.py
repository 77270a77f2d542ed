"""Writes an answer: its JSON and, where the nodes have coordinates, GeoJSON and a map."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import geopandas as gpd

from ...maps import draw_sites
from ..export.folder import replace_files, require_writable
from ..export.records import geojson_text
from ..ingest.gis.vector import WGS84
from ..model.networks import ExistingNetwork
from ..support.errors import InputError
from ..support.holding import holding
from ..support.report import log

_OURS = ("answer.json", "nodes.geojson", "links.geojson", "map.html")


def require_answer_folder(directory: str | Path) -> None:
    """Refuse a folder in which files that are not an earlier answer's would be replaced."""
    folder = Path(directory)
    require_writable(folder)
    with holding(folder):
        taken = [name for name in _OURS if (folder / name).exists()]
    if taken and "answer.json" not in taken:
        raise InputError(f"{folder / taken[0]} would be overwritten. Choose another folder with --out.")


def save_answer(
    directory: str | Path,
    network: ExistingNetwork,
    *,
    title: str,
    roles: Mapping[str, list[int]],
    facts: Sequence[tuple[str, str]],
    answer: Mapping[str, Any],
    paths: Sequence[tuple[str, list[int]]] = (),
) -> Path:
    """Write an answer's files, and return their folder.

    `roles` gives the nodes of each legend label, the chosen sites first. A path is a label and its links.
    """
    require_answer_folder(directory)

    def write(folder: Path) -> None:
        (folder / "answer.json").write_text(json.dumps(answer, ensure_ascii=False) + "\n", encoding="utf-8")
        if network.lonlat is None:
            log.warning(f"The nodes of {network.source} have no coordinates, so there is no GeoJSON or map.")
            return
        nodes, links = _layers(network, roles)
        for name, layer in (("nodes", nodes), ("links", links)):
            (folder / f"{name}.geojson").write_text(geojson_text(layer), encoding="utf-8")
        page = draw_sites(
            nodes, links, title=title, roles=list(roles), facts=facts, paths=paths, attribution=network.attribution
        )
        page.save(folder / "map.html")

    return replace_files(Path(directory), _OURS, write)


def _layers(network: ExistingNetwork, roles: Mapping[str, list[int]]) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    assert network.lonlat is not None
    role_of = {node: role for role, nodes in reversed(list(roles.items())) for node in nodes}  # the first role wins
    nodes = {"name": network.names, "role": [role_of.get(node, "Node") for node in range(len(network.names))]}
    starts, ends = network.topology.ends.T.tolist()
    links = {"u": network.names_of(starts), "v": network.names_of(ends), "km": network.topology.length.round(6)}
    return (
        gpd.GeoDataFrame(nodes, geometry=gpd.points_from_xy(*network.lonlat.T), crs=WGS84),
        gpd.GeoDataFrame(links, geometry=network.shapes, crs=WGS84),
    )
