"""A folder for files that are not finished."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Make a hidden folder, and remove it afterwards.

    It is an ordinary one, since on Windows whatever is made in one of `tempfile`'s stays private to its owner.
    """
    folder = parent / f".writing-{secrets.token_hex(4)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
