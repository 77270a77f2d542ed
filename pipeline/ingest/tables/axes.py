"""Finds the columns that say where each row is."""

import re
from typing import NamedTuple

import pandas as pd

from ...support.errors import InputError, some_of
from .table import Table
from .words import any_of, simplified

_UNITS = "(in|o|dd|deg|degrees?|dec|decimal|dms|wgs84|wgs1984|nad83|epsg4326|[nsew]|north|south|east|west){0,4}"
_LONGITUDE = any_of("longitude longitudine longitud long lon lng längengrad долгота довгота 经度 經度 経度 경도")
_LATITUDE = any_of("latitude latitudine latitud lat breitengrad широта 纬度 緯度 위도")
LON_WORD = f"(decimal|dec|gps|centroid|site)?({_LONGITUDE})"
LAT_WORD = f"(decimal|dec|gps|centroid|site)?({_LATITUDE})"
_LON = f"x?{LON_WORD}{_UNITS}x?"
LAT = f"y?{LAT_WORD}{_UNITS}y?"
_X = "(point|coord|utm)?(x|east|easting)(coord|coordinate)?(m|metres|meters|ft)?"
_Y = "(point|coord|utm)?(y|north|northing)(coord|coordinate)?(m|metres|meters|ft)?"
WKT = "wkt|wktgeom|geometry|geom|thegeom"
WANTED = "name, lat and lon (or x and y, with communities.crs), or the headings in communities.columns"
# What may stand within a longer heading, such as school_longitude, for east and for north.
_INNER_WORDS = ((_LONGITUDE, _LATITUDE), ("easting", "northing"), ("(?<!^ma)x(?=coord|$)|^x", "y"))


class Axes(NamedTuple):
    east: pd.Series
    north: pd.Series
    prefix: str = ""  # of both headings, simplified


class _Twins(NamedTuple):
    """Two simplified headings that differ only in the word for the axis."""

    east: str
    north: str
    prefix: str


def has_positions(titles: list[str]) -> bool:
    """Tell whether these simplified headings include those of a position."""

    def has(pattern: str) -> bool:
        return any(re.fullmatch(pattern, title) for title in titles)

    return (has(f"{_LON}|{_X}") and has(f"{LAT}|{_Y}")) or has(WKT) or bool(_twins(titles, _INNER_WORDS))


def find_axes(table: Table, is_projected: bool) -> Axes | None:
    """Find the two columns of coordinates; None if there are none, or a column of WKT comes first."""
    if "wkt" in table.roles:
        return None
    plain = [(_X, _Y), (_LON, LAT)] if is_projected else [(_LON, LAT), (_X, _Y)]
    for east_pattern, north_pattern in [*plain, (f"{_LON}|{_X}", f"{LAT}|{_Y}")]:
        east = table.column(east_pattern, role="x" if "x" in table.roles else "lon")
        north = table.column(north_pattern, role="y" if "y" in table.roles else "lat")
        if east is not None and north is not None:
            return Axes(east, north)
    if table.titles(WKT):
        return None
    return _prefixed_axes(table, _INNER_WORDS[::-1] if is_projected else _INNER_WORDS)


def _prefixed_axes(table: Table, words: tuple[tuple[str, str], ...]) -> Axes | None:
    titles = [simplified(column.name) for column in table.filled(".*")]
    found = _twins(titles, words)
    if len(found) > 1:  # as for each school and its nearest tower
        named = [twins for twins in found if f"{twins.prefix}name" in titles]
        if len(named) != 1:
            listed = some_of(table.titles("|".join(twins.north for twins in found)))
            raise InputError(
                f"{table.source} has several positions in each row: {listed}. Name the one to use, as "
                'communities.columns = {lat = "...", lon = "..."}.'
            )
        found = named
    if not found:
        return None
    return Axes(table.filled(found[0].east)[0], table.filled(found[0].north)[0], found[0].prefix)


def _twins(titles: list[str], words: tuple[tuple[str, str], ...]) -> list[_Twins]:
    """Find the twins for the first pair of words that has any."""
    for east_word, north_word in words:
        found = [
            _Twins(east, north, east[: word.start()])
            for east in titles
            for word in re.finditer(east_word, east)
            for north in titles
            if re.fullmatch(f"{east[: word.start()]}({north_word}){east[word.end() :]}", north)
        ]
        if found:
            return found
    return []
