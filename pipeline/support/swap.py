"""Swaps a set of files in a folder for a new set, in such a way that a swap which was cut short can be undone."""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

_JOURNAL = "swap.json"  # exists exactly while the folder may hold a mix
NEW = "new"
_EARLIER = "earlier"


def swap(folder: Path, names: Iterable[str], scratch: Path) -> None:
    """Move the named files into a scratch folder, and put what is in its `NEW` folder in their place."""
    new = scratch / NEW
    leaving = [name for name in dict.fromkeys(names) if os.path.lexists(folder / name)]
    coming = [path.relative_to(new).as_posix() for path in new.rglob("*") if path.is_file()]
    draft = scratch / f"draft-{_JOURNAL}"
    draft.write_text(json.dumps([leaving, coming]), encoding="utf-8")
    draft.replace(scratch / _JOURNAL)
    for name in leaving:
        _move(name, folder, scratch / _EARLIER)
    for name in coming:
        _move(name, new, folder)
    _remove_emptied(folder, leaving)
    (scratch / _JOURNAL).unlink()


def is_unfinished(scratch: Path) -> bool:
    """Tell whether a swap has begun, and has been neither finished nor undone."""
    return (scratch / _JOURNAL).exists()


def undo_swap(folder: Path, scratch: Path) -> None:
    """Put every file back where it was. If this is cut short in turn, it can be done again."""
    leaving, coming = json.loads((scratch / _JOURNAL).read_bytes())
    if not all((folder / name).parent.resolve().is_relative_to(folder.resolve()) for name in (*leaving, *coming)):
        raise ValueError(f"{_JOURNAL} names a file outside the folder")
    for name in coming:
        if not (scratch / NEW / name).exists():
            (folder / name).unlink(missing_ok=True)
            (scratch / NEW / name).touch()  # so that a second undoing spares the earlier file of that name
    for name in leaving:
        if os.path.lexists(scratch / _EARLIER / name):
            _move(name, scratch / _EARLIER, folder)
    _remove_emptied(folder, coming)
    (scratch / _JOURNAL).unlink()


def _move(name: str, source: Path, target: Path) -> None:
    (target / name).parent.mkdir(parents=True, exist_ok=True)
    (source / name).replace(target / name)


def _remove_emptied(folder: Path, names: list[str]) -> None:
    for inner in {(folder / name).parent for name in names} - {folder}:
        with suppress(OSError):  # it goes only if it is empty
            inner.rmdir()
