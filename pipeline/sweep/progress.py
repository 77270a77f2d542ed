"""Runs the scenarios that are not finished, and keeps what becomes of each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from copy import deepcopy
from pathlib import Path
from typing import Any

from ..export.folder import require_usable
from ..plan import prepare, prepare_roads
from ..roads.prepare import roads_key
from ..support.errors import counted
from ..support.report import Report, log
from .finished import fingerprints, finished_summary, save_finished
from .job import Failure, Jobs, Runner, WorkersLostError, pack, unpack
from .scenarios import Scenario

Outcome = dict[str, Any] | Failure  # a design's summary, or why there is none


class Sweep:
    def __init__(self, scenarios: Sequence[Scenario], out: Path) -> None:
        for scenario in scenarios:
            require_usable(out / scenario.name, scenario.config)
        self._scenarios = {scenario.name: scenario for scenario in scenarios}
        self._out = out
        self._fingerprints = fingerprints(scenarios)
        self._warned: set[str] = set()
        self.outcomes: dict[Scenario, Outcome] = {
            scenario: summary
            for scenario in scenarios
            if (summary := finished_summary(out / scenario.name, self._fingerprints[scenario]))
        }

    def run(self, runner: Runner) -> None:
        skipped = f", of which {len(self.outcomes):,} finished earlier" if self.outcomes else ""
        log.info(counted(len(self._scenarios), "scenario") + skipped)
        if not self._waiting():
            return
        try:
            with closing(runner(self._jobs())) as answers:
                for name, answer in answers:
                    self._record(self._scenarios[name], self._saved(self._scenarios[name], answer))
        except WorkersLostError as error:
            self.outcomes |= dict.fromkeys(self._waiting(), Failure.of(error))

    def _waiting(self) -> list[Scenario]:
        return [scenario for scenario in self._scenarios.values() if scenario not in self.outcomes]

    def _jobs(self) -> Jobs:
        """In groups that share their roads, so that few sets of roads are ever in memory."""
        groups = defaultdict(list)
        for scenario in self._waiting():
            groups[roads_key(scenario.config)].append(scenario)
        for group in groups.values():
            yield from self._jobs_on_same_roads(group)

    def _jobs_on_same_roads(self, group: list[Scenario]) -> Jobs:
        shared = Report()
        try:
            roads = prepare_roads(group[0].config, shared)
        except Exception as error:
            log.info("The roads could not be prepared", extra={"stage": "end"})
            for scenario in group:
                self._record(scenario, Failure.of(error))
            return
        self._warned.update(shared.warnings)
        for scenario in group:
            report = deepcopy(shared)
            try:
                with _quiet():
                    job = pack(prepare(scenario.config, report, roads=roads), scenario.config, report)
            except Exception as error:
                self._record(scenario, Failure.of(error))
            else:
                yield scenario.name, job

    def _saved(self, scenario: Scenario, answer: bytes | Failure) -> Outcome:
        design = unpack(answer)
        if isinstance(design, Failure):
            return design
        try:
            save_finished(design, self._out / scenario.name, scenario, self._fingerprints[scenario])
        except Exception as error:
            return Failure.of(error)
        return design.summary()

    def _record(self, scenario: Scenario, outcome: Outcome) -> None:
        self.outcomes[scenario] = outcome
        start = f"[{len(self.outcomes)}/{len(self._scenarios)}] {scenario.name}"
        if isinstance(outcome, Failure):
            log.info(f"{start}: failed")
            return
        log.info(f"{start}: ${outcome['cost']['total']:,.0f}")
        for warning in outcome["warnings"]:
            if warning not in self._warned:
                self._warned.add(warning)
                log.warning(warning)


@contextmanager
def _quiet() -> Iterator[None]:
    """Every scenario would say much the same. Its warnings stay in its report."""
    earlier = log.disabled
    log.disabled = True
    try:
        yield
    finally:
        log.disabled = earlier
