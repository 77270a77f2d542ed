"""How search kernels are compiled, and the array types that they share."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from .clock import running_clock as running_clock
from .compiling import CachedKernel, is_compiling_off
from .linking import link_kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Table: TypeAlias = Any  # an array of rows with named fields, which NumPy's stubs cannot describe

_Result = TypeVar("_Result")
_UNCOUNTED = {"_nrt": False}  # private to numba, hence the cap on its version; no public option is as fast


# Arguments go unchecked: inside a kernel an array's element is a plain number, which NumPy's stubs cannot say.
def kernel(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""
    return _compiled(function, {})


def inner_kernel(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """Compile a kernel that allocates nothing, without the reference counting that dominates small calls."""
    return _compiled(function, _UNCOUNTED)


def inline_kernel(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """Copy an inner kernel into its callers, where passing its tuples of arrays would cost more than its work."""
    return _compiled(function, {"forceinline": True, **_UNCOUNTED})


def _compiled(function: Callable[..., Any], options: Any) -> Callable[..., Any]:
    if is_compiling_off():
        return function
    options = {"no_cfunc_wrapper": True, **options}  # only C would call that wrapper, and it is slow to compile
    cached = CachedKernel(function, options)

    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        return cached.call(arguments, named)

    link_kernel(call, function, options)
    return call


@kernel
def seed_kernels(seed: int) -> None:
    """Seed the calling thread's generator inside kernels, which is separate from NumPy's."""
    np.random.seed(seed)
