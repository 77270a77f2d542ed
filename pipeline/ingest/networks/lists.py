"""Reads lists of nodes, requests and routes, from files or from Python."""

import csv
import io
import json
from collections import Counter
from collections.abc import Iterable
from itertools import combinations, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from ...model.networks import ExistingNetwork
from ...support.errors import InputError, some_of
from ...support.text import read_text
from ..tables.words import simplified
from .names import find_node

Names = str | Path | Iterable[Any]
_HEADINGS = {"from", "to", "u", "v", "source", "target", "origin", "destination"}
_HEADINGS |= {"name", "node", "nodes", "route", "gbps"}


class _Row(NamedTuple):
    place: str  # where it stands, for messages
    names: list[Any]


def read_nodes(network: ExistingNetwork, given: Names, option: str) -> list[int]:
    """Read a set of nodes from names, a file of names, or a string with commas between the names."""
    if isinstance(given, str) and not _is_file(given):
        rows = [_Row(option, _split(given))]
    elif isinstance(given, str | Path):
        rows = _rows(network, given, option)
    else:
        rows = [_Row(option, list(given))]
    return sorted({node for nodes in _nodes_by_row(network, rows) for node in nodes})


def read_edge_nodes(network: ExistingNetwork, names: Iterable[object]) -> list[int]:
    """Read two or more different nodes, in order, from names or a string with commas between the names."""
    if isinstance(names, str):
        names = [name for name in _split(" ".join(names.split())) if name.strip()]
    try:
        nodes = [find_node(network, name) for name in names]
    except LookupError as error:
        raise InputError(f"Please correct the edge nodes: {error}") from None
    if twice := [network.names[node] for node, count in Counter(nodes).items() if count > 1]:
        raise InputError(f"The edge nodes name {some_of(twice)} more than once. Name each once.")
    if len(nodes) < 2:
        raise InputError("Name at least two edge nodes, with commas between them.")
    return nodes


def read_requests(network: ExistingNetwork, given: Names) -> list[list[int]]:
    """Read pairs of nodes. The word "all" stands for every pair."""
    if isinstance(given, str) and given == "all":
        return [list(pair) for pair in combinations(range(len(network.names)), 2)]
    rows = _rows(network, given, "requests")
    requests = _nodes_by_row(network, rows)
    _refuse(
        f"{row.place}: a request is two different nodes."
        for row, nodes in zip(rows, requests, strict=True)
        if not len(nodes) == len(set(nodes)) == 2
    )
    return requests


def read_routes(network: ExistingNetwork, given: Names) -> list[list[int]]:
    """Read paths along the network's links."""
    rows = _rows(network, given, "routes")
    routes = _nodes_by_row(network, rows)
    linked = {frozenset(ends) for ends in network.topology.ends.tolist()}
    faults = []
    for row, nodes in zip(rows, routes, strict=True):
        if not 2 <= len(nodes) == len(set(nodes)):
            faults.append(f"{row.place}: a route is two or more nodes, none of them twice.")
        elif gaps := [step for step in pairwise(nodes) if frozenset(step) not in linked]:
            unlinked = " and ".join(network.names[node] for node in gaps[0])
            faults.append(f"{row.place}: no link joins {unlinked}. List every node that the route passes.")
    _refuse(faults)
    return routes


def _split(text: str) -> list[str]:
    return next(csv.reader([text], skipinitialspace=True), [])


def _is_file(text: str) -> bool:
    try:
        return Path(text).is_file() or text.lower().endswith((".csv", ".txt", ".json"))
    except OSError:  # a list of names can be too long for a path
        return False


def _rows(network: ExistingNetwork, given: Names, option: str) -> list[_Row]:
    rows = _rows_of_file(network, given) if isinstance(given, str | Path) else _rows_of_list(given, option)
    if not rows:
        raise InputError(f"There are no {option} in {given}. Give at least one.")
    return rows


def _rows_of_file(network: ExistingNetwork, path: str | Path) -> list[_Row]:
    """Read a JSON list, or delimited text with or without a header."""
    text = read_text(Path(path))
    if text.lstrip().startswith("["):
        try:
            return _rows_of_list(json.loads(text), str(path))
        except ValueError as error:
            raise InputError(f"{path} is not valid JSON: {error}. Correct it there.") from None
    reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=text.count), skipinitialspace=True)
    rows = []
    for cells in reader:
        if names := [cell for cell in cells if cell.strip()]:
            rows.append(_Row(f"{path}, line {reader.line_num}", names))
    headings = _HEADINGS - set(map(simplified, network.names))
    has_header = rows and set(map(simplified, rows[0].names)) <= headings
    return rows[1:] if has_header else rows


def _rows_of_list(items: Iterable[Any], source: str) -> list[_Row]:
    rows = []
    for index, item in enumerate(items):
        is_row = isinstance(item, Iterable) and not isinstance(item, str)
        rows.append(_Row(f"{source}[{index}]", list(item) if is_row else [item]))
    return rows


def _nodes_by_row(network: ExistingNetwork, rows: list[_Row]) -> list[list[int]]:
    found = []
    faults = []
    for row in rows:
        try:
            found.append([find_node(network, str(name)) for name in row.names])
        except LookupError as error:
            faults.append(f"{row.place}: {error}")
    _refuse(faults)
    return found


def _refuse(faults: Iterable[str]) -> None:
    if listed := list(faults):
        raise InputError(some_of(listed, 10, "\n"))
