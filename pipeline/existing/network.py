"""An existing network, as it was read."""

import difflib
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...solvers.common.kernel import Floats
from ...solvers.common.topology import Topology
from ..ingest.tables.table import simplified, text_of
from ..support.errors import some_of


@dataclass(frozen=True)
class ExistingNetwork:
    """Lengths are kilometres. Either every node has a longitude and latitude, or none has."""

    source: str
    names: list[str]
    topology: Topology
    lonlat: Floats | None = None
    shapes: np.ndarray | None = None  # a LineString for each link, wherever there is `lonlat`
    aliases: dict[str, int] = field(default_factory=dict)  # ids by which nodes may be named too
    attribution: str = ""

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return self.aliases | {name: node for node, name in enumerate(self.names)}

    def find(self, name: object) -> int:
        """Raises LookupError, which says what to write instead."""
        name = text_of(name)
        if name in self._numbers:
            return self._numbers[name]
        alike = [node for node, it in enumerate(self.names) if simplified(it) == simplified(name) != ""]
        if len(alike) == 1:
            return alike[0]
        close = [self.names[it] for it in alike] or difflib.get_close_matches(name, self.names, 3, 0.4) or self.names
        raise LookupError(f'{self.source} has no node "{name}". Did you mean {some_of(close, 3)}?')
