"""The editor of one folder: it carries out one command at a time, and each takes effect whole or not at all."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from pathlib import Path

from ...solvers.common.stop import Stop
from ...solvers.exercise import EXERCISES
from ..config import Config
from ..export.saved import read_saved
from ..model.finished import Finished
from ..support.errors import FibreplanError, InputError
from ..support.holding import holding
from ..support.report import Quiet
from .commands import OfVersion, Order, SearchLonger, Simple, TakeOut
from .corrections import Command, Correction, Desk
from .folder import digest_of, read_steps, require_editable, save_edited
from .history import History, State, Step
from .region import Region, Watched, config_of, edits_in
from .release import Release
from .store import Store

_LONGEST_EDIT_S = 15  # if no change nearby will do, and the whole region is searched
_MOST_SETTLINGS = 3
_OUTSIDE = "Written outside the editor"


class ConflictError(FibreplanError):
    """The page that asks is not up to date, or another command is under way."""


@dataclass
class Job:
    """A command that is under way."""

    stop: Stop  # only a longer search has a time limit
    stage: str = ""
    report: Watched = field(default_factory=Watched)


class Session:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.region = Region()
        self.job: Job | None = None
        self._turn = threading.Lock()
        with holding(folder):
            self._backdrop = read_saved(folder)
            require_editable(self._backdrop.config, folder)
            digest = digest_of(folder)
        self._inputs = self._backdrop.config.input_paths()
        self._store = Store(self.folder)
        try:
            self._commit(self._settled_if_possible(self._opened_history(self._backdrop, digest)))
            for exercise in EXERCISES.values():  # so that the first edit does not wait for the kernels
                exercise()
        except BaseException:
            self._store.close()
            raise

    def close(self) -> None:
        """End any search, keep what it has found, and let go of the folder."""
        self.interrupt()
        with self._turn:
            self._store.close()

    def interrupt(self) -> None:
        """Stop a search at its best design, or cancel an edit."""
        if job := self.job:
            job.stop.interrupt()

    def design(self, number: int) -> Finished:
        """Give a design of the history."""
        return self._store.design(number)

    def with_backdrop(self, number: int) -> Finished:
        """Give one with the roads and the water that its map draws."""
        return replace(self.design(number), roads=self._backdrop.roads, water=self._backdrop.water)

    def config(self, state: State) -> Config:
        return config_of(self.design(state.origin), state.steps, self.folder, self._inputs)

    def carry_out(self, order: Order) -> None:
        """Raises a FibreplanError, and changes nothing, if the command cannot be carried out."""
        if not self._turn.acquire(blocking=False):
            raise ConflictError("The editor is still busy with another change. Try again when that is done.")
        try:
            if order.revision != self.history.revision:
                raise ConflictError("The design was changed in another tab, and is shown as it is now. Try again.")
            command = order.command
            self.job = Job(Stop(command.seconds if isinstance(command, SearchLonger) else None))
            self.history = self.history.but(notice="")
            self._commit(self._after(command, self.job))
        finally:
            self.job = None
            self._turn.release()

    def _commit(self, history: History) -> None:
        history = history.but(revision=history.revision + 1)
        self._store.keep_history(history)
        self.history = history

    def _after(self, command: Command, job: Job) -> History:
        match command:
            case Correction():
                return self._correct(command, job)
            case Release():
                return self._release(command, job)
            case TakeOut():
                return self._take_out(command.number, job)
            case SearchLonger():
                return self._search(job)
            case OfVersion():
                return self._of_version(command)
            case Simple(do="save"):
                return self._save()
        step = -1 if command == Simple(do="undo") else 1
        if not 0 <= self.history.position + step < len(self.history.states):
            raise InputError(f"There is nothing to {'undo' if step < 0 else 'redo'}.")
        return self.history.back_or_forth(step)

    def _correct(self, correction: Correction, job: Job) -> History:
        state = self.history.current
        desk = self._desk(state)
        step = correction.step(desk).but(base=state.design)
        design = self._solve((*state.steps, step), state.design, job)
        correction.verify(desk, step, design)
        number = self._store.keep_design(design)
        return self.history.then(state.but(title=step.note, design=number, steps=(*state.steps, step)))

    def _release(self, release: Release, job: Job) -> History:
        state = self.history.current
        steps = release.steps(self._desk(state), state.steps)
        design = self._store.keep_design(self._solve(steps, state.design, job))
        return self.history.then(state.but(title=release.title, design=design, steps=steps))

    def _desk(self, state: State) -> Desk:
        return Desk(self.design(state.design), self.region.roads(self.config(state), Quiet()), edits_in(state.steps))

    def _take_out(self, number: int, job: Job) -> History:
        """Go back to the design before a step, and make the later ones again. All at once, they would cost more."""
        state = self.history.current
        if number > len(state.steps):
            raise InputError(f"There is no edit number {number}.")
        gone, *later = state.steps[number - 1 :]
        # A search has worked these into the design already.
        searched = [*takewhile(lambda step: step.base == gone.base, later)]
        steps = [*state.steps[: number - 1], *searched]
        title = f"Taken out: {gone.note}"
        design = self._store.keep_design(self._solve(steps, gone.base, job))
        for count, step in enumerate(later[len(searched) :], 1):
            if not step.changed_names <= {*self.design(design).communities["name"]}:
                title += f", and with it {step.note}"
                continue
            job.stage = f"edit {count} of {len(later) - len(searched)} again"
            steps.append(step.but(base=design))
            design = self._store.keep_design(self._solve(steps, design, job))
        return self.history.then(state.but(title=title, design=design, steps=tuple(steps)))

    def _search(self, job: Job) -> History:
        state = self.history.current
        start = self.design(state.design)
        design = self.region.solve(self.config(state), state.steps, start, job.stop, job.report, "whole")
        number = self._store.keep_design(design)
        steps = tuple(step.but(base=number) for step in state.steps)  # so that taking one out keeps what was found
        title = f"A search of {job.stop.seconds_spent():.0f} s"
        return self.history.then(state.but(title=title, design=number, steps=steps))

    def _solve(self, steps: Sequence[Step], start: int, job: Job) -> Finished:
        config = self.config(self.history.current.but(steps=steps))
        job.report = Watched()
        stop = job.stop.at_most(_LONGEST_EDIT_S).or_work()
        design = self.region.solve(config, steps, self.design(start), stop, job.report)
        if job.stop.interrupted:
            raise FibreplanError("The edit was cancelled.")
        return design

    def _of_version(self, command: OfVersion) -> History:
        history = self.history
        if command.do == "name_version":
            return history.with_version(command.name, history.current)
        if command.name not in history.versions:
            raise InputError(f"No version is called {command.name}.")
        if command.do == "open_version":
            return history.then(history.versions[command.name].but(title=f"Open the version {command.name}"))
        return history.but(versions={name: state for name, state in history.versions.items() if name != command.name})

    def _save(self) -> History:
        self.region.forget()
        history = self._settled(self.history)
        state = history.current
        with holding(self.folder):
            if digest_of(self.folder) != history.digest:
                outside = self._settled_if_possible(history.then(self._state_of(read_saved(self.folder)))).current
                notice = f'The folder had been changed meanwhile. What it held is now the version "{_OUTSIDE}".'
                history = history.with_version(_OUTSIDE, outside).but(notice=notice)
            save_edited(replace(self.with_backdrop(state.design), config=self.config(state)), state.steps, self.folder)
            return history.but(saved=state, digest=digest_of(self.folder))

    def _state_of(self, design: Finished) -> State:
        number = self._store.keep_design(design)
        title = "Open the design that was written outside the editor"
        return State(title=title, design=number, origin=number, steps=read_steps(design.config, number))

    def _opened_history(self, in_folder: Finished, digest: str) -> History:
        """Go on where the editor was left. A design that was written to the folder since comes on top of that."""
        history = self._store.history()
        if history and history.digest == digest:
            return history.but(notice="")
        state = self._state_of(in_folder)
        if not history:
            return History(states=(state,), versions={"Before editing": state}, saved=state, digest=digest)
        if not history.is_named(history.current):
            history = history.with_version("As left in the editor", history.current)
        notice = (
            "The folder has changed since it was last edited. That design and this one are both among the versions."
        )
        return history.then(state).with_version(_OUTSIDE, state).but(saved=state, digest=digest, notice=notice)

    def _settled_if_possible(self, history: History) -> History:
        """Where an edit no longer fits the inputs, say so, and leave it to be taken out."""
        self.region.roads(self.config(history.current), Quiet())
        try:
            return self._settled(history)
        except FibreplanError as error:
            if not history.current.steps:
                raise
            return history.but(notice=f"The design no longer fits its inputs. {error}")

    def _settled(self, history: History) -> History:
        """Solve with no further edit, as a run of the saved config would, until that changes nothing.

        It does change the design if an input has changed, or if a route cannot be told from another along its line.
        The backdrop is renewed too, as the roads may have changed.
        """
        for _ in range(_MOST_SETTLINGS):
            state = history.current
            earlier = self.design(state.design)
            design = self._backdrop = self.region.solve(self.config(state), state.steps, earlier, Stop(), Quiet())
            if _essentials(design) == _essentials(earlier):
                break
            history = history.then(
                state.but(title="Fit the design to its inputs", design=self._store.keep_design(design))
            )
        return history


def _essentials(design: Finished) -> tuple[object, ...]:
    towns = design.communities[["name", "connected", "population", "demand_gbps", "hub"]].to_json()
    places = design.communities.geometry.to_wkt().tolist()
    return round(design.summary()["cost"]["total"]), sorted(design.trenches["id"]), towns, places
