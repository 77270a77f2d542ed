"""Further processes that compile some of the kernels on a first run, since numba compiles on one core."""

import atexit
import os
import subprocess
import sys
from pathlib import Path
from typing import Literal

from .cache import kernel_folder
from .compiling import is_compiling_off

Task = Literal["trees", "prices", "moves"]


def start_helper(task: Task) -> None:
    """Start one, unless the task has had one. Without it, each kernel compiles when it is first called."""
    # Within another program, such as QGIS, the executable is not Python.
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    if not is_python or (os.cpu_count() or 1) < 2 or is_compiling_off():
        return
    folder = kernel_folder()
    if folder is None:
        return
    claim = folder / f"helped-{task}"
    command = [sys.executable, "-P", "-m", "fibreplan.solvers.exercise", task]
    try:
        claim.touch(exist_ok=False)
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
    except OSError:
        return
    atexit.register(_dismiss, process, claim)


def _dismiss(process: subprocess.Popen[bytes], claim: Path) -> None:
    """End a helper that is still at work, and let the next run start another."""
    if process.poll() is None:
        process.kill()
        process.wait()
        claim.unlink(missing_ok=True)
