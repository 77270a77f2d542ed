"""An answer to any of the regenerator problems."""

from dataclasses import dataclass

from ..common.kernel import Ints


@dataclass(frozen=True)
class Placement:
    """`lower_bound` is proven, under the number of sites. It equals that number where the placement is optimal."""

    sites: Ints
    lower_bound: int
    stops: list[list[int]] | None = None  # by route or request: the sites that regenerate it, in travel order
