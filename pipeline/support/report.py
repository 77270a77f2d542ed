"""Progress, warnings and timings of one run. They go to the `fibreplan` logger as they happen."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

log = logging.getLogger("fibreplan")
progress_log = logging.getLogger("fibreplan.progress")


@dataclass
class Report:
    warnings: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)

    def note(self, message: str) -> None:
        log.info(message)

    def warn(self, message: str) -> None:
        self.warnings.append(message)
        log.warning(message)

    def progress(self, doing: str, best: str) -> None:
        """Tell what a search does now, and its best total. Either is empty if there is no news of it."""
        progress_log.debug("%s %s", doing, best, extra={"doing": doing, "best": best})

    @contextmanager
    def stage(self, name: str, title: str) -> Iterator[None]:
        self._announce(title, "start")
        started = time.perf_counter()
        yield
        spent = time.perf_counter() - started
        self.seconds[name] = round(self.seconds.get(name, 0) + spent, 3)
        self._announce(f"{title}: {spent:.1f} s", "end")

    def _announce(self, message: str, stage: str) -> None:
        log.info(message, extra={"stage": stage})


class Quiet(Report):
    """Keeps its warnings, and tells nobody."""

    def note(self, message: str) -> None:
        log.debug(message)

    def warn(self, message: str) -> None:
        self.warnings.append(message)

    def _announce(self, message: str, stage: str) -> None:
        log.debug(message)
