"""Finds the community that a name means."""

import difflib
import math
from collections import defaultdict

from ..model.communities import Sites, community_id
from ..support.errors import some_of
from .tables.words import simplified, text_of


class NameIndex:
    """Matches exactly if it can, else without regard to case, accents and punctuation, else by id."""

    def __init__(self, communities: Sites) -> None:
        self._communities = communities
        self._exact = defaultdict(list)
        self._loose = defaultdict(list)
        self._by_id = {community_id(index): [index] for index in range(len(communities.names))}
        for index, name in enumerate(communities.names):
            self._exact[name].append(index)
            self._loose[simplified(name) or name].append(index)

    def find(self, name: str) -> int:
        """Raises LookupError, which says what to write instead."""
        name = text_of(name)
        matches = self.called(name) or self.with_id(name)
        if not matches:
            raise LookupError(f'no community is called "{name}". {self.suggestion(name)}')
        if len(matches) > 1:
            listed = some_of((self._described(index) for index in matches), 10, "; ")
            raise LookupError(f'"{name}" matches {len(matches)} communities: {listed}. Give the id of one instead.')
        return matches[0]

    def called(self, name: str) -> list[int]:
        """List the communities of a name."""
        return self._exact.get(name) or self._loose.get(simplified(name)) or []

    def with_id(self, name: str) -> list[int]:
        """List the community that has an id, if one has."""
        return self._by_id.get(name.upper(), [])

    def suggestion(self, name: str) -> str:
        """Say what may have been meant by a name that no community has."""
        typed = simplified(name)
        containing = sorted((key for key in self._loose if len(typed) > 2 and typed in key), key=len)
        close = [*dict.fromkeys(containing[:2] + difflib.get_close_matches(typed, self._loose, 3, 0.5))]
        if not close:
            return f"Give one of its names, such as {some_of(self._communities.names[:3])}."
        return f"Did you mean {' or '.join(self._communities.names[self._loose[key][0]] for key in close[:3])}?"

    def _described(self, index: int) -> str:
        lon, lat = self._communities.lonlat[index]
        where = "without coordinates" if math.isnan(lat) else f"at {lat:.4f}, {lon:.4f}"
        return f"{community_id(index)} is {self._communities.label(index)} {where}"
