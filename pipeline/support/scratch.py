"""A folder for files that are not finished."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_PREFIX = ".writing-"


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Make a hidden folder, and remove it afterwards."""
    folder = new_scratch_folder(parent)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def new_scratch_folder(parent: Path) -> Path:
    """Make a hidden folder.

    It is an ordinary one, since on Windows whatever is made in one of `tempfile`'s stays private to its owner.
    """
    folder = parent / f"{_PREFIX}{secrets.token_hex(4)}"
    folder.mkdir()
    return folder


def scratch_folders_in(parent: Path) -> list[Path]:
    """List the hidden folders that `new_scratch_folder` made there."""
    return [path for path in parent.glob(_PREFIX + "[0-9a-f]" * 8) if path.is_dir()]
