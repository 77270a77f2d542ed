"""Runs work on two threads, in such a way that Ctrl-C is heard meanwhile."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

THREADS = 2  # fixed, so that a seed gives the same design on every machine
_GLANCE_SECONDS = 0.1
_Result = TypeVar("_Result")


def result_of(future: Future[_Result]) -> _Result:
    """Wait for a result in short spells, since on Windows no signal interrupts a wait on a lock."""
    while not future.done():
        wait([future], _GLANCE_SECONDS)
    return future.result()


def side_by_side(task: Callable[..., _Result], *arguments: Iterable[object]) -> list[_Result]:
    """Map a task over its arguments, as `map` does."""
    with ThreadPoolExecutor(THREADS) as executor:
        futures = [executor.submit(task, *own) for own in zip(*arguments, strict=False)]
        return [result_of(future) for future in futures]
