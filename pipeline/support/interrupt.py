"""Lets Ctrl-C end a search and keep its best design. A second Ctrl-C ends the run."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ...solvers.common.stop import Stop
from .report import Report


@contextmanager
def interruptible(time_limit: float | None, report: Report) -> Iterator[Stop]:
    stop = Stop(time_limit)
    if threading.current_thread() is not threading.main_thread():  # only it may handle signals
        yield stop
        return

    def on_interrupt(*_: object) -> None:
        if stop.interrupted:
            raise KeyboardInterrupt
        stop.interrupt()

    earlier = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, earlier)
    if stop.interrupted:
        report.warn("The search was interrupted; this is the best that it had found.")
