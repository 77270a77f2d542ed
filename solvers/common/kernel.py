"""How search kernels are compiled, and the array types that they share."""

import logging
import time
from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_Result = TypeVar("_Result")


# Arguments go unchecked: inside a kernel an array's element is a plain number, which NumPy's stubs cannot say.
def kernel(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""
    return _compiled(function)


def inner_kernel(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """A kernel that allocates nothing, and so can skip the reference counting that dominates small calls."""
    return _compiled(function, _nrt=False)


def inline_kernel(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """An inner kernel that is copied into its callers, where passing its tuples of arrays would cost more than it."""
    return _compiled(function, _nrt=False, forceinline=True)


def _compiled(function: Callable[..., Any], **options: Any) -> Any:
    return numba.njit(cache=True, nogil=True, **options)(function)


class _CompileWatch(event.Listener):
    """Announces compilation once, and times it so that it is not charged to a time limit."""

    def __init__(self) -> None:
        self._depth = 0
        self._since = 0.0
        self._seconds = 0.0
        self._announced = False

    def on_start(self, event: Any) -> None:
        if not self._announced and event.data["dispatcher"].py_func.__module__.startswith("fibreplan.solvers"):
            self._announced = True
            logging.getLogger("fibreplan").info(
                "Compiling the search kernels. This happens once and takes a minute or two."
            )
        if self._depth == 0:
            self._since = time.monotonic()
        self._depth += 1

    def on_end(self, event: Any) -> None:
        if self._depth == 1:
            self._seconds += time.monotonic() - self._since
        self._depth -= 1

    def clock(self) -> float:
        return (self._since if self._depth else time.monotonic()) - self._seconds


_watch = _CompileWatch()
event.register("numba:compile", _watch)


def running_clock() -> float:
    """Seconds on a clock that stands still while a kernel compiles."""
    return _watch.clock()


@kernel
def seed_kernels(seed: int) -> None:
    """Seed the calling thread's generator inside kernels, which is separate from NumPy's."""
    np.random.seed(seed)
