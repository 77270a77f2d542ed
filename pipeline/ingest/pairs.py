"""Reads the table of demands between pairs of communities."""

import re

from ..config import Config
from ..model.communities import Communities, Pair
from ..support.errors import InputError, counted
from ..support.report import Report
from .listing import stated_gbps
from .names import NameIndex
from .tables.cells import texts
from .tables.columns import demand_columns
from .tables.read import read_table

_ENDS = ("from|origin|source", "to|destination|target")


def read_pairs(config: Config, communities: Communities, report: Report) -> list[Pair] | None:
    """None where everyone's traffic goes to the hub."""
    if config.demand.pairs is None:
        return None
    table = read_table(config.demand.pairs, None, _is_header, "from, to and gbps", report)
    gbps = stated_gbps(table, demand_columns(table, report))
    index = NameIndex(communities)
    pairs = []
    faults = []
    for row, amount, *names in zip(
        table.cells.index, gbps, *(texts(table, table.column(end)) for end in _ENDS), strict=True
    ):
        try:
            if not all(names):
                raise LookupError("a community is missing. Fill in both from and to.")
            origin, destination = map(index.find, names)
            if origin == destination:
                raise LookupError(f'"{names[0]}" is both from and to. Correct one, or remove the row.')
            pairs.append(
                Pair(origin, destination, max(round(float(amount if amount > 0 else config.demand.min_gbps), 6), 1e-6))
            )
        except LookupError as error:
            faults.append((row, str(error)))
    table.refuse(faults)
    if not pairs:
        raise InputError(f"{table.source} has no demands. Add a row of from, to and gbps for each.")
    if unstated := int((~(gbps > 0)).sum()):
        report.warn(f"{table.source}: {counted(unstated, 'demand')} without Gbps became demand.min_gbps.")
    return pairs


def _is_header(titles: list[str]) -> bool:
    return all(any(re.fullmatch(pattern, title) for title in titles) for pattern in _ENDS)
