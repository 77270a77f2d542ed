"""Reports the faults that are Fibreplan's own."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...solvers.common.errors import BoundError
from .errors import FibreplanError


@contextmanager
def wrong_bounds_reported() -> Iterator[None]:
    """Turn a failed proof into an error that callers of the public functions can catch."""
    try:
        yield
    except BoundError as error:
        raise FibreplanError(f"The proof failed, which is a bug in Fibreplan: {error}.") from error
