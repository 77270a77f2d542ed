"""The places to connect, and the traffic between them."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from ...solvers.common.kernel import Flags, Floats


@dataclass(frozen=True)
class Sites:
    """Named points, in the source's order. `places` says where in the source each is."""

    source: str
    places: list[str]
    names: list[str]
    lonlat: Floats  # NaN where none was given

    def __len__(self) -> int:
        return len(self.names)

    def label(self, index: int) -> str:
        """Name a point, with its place in the source."""
        return f"{self.names[index]} ({self.places[index]})"


@dataclass(frozen=True)
class Communities(Sites):
    """Every community that was read."""

    population: Floats  # NaN where none was given
    demand_gbps: Floats
    max_ring_km: Floats  # NaN where it has no limit of its own
    wants_shelter: Flags
    is_backbone: Flags
    is_hub: Flags
    wants_protection: Flags
    is_required: Flags  # whatever the budget
    is_removed: Flags  # by an edit. It keeps its row, and so the others keep their ids
    homes: list[str]  # empty where none is named
    # The user's other columns, of dtype object. Each holds only str, only int, only float or only bool, or None.
    columns: pd.DataFrame
    decimal_mark: str | None = None  # of the numbers that those columns hold as text, where the source shows it


class Pair(NamedTuple):
    """Traffic from one community to another."""

    origin: int
    destination: int
    gbps: float


def community_id(index: int) -> str:
    """Give the id under which a community is written."""
    return f"C{index + 1}"


def community_row(name: str) -> int:
    """Find the community that has an id."""
    return int(name[1:]) - 1
