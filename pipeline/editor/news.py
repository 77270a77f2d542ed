"""Tells which of a design's warnings a change has brought about."""

import re
from collections import Counter
from difflib import get_close_matches

from ..attach.findings import NOT_CONNECTED
from ..export.route_flaws import Flaw, route_flaws, warnings_of
from ..model.finished import Finished

_FIGURE = re.compile(r"(\d[\d,]*(?:\.\d+)?)( km)?")
_ALIKE = 0.8  # as the singular and the plural of one warning are
_NOTABLE_GROWTH = 1.1


def new_warnings(before: Finished, after: Finished) -> list[str]:
    """Warn of just the flaws of routes that are new or worse, and of what else is new or has grown.

    Those who are left out are named apart.
    """
    old, new = route_flaws(before), route_flaws(after)
    earlier_m: dict[object, float] = {}
    for key, flaw in zip(_keys(old, before), old, strict=True):
        earlier_m[key] = max(flaw.metres, earlier_m.get(key, 0))
    worse = [
        flaw
        for key, flaw in zip(_keys(new, after), new, strict=True)
        if key not in earlier_m or flaw.metres > _NOTABLE_GROWTH * earlier_m[key]
    ]
    return [*warnings_of(worse), *grown(_other_warnings(before, old), _other_warnings(after, new))]


def grown(before: list[str], after: list[str]) -> list[str]:
    """Leave out the warnings that repeat an earlier one, with no larger a count or distance and no more examples."""
    earlier = {_words(text): text for text in before}

    def has_grown(text: str) -> bool:
        alike = get_close_matches(_words(text), earlier, 1, _ALIKE)
        return not alike or any(now > was for now, was in zip(_sizes(text), _sizes(earlier[alike[0]]), strict=True))

    return [*filter(has_grown, after)]


def lasting_names(design: Finished) -> dict[str, tuple[str, int]]:
    """Number the communities of each name in turn. The id of one that was added changes if an earlier one goes."""
    seen = Counter[str]()
    names = {}
    for town, name in design.communities[["id", "name"]].to_numpy():
        seen[name] += 1
        names[town] = name, seen[name]
    return names


def _keys(flaws: list[Flaw], design: Finished) -> list[object]:
    names = lasting_names(design)
    return [(flaw.kind, *(names[town] for town in flaw.communities)) for flaw in flaws]


def _other_warnings(design: Finished, flaws: list[Flaw]) -> list[str]:
    of_routes = warnings_of(flaws)
    return [text for text in design.summary()["warnings"] if not (text in of_routes or text.startswith(NOT_CONNECTED))]


def _words(warning: str) -> str:
    """Give a warning's words without its figures, up to the examples that follow the first of those."""
    start, *rest = _FIGURE.sub("#", warning).split("#", 1)
    return start + "".join(rest).partition(":")[0]


def _sizes(warning: str) -> tuple[float, int]:
    """Give a warning's first figure, which is a count or metres, and how many figures it has."""
    figures = _FIGURE.findall(warning)
    digits, is_km = figures[0] if figures else ("0", "")
    return float(digits.replace(",", "")) * (1000 if is_km else 1), len(figures)
