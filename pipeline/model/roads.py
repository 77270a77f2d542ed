"""The roads, ready for communities to be attached to them."""

from dataclasses import dataclass

from .areas import Areas
from .segments import Segments


@dataclass(frozen=True)
class Roads:
    segments: Segments  # roads, the gaps between them, and fibre to lease
    areas: Areas
    attribution: str
