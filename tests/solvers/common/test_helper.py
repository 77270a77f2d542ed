import runpy
import subprocess
import sys
from typing import get_args

import pytest

from fibreplan.solvers.common import helper


@pytest.fixture
def started(tmp_path, monkeypatch):
    """Lists each helper with what is to be done about it at exit. The helpers only wait for their input to end."""
    dismissals = []
    popen = subprocess.Popen
    command = [sys.executable, "-c", "import sys; sys.stdin.read()"]
    monkeypatch.setattr(helper, "kernel_folder", lambda: tmp_path)
    monkeypatch.setattr(helper, "is_compiling_off", lambda: False)
    monkeypatch.setattr(helper.os, "cpu_count", lambda: 2)
    monkeypatch.setattr(helper.subprocess, "Popen", lambda *_, **__: popen(command, stdin=subprocess.PIPE))
    monkeypatch.setattr(helper.atexit, "register", lambda *dismissal: dismissals.append(dismissal))
    yield dismissals
    for _, process, _ in dismissals:
        process.stdin.close()
        process.wait()


def test_a_helper_that_has_finished_is_the_last(started):
    helper.start_helper("trees")
    dismiss, process, claim = started[0]
    process.communicate()
    dismiss(process, claim)
    helper.start_helper("trees")
    assert len(started) == 1


def test_an_unfinished_helper_ends_with_its_run_and_the_next_run_starts_another(started):
    helper.start_helper("trees")
    dismiss, process, claim = started[0]
    dismiss(process, claim)
    helper.start_helper("trees")
    assert process.returncode and len(started) == 2


@pytest.mark.parametrize("task", get_args(helper.Task))
def test_each_task_runs_to_its_end(task, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["exercise", task])
    assert "_two_towns" in runpy.run_module("fibreplan.solvers.exercise", run_name="__main__")
