"""How much a search for cores may do."""

from ..common.kernel import Ints
from ..common.stop import Stop


class Budget:
    """An amount of work from now on or, where the stop has one, its time limit. A unit is about one link looked at."""

    def __init__(self, counter: Ints, stop: Stop, work: float) -> None:
        """Watch `counter`, the one number in which the kernels count their work."""
        self._counter = counter
        self._stop = stop
        self._work = work
        self._start = int(counter[0])

    @property
    def spent(self) -> bool:
        return self._work <= 0 or self._stop.progress(self._used, self._work) >= 1

    @property
    def _used(self) -> int:
        return int(self._counter[0]) - self._start

    def charge(self, work: int) -> None:
        self._counter[0] += work

    def portion(self, share: float) -> "Budget":
        """Set aside a share of what is left."""
        left = self._work - self._used if self._stop.time_limit is None else self._work
        return Budget(self._counter, self._stop.portion(share), share * left)
