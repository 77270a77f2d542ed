"""When a search ends."""

import math

from .kernel import running_clock


class Stop:
    """Without a time limit a search stops on work done, so one seed gives one answer."""

    def __init__(self, time_limit: float | None = None) -> None:
        self.time_limit = time_limit
        self.interrupted = False
        self._started = running_clock()

    def interrupt(self) -> None:
        """Ask the search, from any thread, to return the best answer that it has."""
        self.interrupted = True

    def seconds_left(self) -> float:
        if self.interrupted:
            return 0.0
        if self.time_limit is None:
            return math.inf
        return max(0.0, self.time_limit - (running_clock() - self._started))

    def progress(self, work: float, budget: float) -> float:
        """The share of the search that is spent, from 0 to 1: of the time if limited, else of the budget."""
        if self.seconds_left() == 0:
            return 1.0
        if self.time_limit is None:
            return min(1.0, work / budget)
        return 1.0 - self.seconds_left() / self.time_limit
