"""How search kernels are compiled, and the array types that they share."""

import logging
import time
from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import config, event
from numpy.typing import NDArray

from .cache import kernel_folder

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_Result = TypeVar("_Result")


# Arguments go unchecked: inside a kernel an array's element is a plain number, which NumPy's stubs cannot say.
def kernel(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""
    return _compiled(function)


def inner_kernel(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """Compile a kernel that allocates nothing, without the reference counting that dominates small calls."""
    return _compiled(function, _nrt=False)


def inline_kernel(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """Copy an inner kernel into its callers, where passing its tuples of arrays would cost more than its work."""
    return _compiled(function, _nrt=False, forceinline=True)


def _compiled(function: Callable[..., Any], **options: Any) -> Any:
    folder = kernel_folder()
    if folder is None:
        return numba.njit(nogil=True, **options)(function)
    # numba reads this setting as it decorates, so other libraries keep their own caches.
    settings: Any = vars(config)
    earlier = settings["CACHE_DIR"]
    settings["CACHE_DIR"] = str(folder)
    try:
        return numba.njit(cache=True, nogil=True, **options)(function)
    finally:
        settings["CACHE_DIR"] = earlier


def _announce_compiling() -> None:
    log = logging.getLogger("fibreplan")
    if kernel_folder() is None:
        log.warning(
            "Compiling the search kernels, as every run will: the cache folder cannot be written to. "
            "Set FIBREPLAN_CACHE to one that can."
        )
    else:
        log.info("Compiling the search kernels. This happens once.")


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
            _announce_compiling()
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
    """Read the seconds on a clock that stands still while a kernel compiles."""
    return _watch.clock()


@kernel
def seed_kernels(seed: int) -> None:
    """Seed the calling thread's generator inside kernels, which is separate from NumPy's."""
    np.random.seed(seed)
