"""What the planner is told of the last change."""

import re
from typing import Any

from ..compare.differences import Differences
from ..export.reasons import plain_reason
from ..export.values import Row, rows_of
from ..model.finished import Finished
from ..support.errors import InputError
from ..support.text import distance

_NOTABLE_SHARING_M = 500
_FIGURE = re.compile(r"\d[\d,]*(?:\.\d+)?(?: k?m\b)?")


def describe_change(title: str, before: Finished, after: Finished) -> dict[str, Any]:
    """Gather what differs on the ground and in the figures, and who is now worse off."""
    earlier = {town["id"]: town for town in rows_of(before.communities)}
    towns = [(earlier.get(town["id"]), town) for town in rows_of(after.communities)]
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


def new_warnings(before: list[str], after: list[str]) -> list[str]:
    """Leave out those that only repeat an earlier one with other examples, or with a first figure that is no larger."""
    earlier = dict(map(_gist, before))
    return [text for text, (gist, size) in zip(after, map(_gist, after), strict=True) if size > earlier.get(gist, -1)]


def _gist(warning: str) -> tuple[str, float]:
    """Give a warning's words up to the examples that follow its first figure, and that figure."""
    if not (figure := _FIGURE.search(warning)):
        return warning, 0
    number, _, unit = figure[0].partition(" ")
    words = warning[: figure.start()] + warning[figure.end() :].partition(":")[0]
    return words, float(number.replace(",", "")) * (1000 if unit == "km" else 1)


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
