"""When a search ends."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from .kernel import running_clock


class Stop:
    """Without a time limit a search stops on work done, so one seed gives one answer."""

    def __init__(self, time_limit: float | None = None) -> None:
        self.time_limit = time_limit
        self._interruption = threading.Event()
        self._started = running_clock()
        self._overheads = [0.0]
        self._heeds_work = False

    @property
    def interrupted(self) -> bool:
        return self._interruption.is_set()

    def interrupt(self) -> None:
        """Ask the search, from any thread, to return the best answer that it has."""
        self._interruption.set()

    def portion(self, share: float) -> "Stop":
        """Give one phase of a search a share of the time that is left, and the same interruption."""
        return self._phase(None if self.time_limit is None else share * self.seconds_left())

    def at_most(self, seconds: float) -> "Stop":
        """Set a time limit if there is none."""
        return self._phase(seconds) if self.time_limit is None else self

    def at_least(self, seconds: float) -> "Stop":
        """Lengthen a time limit that has less left."""
        return self._phase(seconds) if self.seconds_left() < seconds else self

    def without_limit(self) -> "Stop":
        """Let a phase end on work done, even if the time is up."""
        return self._phase(None)

    def at_work(self) -> "Stop":
        """Let a short phase end on work done, unless the time is up already."""
        return self._phase(None if self.seconds_left() else 0.0)

    def or_work(self) -> "Stop":
        """Let a phase, and each of its own, end on work done or with the time, whichever comes first."""
        phase = self.portion(1)
        phase._heeds_work = True
        return phase

    def expired(self) -> "Stop":
        """Give a phase no time, so that it does only what it must."""
        return self._phase(0.0)

    def less_overhead(self) -> "Stop":
        """Give a phase the time that is left once its findings have been put to use."""
        return self._phase(None if self.time_limit is None else max(0.0, self.seconds_left() - self.overhead))

    @property
    def overhead(self) -> float:
        """The seconds that it last took to put a phase's findings to use, which no limit can shorten."""
        return self._overheads[-1]

    @contextmanager
    def timing_overhead(self) -> Iterator[None]:
        started = running_clock()
        yield
        self._overheads.append(running_clock() - started)

    def _phase(self, time_limit: float | None) -> "Stop":
        phase = Stop(time_limit)
        phase._interruption = self._interruption
        phase._overheads = self._overheads
        phase._heeds_work = self._heeds_work
        return phase

    def seconds_spent(self) -> float:
        return running_clock() - self._started

    def seconds_left(self) -> float:
        if self.interrupted:
            return 0.0
        if self.time_limit is None:
            return math.inf
        return max(0.0, self.time_limit - self.seconds_spent())

    def progress(self, work: float, budget: float) -> float:
        """Tell what share of the search is spent, from 0 to 1: of the time if limited, else of the budget."""
        if self.seconds_left() == 0:
            return 1.0
        if self.time_limit is None:
            return min(1.0, work / budget)
        by_time = 1.0 - self.seconds_left() / self.time_limit
        return max(by_time, min(1.0, work / budget)) if self._heeds_work else by_time
