"""A second process that compiles some of the kernels on a first run, since numba compiles on one core."""

import atexit
import os
import subprocess
import sys
import threading
from pathlib import Path

from .cache import kernel_folder

# The packages whose kernels the helper compiles, in the order in which it reports them done.
GROUPS = ("fibreplan.solvers.civil.auto.tree_moves", "fibreplan.solvers.loading")
_GLANCE_SECONDS = 0.1
_pending: dict[str, threading.Event] = {}


def start_helper() -> None:
    """Start it, unless one has been started for these kernels. Without it, each compiles when it is first called."""
    folder = kernel_folder()
    # Within another program, such as QGIS, the executable is not Python.
    if folder is None or (os.cpu_count() or 1) < 2 or not Path(sys.executable or "").name.lower().startswith("python"):
        return
    claim = folder / "helped"
    try:
        claim.touch(exist_ok=False)
        command = [sys.executable, "-P", "-m", "fibreplan.solvers.exercise"]
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    except OSError:
        return
    _pending.update({group: threading.Event() for group in GROUPS})
    threading.Thread(target=_follow, args=(process,), daemon=True).start()
    atexit.register(_dismiss, process, claim)


def wait_for_helper(module: str) -> None:
    """Wait until the helper is past a module's kernels, if they are among its own."""
    for group, done in _pending.items():
        while module.startswith(group) and not done.wait(_GLANCE_SECONDS):
            pass


def _follow(process: subprocess.Popen[bytes]) -> None:
    assert process.stdout
    with process:
        for done in _pending.values():
            process.stdout.readline()  # empty at once if the helper has failed
            done.set()


def _dismiss(process: subprocess.Popen[bytes], claim: Path) -> None:
    if not all(done.is_set() for done in _pending.values()):
        process.kill()
        claim.unlink(missing_ok=True)
