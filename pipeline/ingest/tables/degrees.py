"""Reads columns of latitude and longitude, and refuses what cannot be degrees."""

import re

import numpy as np
import pandas as pd

from ....solvers.common.kernel import Floats
from ...support.errors import InputError
from .axes import LAT
from .cells import angles
from .table import Table
from .words import is_blank, simplified, text_of


def holds_degrees(northings: pd.Series) -> bool:
    """Tell whether a column is called latitude and has no number large enough to be metres."""
    is_small = (re.match(r"\D*\d{1,3}(\D|$)(?!\d{3}\D)", text_of(cell)) for cell in northings if not is_blank(cell))
    return bool(re.fullmatch(f".*{LAT}", simplified(northings.name))) and all(is_small)


def degrees_in(table: Table, column: pd.Series, word: str, hemispheres: str) -> tuple[Floats, list[str]]:
    """Read angles with the minutes, seconds and hemisphere that other columns may hold, and list those columns."""
    parts = ["min(utes)?", "sec(onds)?"] if re.search("deg(rees?)?$", simplified(column.name)) else []
    titles = []
    for part in [*parts, f"dir|direction|hem|hemisphere|ref|{hemispheres.lower()}"]:
        if (more := table.column(f"{word}({part})")) is not None and more.name != column.name:
            cells = zip(column, more, strict=True)
            joined = ["" if is_blank(start) else f"{text_of(start)} {text_of(rest)}" for start, rest in cells]
            column = pd.Series(joined, column.index, name=column.name)
            titles.append(str(more.name))
    return _signed_by_heading(table, column, hemispheres), titles


def _signed_by_heading(table: Table, column: pd.Series, hemispheres: str) -> Floats:
    degrees = angles(table, column, hemispheres)
    words = re.findall("[A-Z]+", str(column.name).upper())
    if not re.match("X|Y|LAT|LON|LNG", "".join(words)):  # the S of s_lat may stand for anything
        words = words[1:]
    said = {word[0] for word in words if re.fullmatch("[NSEW]|(NOR|SOU)TH|(EA|WE)ST", word)}
    if said != {hemispheres[1]}:
        return degrees
    if (degrees < 0).any() and (degrees > 0).any():
        raise InputError(
            f'{table.source}: "{column.name}" names a hemisphere, but has values of both signs. Take the hemisphere '
            "out of the heading, and write west and south as negative."
        )
    return -np.abs(degrees)


def require_degrees(table: Table, xy: Floats) -> None:
    """Refuse the whole table if most rows are out of range, and else those rows."""
    x, y = np.abs(xy).T
    is_wrong = (x > 360) | (y > 90)
    if 2 * is_wrong.sum() > np.isfinite(x + y).sum():
        example = f"{table.place(table.cells.index[is_wrong][0])} has latitude {xy[is_wrong][0, 1]:.10g}"
        if (x[is_wrong] <= 90).all() and (y[is_wrong] <= 180).all():
            raise InputError(
                f"{table.source}: latitude and longitude look swapped ({example}). Exchange the two headings."
            )
        raise InputError(
            f"{table.source}: the coordinates are not degrees ({example}). If they are projected, set "
            'communities.crs, such as "EPSG:3857".'
        )
    table.refuse(
        (row, f"latitude {lat:.10g}, longitude {lon:.10g} {_fault(lon, lat)}.")
        for row, (lon, lat) in zip(table.cells.index[is_wrong], xy[is_wrong], strict=True)
    )


def _fault(lon: float, lat: float) -> str:
    return "look swapped" if abs(lon) <= 90 and abs(lat) <= 180 else "is not on the Earth"
