"""Reads a matrix of distances: names in the first row and column, each row giving the way from its node."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from ....solvers.common.kernel import Floats
from ....solvers.common.topology import Topology
from ...model.networks import ExistingNetwork
from ...support.errors import InputError, some_of
from ...support.report import Report
from ..tables.cells import decimal_mark, numbers, texts
from ..tables.read import read_table
from ..tables.table import Table
from ..tables.words import is_blank, text_of
from .names import find_node


def read_distances(source: object, network: ExistingNetwork | None, report: Report) -> tuple[ExistingNetwork, Floats]:
    """Read the distances in the order of the network's nodes, with infinity for a blank.

    Without a network, one is returned that has a node for each row and no links.
    """
    table = _table(source, report)
    name_column, *others = (cells for _, cells in table.cells.items())
    columns = [cells for cells in others if text_of(cells.name) or not all(map(is_blank, cells))]
    row_names = texts(table, name_column)
    unnamed_rows = [row for row, name in zip(name_column.index, row_names, strict=True) if not name]
    table.refuse((row, "give its node's name first.") for row in unnamed_rows)
    if network is None:
        names = list(dict.fromkeys(row_names))
        network = ExistingNetwork(table.source, names, Topology(len(names), np.empty((0, 2), np.int64), np.empty(0)))
    tails = _each_node_once(row_names, "row", table, network)
    heads = _each_node_once([text_of(cells.name) for cells in columns], "column", table, network)
    mark = decimal_mark(cell for cells in columns for cell in cells)
    lengths = [numbers(table, cells, mark, within=(0, 1e9)) for cells in columns]
    distance = np.empty((len(tails), len(heads)))
    distance[np.ix_(tails, heads)] = np.column_stack(lengths)
    distance[np.isnan(distance)] = np.inf
    np.fill_diagonal(distance, 0)
    return network, distance


def _table(source: object, report: Report) -> Table:
    if isinstance(source, pd.DataFrame):
        cells = source.replace(np.inf, np.nan).reset_index(allow_duplicates=True)
        table = Table(cells.set_axis(range(1, len(cells) + 1)), "the distance matrix")
    elif isinstance(source, str | Path):
        table = read_table(Path(source), None, _is_header, "the nodes' names", report)
    else:
        raise InputError(f"The distances must be a path or a DataFrame, not {type(source).__name__}.")
    if table.cells.empty:
        raise InputError(f"{table.source} has no distances. Give it a row and a column for each node.")
    return table


def _is_header(titles: list[str]) -> bool:
    return sum(map(bool, titles[1:])) > 1


def _each_node_once(names: list[str], what: str, table: Table, network: ExistingNetwork) -> list[int]:
    """Find the nodes of the rows or of the columns, and refuse a node that is repeated or missing."""
    try:
        nodes = [find_node(network, name) for name in names]
    except LookupError as error:
        raise InputError(f"Please correct the name of a {what} of {table.source}: {error}") from None
    counts = Counter(nodes)
    if twice := [network.names[node] for node, count in counts.items() if count > 1]:
        raise InputError(f"{table.source} has more than one {what} for {some_of(twice)}. Keep one.")
    if missing := [name for node, name in enumerate(network.names) if node not in counts]:
        raise InputError(f"{table.source} has no {what} for {some_of(missing)}. Give every node one.")
    return nodes
