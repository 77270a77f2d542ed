"""Finds the columns of a list of communities by their headings, and mentions those that it passes over."""

import re

import pandas as pd

from ...support.errors import some_of
from ...support.report import Report
from .table import Table, is_blank, simplified

_PLACE = "community|town|place|settlement|locality|village|site|facility"
_NAMES = (
    "name",
    f"({_PLACE}|city|municipality)name",
    f"{_PLACE}|nom|nombre|nome|naam|ort|label|title",
    "(?!street|road|file|county|country|province|state|region|district|adm).*name.*",
    "city|municipality|commune|municipio|gemeinde|location",
    "(?!street|road|file).*name.*",
    "id",
)
_PEOPLE = "population|populatio|pop|inhabitants|residents|poblacion|populacao|habitants|habitantes|einwohner"
_ABOUT = r"(total|tot|max|est|estimate|estimated|census|in|persons|people|(19|20)?\d\d)*"
_DEMAND = "(demand|bandwidth|traffic)?(in)?"
_GBPS_PER_UNIT = {"g": 1, "m": 1e-3, "k": 1e-6, "t": 1e3}


def name_column(table: Table) -> pd.Series | None:
    columns = (table.column(pattern) for pattern in _NAMES)
    return next((it for it in columns if it is not None and not it.map(is_blank).all()), None)


def population_column(table: Table, report: Report) -> pd.Series | None:
    """The one that is plainly called so, or else that of the latest year."""
    titles = table.titles(f"{_ABOUT}({_PEOPLE}){_ABOUT}")
    if not titles:
        _mention(table, "pop|habitant|resident|people|persons|household|einwohner|bevolk", "population", report)
        return None
    plain = table.titles(_PEOPLE)
    chosen = plain[0] if plain else max(titles, key=lambda title: re.findall(r"\d\d(?!\d)", title))
    if len(titles) > 1 and len(plain) != 1:
        report.warn(f'{table.source}: of {_quoted(titles)}, "{chosen}" was used. To use another, call it population.')
    return table.column(simplified(chosen))


def demand_columns(table: Table, report: Report) -> list[tuple[pd.Series, float]]:
    """Each with the Gbps that a 1 in it stands for. The first that is filled counts for a row."""
    columns = [
        (column, gbps)
        for prefix, gbps in _GBPS_PER_UNIT.items()
        if (column := table.column(*(f"{start}{prefix}(bps?|bs|bits?|bitps)" for start in ("demand", _DEMAND))))
        is not None
    ]
    if not columns and (column := table.column("demand")) is not None:
        report.warn(f'{table.source}: "{column.name}" was read as Gbps. Call it demand_gbps or demand_mbps.')
        return [(column, 1)]
    if not columns:
        _mention(table, "demand|bandwidth|traffic|[kmgt]bps|[kmgt]bit|throughput", "demand_gbps", report)
    return columns


def shelter_column(table: Table, report: Report) -> pd.Series | None:
    column = table.column("(has|needs|wants)?shelter(yn|yesno|truefalse|01|10)?")
    if column is None:
        _mention(table, "shelter", "shelter", report)
    return column


def _mention(table: Table, hint: str, wanted: str, report: Report) -> None:
    if titles := table.titles(f".*({hint}).*"):
        report.warn(
            f"{table.source}: did not use {_quoted(titles)}. To use a column as {wanted}, give it that heading."
        )


def _quoted(titles: list[str]) -> str:
    return some_of(f'"{title}"' for title in titles)
