"""Kernels that only other kernels call."""

from collections.abc import Callable
from typing import TypeVar

from .kernel import _compiled

_Result = TypeVar("_Result")


def subkernel(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """Compile an inner kernel without its entry from Python, which halves the time. Python must never call it."""
    return _compiled(function, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
