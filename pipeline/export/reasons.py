"""Says why a community is left out, for a reader who knows none of the settings."""

import re
from typing import NamedTuple

_CAUSES = {
    "without coordinates": "The list gives no position",
    "outside the boundary": "Outside the area that is being planned",
    "on roads that do not lead to the hub": "Its roads do not lead to a hub",
    "in or behind an area to avoid": "In or behind ground where digging is forbidden",
    "in sight of only full masts": "No trench reaches it, and the radio masts in sight are full",
    "in no demand": "No traffic is asked for",
    "left out by the budget": "The budget does not stretch that far",
    "does not pay": "Its revenue would not pay for it",
    "beyond the limits": "No route keeps the limits on reach and delay",
    "removed by an edit": "Removed by the planner",
}


class PlainReason(NamedTuple):
    cause: str  # which many communities have in common
    particulars: str  # empty if there are none


def plain_reason(reason: str) -> PlainReason:
    """Put the `reason` of the layer of communities in plain words."""
    cause, _, rest = reason.partition(":")
    distance = re.search(r"the nearest .* away", rest)
    return PlainReason(_CAUSES.get(cause, cause[:1].upper() + cause[1:]), distance[0] if distance else "")
