"""Reads UTM coordinates whose zone stands in a column of its own."""

import re

import numpy as np
import pandas as pd
from pyproj import CRS
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import UTMConversion

from ....solvers.common.kernel import Floats
from ...support.report import Report
from .table import Table
from .words import is_blank, simplified

_HEADING = "(utm|mga)?(zone|zona|fuso|huso|fuseau)(utm|number|no|num)?"
_ZONE = re.compile(r"(?:utm)?(?:zone)?0?(?P<number>[1-9]|[1-5]\d|60)(?P<letter>[c-x]|north|south)?")
_BAND_S_M = (3.5e6, 4.5e6)  # the northings of the latitude band S, which is north of the equator
_FAR_SOUTHERN_ZONES = range(18, 22)  # the only ones with settled land at those northings in the south


def zone_column(table: Table, system: CRS, xy: Floats, report: Report) -> pd.Series | None:
    """Find the column of UTM zones. One that is called zone may well hold something else."""
    column = table.column(_HEADING, role="zone")
    if column is None or not (np.abs(xy) > 360).any() or column.map(is_blank).all():
        return None
    if "zone" in table.roles or "utm" in simplified(column.name):
        return column
    zones = [_ZONE.fullmatch(simplified(cell)) for cell in column if not is_blank(cell)]
    numbers = [int(zone["number"]) for zone in zones if zone]
    if 2 * len(numbers) <= len(zones):
        return None
    if not system.is_projected or (system.utm_zone and min(abs(n - int(system.utm_zone[:-1])) for n in numbers) <= 1):
        return column
    report.warn(
        f'{table.source}: "{column.name}" does not fit communities.crs, so it was not read as the UTM zone. '
        "If it is that, call it utm_zone."
    )
    return None


def zone_systems(table: Table, column: pd.Series, system: CRS, xy: Floats) -> dict[CRS, list[int]]:
    """Group the rows that have coordinates by their zone's system, on the datum of `system`."""
    hemispheres = table.column("(utm)?hemisphere")
    rows_of: dict[tuple[int, str], list[int]] = {}
    faults = []
    for position in np.flatnonzero(np.isfinite(xy[:, 0])).tolist():
        cell = column.iloc[position]
        zone = _ZONE.fullmatch(simplified((system.utm_zone or "")[:-1] if is_blank(cell) else cell))
        stated = "" if hemispheres is None else simplified(hemispheres.iloc[position])[:1].upper()
        side = stated if stated in ("N", "S") else zone and _hemisphere(zone, xy[position, 1], system)
        if zone and side:
            rows_of.setdefault((int(zone["number"]), side), []).append(position)
        else:
            fault = f'{column.name} "{cell}" is no UTM zone with its hemisphere. Write it like 12 north or 36 south'
            faults.append((column.index[position], f"{fault}, or set communities.crs to one of the zones."))
    table.refuse(faults)
    return {
        ProjectedCRS(UTMConversion(str(zone), side), geodetic_crs=system.geodetic_crs): rows
        for (zone, side), rows in rows_of.items()
    }


def _hemisphere(zone: re.Match[str], northing: float, system: CRS) -> str | None:
    """Tell N from S by a word, or by a letter that may be a hemisphere or a latitude band."""
    letter = zone["letter"]
    otherwise = system.utm_zone[-1] if system.utm_zone else None
    if letter == "s" and _BAND_S_M[0] < northing < _BAND_S_M[1]:
        return otherwise if int(zone["number"]) in _FAR_SOUTHERN_ZONES else "N"
    if not letter:
        return otherwise
    return "S" if letter in ("s", "south") or letter < "n" else "N"
