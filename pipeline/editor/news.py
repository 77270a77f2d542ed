"""Tells which of a design's warnings a change has brought about."""

import re
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from ..attach.findings import NOT_CONNECTED
from ..export.cautions import route_cautions
from ..export.figures.risk import route_m
from ..export.values import Row, names_of
from ..model.finished import Finished

_FIGURE = re.compile(r"(\d[\d,]*(?:\.\d+)?)( km)?")
_ALIKE = 0.8  # as the singular and the plural of one warning are
_NOTABLE_GROWTH = 1.1


def new_warnings(before: Finished, after: Finished) -> list[str]:
    """Warn of just the routes that are new or worse, and of what else is new or has grown.

    Those who are left out are named apart.
    """
    earlier = dict(zip(_ends(before), map(_lengths_m, before.routes), strict=True))
    if _limits(before) != _limits(after):  # by which any route may now be too long
        earlier.clear()
    worse = [
        route
        for ends, route in zip(_ends(after), after.routes, strict=True)
        if (_lengths_m(route) > _NOTABLE_GROWTH * earlier.get(ends, 0)).any()
    ]
    return [*route_cautions(replace(after, routes=worse)), *grown(_other_warnings(before), _other_warnings(after))]


def grown(before: list[str], after: list[str]) -> list[str]:
    """Leave out the warnings that repeat an earlier one, with no larger a count or distance."""
    earlier = {_words(text): _size(text) for text in before}

    def has_grown(text: str) -> bool:
        alike = get_close_matches(_words(text), earlier, 1, _ALIKE)
        return not alike or _size(text) > earlier[alike[0]]

    return [*filter(has_grown, after)]


def _limits(design: Finished) -> tuple[float | None, ...]:
    return design.config.design.max_detour, design.config.protection.max_ring_km


def _ends(design: Finished) -> list[tuple[str, str]]:
    """Name the ends of each route. The id of a community that was added changes if an earlier one goes."""
    names = names_of(design)
    return [(names[route["from"]], names[route["to"]]) for route in design.routes]


def _lengths_m(route: Row) -> np.ndarray:
    """Measure a route, its second route, and what they share."""
    second = route.get("backup", {"hops": [], "shared_m": 0})
    return np.array([route_m(route), route_m(second), second["shared_m"]])


def _other_warnings(design: Finished) -> list[str]:
    of_routes = {*route_cautions(design)}
    return [text for text in design.summary()["warnings"] if not (text in of_routes or text.startswith(NOT_CONNECTED))]


def _words(warning: str) -> str:
    """Give a warning's words without its figures, up to the examples that follow the first of those."""
    start, *rest = _FIGURE.sub("#", warning).split("#", 1)
    return start + "".join(rest).partition(":")[0]


def _size(warning: str) -> float:
    """Give a warning's first figure: a count, or metres."""
    figure = _FIGURE.search(warning)
    return float(figure[1].replace(",", "")) * (1000 if figure[2] else 1) if figure else 0
