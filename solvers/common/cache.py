"""Where compiled kernels are kept: in the user's cache, apart for each version of the solvers."""

import hashlib
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import platformdirs
from filelock import FileLock, Timeout

_SOLVERS = Path(__file__).resolve().parents[1]
_UNUSED_SECONDS = 30 * 24 * 3600  # after which another installation's kernels are removed
_PATIENCE_SECONDS = 300  # with a process that holds a kernel's lock, and may be suspended


def user_cache() -> Path:
    """Name the folder for everything that Fibreplan keeps between runs."""
    return Path(os.environ.get("FIBREPLAN_CACHE") or platformdirs.user_cache_path("fibreplan", appauthor=False))


def kernel_home() -> Path:
    """Name the folder that holds the kernels of every installation."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen, "fibreplan-kernels")
    return user_cache() / "kernels"


@cache
def kernel_folder() -> Path | None:
    """Make this installation's folder and remove outdated ones. Returns None if there is nowhere to write."""
    installation = _digest(f"{_SOLVERS} {sys.prefix}".encode())
    try:
        folder = kernel_home().absolute() / f"{installation}-{_source_key()}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):  # the latter where there is no home folder
        return None
    with suppress(OSError):
        os.utime(folder)
        _remove_outdated(folder, installation)
    return folder


def has_kernels() -> bool:
    """Tell whether a run has compiled the kernels of a whole design, of which the loading's come last."""
    folder = kernel_folder()
    return folder is None or any(folder.glob("loading.*/*/*.nbi"))


def kernel_entry(function: Callable[..., Any]) -> Path | None:
    """Name the folder for one kernel's files, or None if there is nowhere to write."""
    folder = kernel_folder()
    module = function.__module__.removeprefix("fibreplan.solvers.")
    return None if folder is None else folder / f"{module}.{function.__name__}"


@contextmanager
def guard_entry(entry: Path) -> Iterator[None]:
    """Keep other threads and processes out of a kernel's folder, and empty it unless it is as the last one left it.

    numba does neither: two writers can cross its numbered files, and it would run damaged machine code.
    """
    record = Path(f"{entry}.digest")
    with FileLock(f"{entry}.lock", timeout=_PATIENCE_SECONDS):
        is_intact = record.exists() and record.read_bytes() == _digest_files(entry)
        if entry.exists() and not is_intact:
            shutil.rmtree(entry)
        yield
        record.write_bytes(_digest_files(entry))


def is_cache_failure(error: OSError) -> bool:
    """Tell a failure of the disk or of a lock from what a signal handler may raise, such as a `TimeoutError`."""
    return error.errno is not None or isinstance(error, Timeout)


def _digest_files(folder: Path) -> bytes:
    contents = [path.read_bytes() for path in sorted(folder.rglob("*")) if path.is_file()]
    return _digest(b"\0".join(contents)).encode()


def _source_key() -> str:
    """Digest all of the solvers: numba looks only at a kernel's own file, and not at those of what it calls."""
    sources = [path.read_bytes() for path in sorted(_SOLVERS.rglob("*.py"))]
    versions = f"{version('numba')} {version('numpy')} {sys.version}"
    return _digest(b"\0".join([versions.encode(), *sources]))


def _remove_outdated(current: Path, installation: str) -> None:
    for folder in current.parent.glob(f"{'[0-9a-f]' * 12}-{'[0-9a-f]' * 12}"):
        is_superseded = folder.name.startswith(installation) and folder != current
        if is_superseded or time.time() - folder.stat().st_mtime > _UNUSED_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
    for left_behind in _SOLVERS.rglob("__pycache__/*.nb[ic]"):  # version 0.1 kept its kernels here
        left_behind.unlink()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
