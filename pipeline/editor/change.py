"""What the planner is told of the last change."""

import re
from collections import Counter
from difflib import get_close_matches
from typing import Any

from ..compare.differences import Differences
from ..export.reasons import plain_reason
from ..export.values import Row, rows_of
from ..model.finished import Finished
from ..support.errors import InputError
from ..support.text import distance

_NOTABLE_SHARING_M = 500
_FIGURE = re.compile(r"(\d[\d,]*(?:\.\d+)?)(?: (k?m)\b)?")
_ALIKE = 0.8  # as the singular and the plural of one warning are
_NOTABLE_GROWTH = 1.1


def describe_change(title: str, before: Finished, after: Finished) -> dict[str, Any]:
    """Gather what differs on the ground and in the figures, and who is now worse off."""
    earlier = _by_name(before)
    towns = [(earlier.get(name), town) for name, town in _by_name(after).items()]
    lost = [town for was, town in towns if not town["connected"] and (was is None or was["connected"])]
    weakened = [(town["id"], town["name"], how) for was, town in towns if was and (how := _weakening(was, town))]
    try:
        differences = Differences(before, after, ("before", "after")).page_data(with_shared=False)
    except InputError:  # a design of another region was written to the folder
        differences = None
    return {
        "title": title,
        "differences": differences,
        "figures": [_figures(before), _figures(after)],
        "lost": [(town["id"], town["name"], plain_reason(town["reason"]).cause) for town in lost],
        "weakened": weakened,
        "warnings": new_warnings(before.summary()["warnings"], after.summary()["warnings"]),
    }


def _by_name(design: Finished) -> dict[tuple[str, int], Row]:
    """Number the communities of each name in turn. The id of one that was added changes if an earlier one goes."""
    seen = Counter[str]()
    towns = {}
    for town in rows_of(design.communities):
        seen[town["name"]] += 1
        towns[town["name"], seen[town["name"]]] = town
    return towns


def new_warnings(before: list[str], after: list[str]) -> list[str]:
    """Leave out those that repeat an earlier one, with no larger a count and no notably longer a distance."""
    earlier = {_words(text): _sizes(text) for text in before}

    def is_new(text: str) -> bool:
        if not (alike := get_close_matches(_words(text), earlier, 1, _ALIKE)):
            return True
        (count, metres), (earlier_count, earlier_m) = _sizes(text), earlier[alike[0]]
        return count > earlier_count or metres > _NOTABLE_GROWTH * earlier_m

    return [*filter(is_new, after)]


def _words(warning: str) -> str:
    """Give a warning's words without its figures, up to the examples that follow the first of those."""
    start, *rest = _FIGURE.sub("#", warning).split("#", 1)
    return start + "".join(rest).partition(":")[0]


def _sizes(warning: str) -> tuple[float, float]:
    """Give the first figure of a warning if that is a count, and its longest distance."""
    figures = [(float(number.replace(",", "")), unit) for number, unit in _FIGURE.findall(warning)]
    count = sum(number for number, unit in figures[:1] if not unit)
    return count, max((number * {"": 0, "m": 1, "km": 1000}[unit] for number, unit in figures), default=0)


def _weakening(before: Row, after: Row) -> str | None:
    if not (before["protected"] and after["connected"]) or after["hub"]:
        return None
    if not after["protected"]:
        return "No second route"
    if after["shared_m"] > before["shared_m"] + _NOTABLE_SHARING_M:
        return f"Its two routes share {distance(after['shared_m'])}, not {distance(before['shared_m'])}"
    return None


def _figures(design: Finished) -> dict[str, float | None]:
    summary = design.summary()
    risk = summary["risk"]
    return {
        "cost": summary["cost"]["total"],
        "npv": summary.get("business", {}).get("npv"),
        "people": summary["people"]["connected"],
        "communities": summary["communities"]["connected"],
        "personHours": risk["person_hours_a_year"],
        "communityHours": risk["community_hours_a_year"],
        "worstCut": risk["worst_cut_people"] if design.counts_people else None,
    }
