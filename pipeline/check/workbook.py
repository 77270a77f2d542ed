"""Checks the bill of materials against the design."""

from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from typing import Any

import openpyxl

from .copies import Row, differences, is_same
from .files import Files, differs

_FORMULAS_ROUNDING = 1e-5  # as a share, once a spreadsheet program has worked them out again


def check_workbook(files: Files, path: Path) -> Iterator[str]:
    """The schedules list the design's features, and each figure of the Summary that is no formula is the design's."""
    sheets = _sheets(path, with_formulas=True)
    stated = _figures(sheets["Summary"])
    for label, true in (_costs(files, stated) | _quantities(files)).items():
        if not str(stated.get(label)).startswith("=") and not is_same(stated.get(label), true):
            yield f'"{label}" is {stated.get(label)}, not {true:,.2f}'
    towns = _rows(sheets["Communities"], {"Population": "population", "Demand (Gbps)": "demand_gbps"})
    yield from differences(files.communities, towns, {"population", "demand_gbps"}.__contains__)
    yield from differences(files.shelters, _rows(sheets["Shelters"], {}), {"id"}.__contains__)
    if files.summary.format > 1:
        lengths = _rows(sheets["Trench schedule"], {"Length (km)": "km"})
        trenches = [row | {"length_m": 1000 * row["km"]} for row in lengths]
        yield from differences(files.trenches, trenches, {"length_m"}.__contains__)


def is_repriced(files: Files, path: Path) -> bool:
    """Tell whether the formulas have come to other costs, as they do when the planner changes a price."""
    stated = _figures(_sheets(path, with_formulas=False, only="Summary")["Summary"])
    return any(
        not isinstance(stated[label], int | float)
        or differs(
            stated[label],
            true,
            1 + _FORMULAS_ROUNDING * max(abs(true), files.summary.cost.total * (label == "Present value")),
        )
        for label, true in _costs(files, stated).items()
    )


def _costs(files: Files, stated: dict[str, Any]) -> dict[str, float]:
    cost = files.summary.cost
    costs = {"Trench": cost.trench, "Cable": cost.cable, "Equipment": cost.equipment, "Shelters": cost.shelter}
    if "Leases" in stated:  # release 0.2 counted them as trench
        costs |= {"Trench": cost.trench - files.summary.lease.cost, "Leases": files.summary.lease.cost}
    costs["Total"] = cost.total
    if business := files.summary.business:
        costs["Present value"] = business.npv
    if estimate := files.summary.estimate:
        costs["Capital, with the total above"] = estimate.capital
        costs["Present cost over the network's life"] = estimate.present_cost
    return costs


def _quantities(files: Files) -> dict[str, float]:
    summary = files.summary
    return {
        "Length (km)": summary.trench_km,
        "Number of shelters": summary.shelters,
        "Communities connected": summary.communities.connected,
        "Communities not connected": summary.communities.unconnected,
        "Civil cost (trench and shelters)": summary.civil.cost,
    }


def _sheets(path: Path, *, with_formulas: bool, only: str | None = None) -> dict[str, list[tuple[Any, ...]]]:
    book = openpyxl.load_workbook(BytesIO(path.read_bytes()), read_only=True, data_only=not with_formulas)
    return {sheet.title: list(sheet.values) for sheet in book.worksheets if only in (None, sheet.title)}


def _figures(cells: list[tuple[Any, ...]]) -> dict[str, Any]:
    return {row[0]: row[1] for row in cells if len(row) > 1}


def _rows(cells: list[tuple[Any, ...]], keys: dict[str, str]) -> list[Row]:
    """Read a schedule's ids, and the columns that have these titles."""
    titles, *rows = cells
    columns = {"id": 0} | {key: titles.index(title) for title, key in keys.items()}
    listed = (row for row in rows if row and row[0] not in (None, "Total"))
    return [{key: row[column] for key, column in columns.items()} for row in listed]
