"""What a solver raises when a problem has no answer."""


class NoSolutionError(Exception):
    """The problem is infeasible. `item` is the index of the pair or demand that makes it so."""

    def __init__(self, message: str, item: int = -1) -> None:
        super().__init__(message)
        self.item = item


class TooLargeError(Exception):
    """The problem is too large for the method that was asked for."""


class BoundError(Exception):
    """A lower bound lies above the cost of a solution, so one of the two was computed wrongly."""
