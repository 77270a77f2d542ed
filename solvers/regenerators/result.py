"""An answer to any of the regenerator problems."""

from dataclasses import dataclass

from ..common.kernel import Ints
from ..common.proof import checked_bound


@dataclass(frozen=True)
class Placement:
    """The chosen sites. No placement has fewer than `lower_bound`, and a bound above their number raises BoundError."""

    sites: Ints
    lower_bound: int
    stops: list[list[int]] | None = None  # by route or request: the sites that regenerate it, in travel order

    def __post_init__(self) -> None:
        checked_bound(self.lower_bound, len(self.sites))
