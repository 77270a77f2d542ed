"""Reads lists of nodes and of routes, from files or from Python."""

import csv
import io
import json
from collections.abc import Iterable
from itertools import combinations, pairwise
from pathlib import Path
from typing import Any

from ..ingest.tables.table import simplified
from ..support.errors import InputError, some_of
from ..support.text import read_text
from .network import ExistingNetwork

Names = str | Path | Iterable[Any]
_HEADINGS = {
    "from",
    "to",
    "u",
    "v",
    "source",
    "target",
    "origin",
    "destination",
    "name",
    "node",
    "nodes",
    "route",
    "gbps",
}


def read_nodes(network: ExistingNetwork, given: Names, option: str) -> list[int]:
    """From names, a file of names, or a string of them with commas between."""
    if isinstance(given, str) and not _is_file(given):
        rows = [(option, next(csv.reader([given], skipinitialspace=True), []))]
    else:
        rows = _rows(network, given, option) if isinstance(given, str | Path) else [(option, list(given))]
    return sorted({node for _, nodes in _found(network, rows) for node in nodes})


def read_requests(network: ExistingNetwork, given: Names) -> list[list[int]]:
    """Pairs of nodes, or "all"."""
    if isinstance(given, str) and given == "all":
        return [list(pair) for pair in combinations(range(len(network.names)), 2)]
    rows = _found(network, _rows(network, given, "requests"))
    _refuse(
        f"{place}: a request is two different nodes." for place, nodes in rows if not len(nodes) == len(set(nodes)) == 2
    )
    return [nodes for _, nodes in rows]


def read_routes(network: ExistingNetwork, given: Names) -> list[list[int]]:
    rows, faults = _found(network, _rows(network, given, "routes")), []
    linked = {frozenset(ends) for ends in network.topology.ends.tolist()}
    for place, nodes in rows:
        if not 2 <= len(nodes) == len(set(nodes)):
            faults.append(f"{place}: a route is two or more nodes, none of them twice.")
        elif gaps := [step for step in pairwise(nodes) if frozenset(step) not in linked]:
            u, v = (network.names[node] for node in gaps[0])
            faults.append(f"{place}: no link joins {u} and {v}. List every node that the route passes.")
    _refuse(faults)
    return [nodes for _, nodes in rows]


def _is_file(text: str) -> bool:
    try:
        return Path(text).is_file() or text.lower().endswith((".csv", ".txt", ".json"))
    except OSError:  # a list of names can be too long for a path
        return False


def _rows(network: ExistingNetwork, given: Names, option: str) -> list[tuple[str, list[Any]]]:
    """Each row's place and its names."""
    if not isinstance(given, str | Path):
        rows = _listed(given, option)
    elif (text := read_text(Path(given))).lstrip().startswith("["):
        try:
            rows = _listed(json.loads(text), str(given))
        except ValueError as error:
            raise InputError(f"{given} is not valid JSON: {error}. Correct it there.") from None
    else:
        reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=text.count), skipinitialspace=True)
        cells = ((f"{given}, line {reader.line_num}", [it for it in row if it.strip()]) for row in reader)
        rows = [(place, names) for place, names in cells if names]
        if rows and {simplified(it) for it in rows[0][1]} <= _HEADINGS - {simplified(it) for it in network.names}:
            rows = rows[1:]
    if not rows:
        raise InputError(f"There are no {option} in {given}. Give at least one.")
    return rows


def _listed(items: Iterable[Any], source: str) -> list[tuple[str, list[Any]]]:
    return [
        (f"{source}[{index}]", list(item) if isinstance(item, Iterable) and not isinstance(item, str) else [item])
        for index, item in enumerate(items)
    ]


def _found(network: ExistingNetwork, rows: list[tuple[str, list[Any]]]) -> list[tuple[str, list[int]]]:
    found, faults = [], []
    for place, names in rows:
        try:
            found.append((place, [network.find(str(name)) for name in names]))
        except LookupError as error:
            faults.append(f"{place}: {error}")
    _refuse(faults)
    return found


def _refuse(faults: Iterable[str]) -> None:
    if listed := list(faults):
        raise InputError(some_of(listed, 10, "\n"))
