"""The clock of time limits, which stands still while a kernel compiles."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class _Clock:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pauses = 0  # those of two threads may overlap
        self._paused_at = 0.0
        self._seconds_paused = 0.0

    def read(self) -> float:
        """Read the seconds, less those spent in pauses."""
        with self._lock:
            now = self._paused_at if self._pauses else time.monotonic()
            return now - self._seconds_paused

    @contextmanager
    def pause(self) -> Iterator[None]:
        with self._lock:
            if not self._pauses:
                self._paused_at = time.monotonic()
            self._pauses += 1
        try:
            yield
        finally:
            with self._lock:
                self._pauses -= 1
                if not self._pauses:
                    self._seconds_paused += time.monotonic() - self._paused_at


_clock = _Clock()
running_clock = _clock.read
pause_clock = _clock.pause
