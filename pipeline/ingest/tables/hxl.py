"""Reads the row of HXL tags, such as #geo+lat, that humanitarian data sets have under their headings."""

import re
from collections.abc import Sequence
from typing import Any

from .words import text_of

_TAG = re.compile(r"#[a-z]\w*( ?\+[a-z]\w*)*", re.IGNORECASE)
_ROLES = {
    "lat": r"#geo(\+\w+)*\+lat(\+\w+)*|#lat_deg",
    "lon": r"#geo(\+\w+)*\+lon(\+\w+)*|#lon_deg",
    "name": r"#loc(\+\w+)*\+name(\+\w+)*|#loc|#name",
    "population": r"#population(\+(total|all|ind|num))*",
}


def is_tag_row(row: Sequence[Any]) -> bool:
    texts = list(filter(None, map(text_of, row)))
    return len(texts) > 1 and all(map(_TAG.fullmatch, texts))


def roles_of_tags(tags: Sequence[Any], titles: list[str]) -> dict[str, str]:
    """Give, for each meaning that a tag states, the heading above the first such tag."""
    roles = {}
    for tag, title in zip(tags, titles, strict=False):
        for role, pattern in _ROLES.items():
            if title and re.fullmatch(pattern, text_of(tag).replace(" ", "").lower()):
                roles.setdefault(role, title)
    return roles
