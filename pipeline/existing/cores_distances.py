"""Reads a matrix of distances: names in the first row and column, each row giving the way from its node."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from ...solvers.common.kernel import Floats
from ...solvers.common.topology import Topology
from ..ingest.tables.cells import decimal_mark, numbers, texts
from ..ingest.tables.table import Table, is_blank, read_table, text_of
from ..support.errors import InputError, some_of
from ..support.report import Report
from .network import ExistingNetwork


def read_distances(source: object, network: ExistingNetwork | None, report: Report) -> tuple[ExistingNetwork, Floats]:
    """In the order of the network's nodes, and infinite where blank. Without a network the rows are its nodes."""
    table = _table(source, report)
    first, *others = (cells for _, cells in table.cells.items())
    columns = [cells for cells in others if text_of(cells.name) or not all(map(is_blank, cells))]
    origins = texts(table, first)
    table.refuse((row, "give its node's name first.") for row, it in zip(first.index, origins, strict=True) if not it)
    if network is None:
        names = list(dict.fromkeys(origins))
        network = ExistingNetwork(table.source, names, Topology(len(names), np.empty((0, 2), np.int64), np.empty(0)))
    tails = _nodes(origins, "row", table, network)
    heads = _nodes([text_of(cells.name) for cells in columns], "column", table, network)
    mark = decimal_mark(cell for cells in columns for cell in cells)
    distance = np.empty((len(tails), len(heads)))
    distance[np.ix_(tails, heads)] = np.column_stack([numbers(table, it, mark, within=(0, 1e9)) for it in columns])
    distance[np.isnan(distance)] = np.inf
    np.fill_diagonal(distance, 0)
    return network, distance


def _table(source: object, report: Report) -> Table:
    if isinstance(source, pd.DataFrame):
        cells = source.replace(np.inf, np.nan).reset_index(allow_duplicates=True)
        table = Table(cells.set_axis(range(1, len(cells) + 1)), "the distance matrix")
    elif isinstance(source, str | Path):
        table = read_table(Path(source), None, lambda it: sum(map(bool, it[1:])) > 1, "the nodes' names", report)
    else:
        raise InputError(f"The distances must be a path or a DataFrame, not {type(source).__name__}.")
    if table.cells.empty:
        raise InputError(f"{table.source} has no distances. Give it a row and a column for each node.")
    return table


def _nodes(names: list[str], what: str, table: Table, network: ExistingNetwork) -> list[int]:
    """Each node must be named exactly once."""
    try:
        nodes = [network.find(name) for name in names]
    except LookupError as error:
        raise InputError(f"Please correct the name of a {what} of {table.source}: {error}") from None
    counts = Counter(nodes)
    if twice := [network.names[node] for node, count in counts.items() if count > 1]:
        raise InputError(f"{table.source} has more than one {what} for {some_of(twice)}. Keep one.")
    if missing := [name for node, name in enumerate(network.names) if node not in counts]:
        raise InputError(f"{table.source} has no {what} for {some_of(missing)}. Give every node one.")
    return nodes
