"""Holds a lower bound against the cost of a solution, so that a wrong proof cannot pass unnoticed."""

from .errors import BoundError

_ROUNDING = 1e-7  # of the cost: the tolerance of HiGHS, and far above that of any sum


def checked_bound(bound: float, cost: float) -> float:
    """Return the bound, or the cost where rounding alone puts the bound above it. Otherwise raise BoundError."""
    if not bound <= cost + _ROUNDING * max(1.0, abs(cost)):
        raise BoundError(f"a lower bound of {bound:,.6f} lies above a solution that costs {cost:,.6f}")
    return min(bound, cost)
