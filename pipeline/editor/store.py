"""Keeps the editor's history and its designs in the design's folder, so that a killed editor loses nothing."""

import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from filelock import FileLock, Timeout
from pydantic import ValidationError

from ..export.records import record_texts
from ..export.saved import design_in
from ..model.finished import Finished, no_features
from ..support.errors import InputError
from .history import History

EDITOR = Path("editor")
EDITS = EDITOR / "edits.geojson"
START = EDITOR / "start"
_HISTORY = EDITOR / "history"
_DESIGNS_IN_MEMORY = 8


class Store:
    """One process at a time has it. Each file appears whole or not at all."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder / _HISTORY
        self._in_memory: dict[int, Finished] = {}  # the last that was used comes last
        _require_own(folder)
        self._lock = FileLock(self._folder / "lock", thread_local=False)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            self._lock.acquire(blocking=False)
        except Timeout:
            raise InputError(f"{folder} is open in another editor. Use that one, or end it first.") from None
        except OSError as error:
            raise InputError(f"{folder} cannot be written to ({error}). Edit a copy of it.") from None
        numbers = [int(path.stem) for path in self._folder.glob("*.zip") if path.stem.isdecimal()]
        self._last_number = max(numbers, default=0)

    def close(self) -> None:
        self._lock.release()

    def history(self) -> History | None:
        """Read the history, if there is one."""
        path = self._folder / "history.json"
        try:
            return History.model_validate_json(path.read_bytes()) if path.exists() else None
        except (OSError, ValidationError) as error:
            raise self._damage(path, error) from None

    def keep_history(self, history: History) -> None:
        """Write the history, and delete the designs that it no longer needs."""
        with self._replacing("history.json") as file:
            file.write(history.model_dump_json().encode())
        needed = history.designs
        for path in self._folder.glob("*.zip"):
            if path.stem.isdecimal() and int(path.stem) not in needed:
                with suppress(OSError):  # it will go next time
                    path.unlink()

    def design(self, number: int) -> Finished:
        """Give a design. It has no backdrop, which is the same for all."""
        return self._remember(number, self._in_memory.get(number) or self._read(number))

    def keep_design(self, design: Finished) -> int:
        """Write a design, and give its number."""
        number = self._last_number = self._last_number + 1
        with (
            self._replacing(f"{number}.zip") as file,
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        ):
            for name, text in record_texts(design).items():
                archive.writestr(name, text)
        self._remember(number, replace(design, roads=no_features(), water=no_features()))
        return number

    def _remember(self, number: int, design: Finished) -> Finished:
        others = [entry for entry in self._in_memory.items() if entry[0] != number]
        self._in_memory = dict([*others, (number, design)][-_DESIGNS_IN_MEMORY:])  # anew, as other threads read it
        return design

    def _read(self, number: int) -> Finished:
        path = self._folder / f"{number}.zip"
        try:
            with zipfile.ZipFile(path) as archive:
                return design_in({name: archive.read(name).decode() for name in archive.namelist()}, path)
        except (OSError, ValueError, zipfile.BadZipFile) as error:
            raise self._damage(path, error) from None

    @contextmanager
    def _replacing(self, name: str) -> Iterator[BinaryIO]:
        draft = self._folder / "draft"
        try:
            with draft.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self._folder / name)
        except OSError as error:
            raise InputError(f"{self._folder} could not be written ({error}). Make room, and try again.") from None

    def _damage(self, path: Path, error: Exception) -> InputError:
        fault = str(error).partition("\n")[0]
        return InputError(
            f"{path} is damaged, or from a newer Fibreplan ({fault}). Restore it, or delete {self._folder} to go on "
            "from the saved design."
        )


def _require_own(folder: Path) -> None:
    own = folder / EDITOR
    if not own.exists() or (folder / _HISTORY).is_dir():
        return
    if not own.is_dir() or {path.name for path in own.iterdir()} - {EDITS.name, START.name}:
        raise InputError(f"The editor keeps its files in {own}, which holds something else. Rename that.")
