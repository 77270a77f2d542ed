"""Calls a kernel from Python. While numba loads or compiles it, the clock stops and its cache entry is guarded."""

import logging
import threading
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numba
from numba.core import config, event

from .cache import guard_entry, is_cache_failure, kernel_entry
from .clock import pause_clock

_config: Any = config
_config_lock = threading.Lock()


def is_compiling_off() -> bool:
    """Tell whether `NUMBA_DISABLE_JIT` is set, so that kernels run as plain Python."""
    return bool(_config.DISABLE_JIT)


class CachedKernel:
    """A kernel that leaves the disk alone until it is called."""

    def __init__(self, function: Callable[..., Any], options: Any) -> None:
        self._function = function
        self._options: Any = {"nogil": True, **options}

    def call(self, arguments: tuple[Any, ...], named: dict[str, Any]) -> Any:
        try:
            return _run(*self._prepared, arguments, named)
        except OSError as error:
            if not is_cache_failure(error):
                raise
            self._prepared = self._prepare(None)
            return _run(*self._prepared, arguments, named)

    @cached_property
    def _prepared(self) -> tuple[Any, Path | None]:
        return self._prepare(kernel_entry(self._function))

    def _prepare(self, entry: Path | None) -> tuple[Any, Path | None]:
        uncached = numba.njit(**self._options)(self._function)  # also sets numba up, before its settings are borrowed
        if entry is None:
            return uncached, None
        # numba has no option for a function's folder, but reads these settings only as it decorates.
        with pause_clock(), guard_entry(entry), _config_lock:
            theirs = _config.CACHE_DIR, getattr(_config, "CACHE_LOCATOR_CLASSES", "")
            _config.CACHE_DIR, _config.CACHE_LOCATOR_CLASSES = str(entry), ""
            try:
                entry.mkdir(parents=True, exist_ok=True)  # or numba would fall back on a folder of its own
                return numba.njit(cache=True, **self._options)(self._function), entry
            finally:
                _config.CACHE_DIR, _config.CACHE_LOCATOR_CLASSES = theirs


class _Call(threading.local):
    """The call of a kernel that a thread is in."""

    def __init__(self) -> None:
        self.is_running = False
        self.entry: Path | None = None
        self.depth = 0  # how often numba has taken its lock
        self.guards = ExitStack()


_call = _Call()


def _run(dispatcher: Any, entry: Path | None, arguments: tuple[Any, ...], named: dict[str, Any]) -> Any:
    _call.entry = entry
    _call.depth = 0
    _call.is_running = True
    try:
        return dispatcher(*arguments, **named)
    finally:
        _call.is_running = False
        if _call.depth:  # interrupted while it waited for a lock
            _call.guards.close()


class _Guard(event.Listener):
    """Follows numba's own lock, which spans the look into the cache, the compiling and the saving."""

    def on_start(self, event: event.Event) -> None:
        _call.depth += 1
        if _call.is_running and _call.depth == 1:
            _call.guards.enter_context(pause_clock())
            if _call.entry:
                _call.guards.enter_context(guard_entry(_call.entry))

    def on_end(self, event: event.Event) -> None:
        _call.depth -= 1
        if _call.depth == 0:
            _call.guards.close()


class _Announcer(event.Listener):
    def on_start(self, event: event.Event) -> None:
        if _call.is_running:
            _announce_once(_call.entry is not None)

    def on_end(self, event: event.Event) -> None:
        pass


@cache
def _announce_once(is_kept: bool) -> None:
    log = logging.getLogger("fibreplan")
    if is_kept:
        log.info("Compiling the search kernels. This happens once.")
    else:
        log.warning(
            "Compiling the search kernels, as every run will: the cache folder cannot be written to. "
            "Set FIBREPLAN_CACHE to one that can."
        )


event.register("numba:compiler_lock", _Guard())
event.register("numba:compile", _Announcer())
