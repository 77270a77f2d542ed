"""Reads a network from a table with a row for each link."""

import math
import re
from itertools import chain
from pathlib import Path

import numpy as np

from ....solvers.common.topology import Topology
from ...model.networks import ExistingNetwork
from ...support.report import Report
from ..tables.cells import numbers, texts
from ..tables.read import read_table
from .layers import END_HEADING, START_HEADING

# In a layer, "source" is usually where the data came from, so only a table may use it for a node.
_START = f"{START_HEADING}|source"
_END = f"{END_HEADING}|target"
_KM = "km|(length|dist|distance)(in)?km|dist"


def read_links(path: Path, report: Report) -> ExistingNetwork:
    """Read the columns u, v and km. Nodes are numbered in the order of their first mention."""
    table = read_table(path, None, _is_header, "u, v and km", report)
    links = list(zip(texts(table, table.column(_START)), texts(table, table.column(_END)), strict=True))
    km = numbers(table, table.column(_KM), within=(0, 1e9))
    table.refuse(
        (row, "a link needs u, v and km. Fill in what is missing.")
        for row, link, length in zip(table.cells.index, links, km, strict=True)
        if not all(link) or math.isnan(length)
    )
    names = list(dict.fromkeys(chain.from_iterable(links)))
    node_called = {name: node for node, name in enumerate(names)}
    ends = np.array([(node_called[start], node_called[end]) for start, end in links], np.int64).reshape(-1, 2)
    return ExistingNetwork(table.source, names, Topology(len(names), ends, km))


def _is_header(titles: list[str]) -> bool:
    return all(any(re.fullmatch(pattern, title) for title in titles) for pattern in (_START, _END, _KM))
