"""How search kernels are compiled, and the array types that they share."""

import gc
import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, update_wrapper
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import config, event, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numpy.typing import NDArray

from .cache import kernel_folder
from .helper import wait_for_helper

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
    return update_wrapper(_Kernel(function, {"nopython": True, "no_cfunc_wrapper": True, **options}), function)


class _Kernel:
    """Compiled apart for Python and for other kernels, which can do without the wrapper that takes half the time."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        self._function = function
        self._options = options

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self._for_python(*arguments, **named)

    def __reduce__(self) -> str:
        return self._function.__qualname__

    @cached_property
    def _for_python(self) -> Any:
        with _watch.paused():
            wait_for_helper(self._function.__module__)
        dispatcher: Any = numba.jit(nogil=True, **self._options)(self._function)
        if (folder := kernel_folder()) is not None:
            # numba reads this setting at once, so other libraries keep their own caches.
            settings: Any = config
            with global_compiler_lock:
                earlier = settings.CACHE_DIR
                settings.CACHE_DIR = str(folder)
                try:
                    dispatcher.enable_caching()
                finally:
                    settings.CACHE_DIR = earlier
        return dispatcher

    @cached_property
    def _for_kernels(self) -> Any:
        return _Callee(self._function, targetoptions={"no_cpython_wrapper": True, **self._options})

    @property
    def _numba_type_(self) -> Any:
        """Tell numba what this is inside a kernel."""
        return types.Dispatcher(self._for_kernels)


class _Callee(CPUDispatcher):
    """Compiles once for all constant arguments of a type, and not once for each of their values."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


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
        self._was_collecting = True
        self._lock = threading.Lock()

    def on_start(self, event: Any) -> None:
        if not self._announced and event.data["dispatcher"].py_func.__module__.startswith("fibreplan.solvers"):
            self._announced = True
            _announce_compiling()
        self._pause()

    def on_end(self, event: Any) -> None:
        self._resume()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock as for a compilation."""
        self._pause()
        try:
            yield
        finally:
            self._resume()

    def _pause(self) -> None:
        with self._lock:
            if self._depth == 0:
                self._since = time.monotonic()
                self._was_collecting = gc.isenabled()
                gc.disable()  # the compiler makes millions of objects, and little garbage
            self._depth += 1

    def _resume(self) -> None:
        with self._lock:
            if self._depth == 1:
                self._seconds += time.monotonic() - self._since
                if self._was_collecting:
                    gc.enable()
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
