"""Finds the community that a name means."""

import difflib
from collections import defaultdict

from ..errors import some_of
from ..ingest.communities import Communities, community_id
from ..ingest.table import simplified, text_of


class NameIndex:
    """Matches exactly if it can, else by id, else without regard to case, accents and punctuation."""

    def __init__(self, communities: Communities) -> None:
        self._communities = communities
        self._exact, self._loose = defaultdict(list), defaultdict(list)
        self._by_id = {community_id(index): [index] for index in range(len(communities.names))}
        for index, name in enumerate(communities.names):
            self._exact[name].append(index)
            self._loose[simplified(name) or name].append(index)

    def find(self, name: str) -> int:
        """Raises LookupError, which says what to write instead."""
        name = text_of(name)
        matches = self._exact.get(name) or self._by_id.get(name) or self._loose.get(simplified(name))
        if not matches:
            close = difflib.get_close_matches(simplified(name), self._loose, 3, 0.4)
            names = [self._communities.names[self._loose[key][0]] for key in close] or self._communities.names
            raise LookupError(f'no community is called "{name}". Did you mean {some_of(names, 3)}?')
        if len(matches) > 1:
            listed = some_of((self._described(index) for index in matches), 10, "; ")
            raise LookupError(f'"{name}" matches {len(matches)} communities: {listed}. Give the id of one instead.')
        return matches[0]

    def _described(self, index: int) -> str:
        lon, lat = self._communities.lonlat[index]
        return f"{community_id(index)} is {self._communities.label(index)} at {lat:.4f}, {lon:.4f}"
