"""What the planner is told of the last change."""

from typing import Any

from ..compare.differences import Differences
from ..export.reasons import plain_reason
from ..export.values import Row, rows_of
from ..model.finished import Finished
from ..support.errors import InputError
from ..support.text import distance
from .news import lasting_names, new_warnings
from .prices import pointing_to_form

_NOTABLE_SHARING_M = 500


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
        "warnings": [*map(pointing_to_form, new_warnings(before, after))],
    }


def _by_name(design: Finished) -> dict[tuple[str, int], Row]:
    return dict(zip(lasting_names(design).values(), rows_of(design.communities), strict=True))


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
