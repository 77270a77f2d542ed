"""Each test runs tiny kernels in new processes that share a cache."""

import os
import subprocess
import sys
from textwrap import dedent

import pytest

from support import ROOT

KERNELS = """
from fibreplan.solvers.common.kernel import inline_kernel, inner_kernel, kernel

@inline_kernel
def plus(one, other):
    return one + other

@inner_kernel
def times(number, count=2):
    total = number
    for _ in range(count - 1):
        total = plus(total, number)
    return total

@kernel
def double(number):
    return plus(times(number), other=times(number, count=1)) - number

@kernel
def fivefold(number):
    return plus(times(number, 2), times(number, 3))

@kernel
def count_and_fail(calls):
    calls[0] += 1
    raise TimeoutError("out of time")
"""

PRELUDE = """
import logging, os, shutil, sys, threading, time
import numba, numpy as np
from numba.core import event
from fibreplan.solvers.common import cache
from tiny import *

logging.basicConfig(level=logging.INFO, format="%(message)s", stream=sys.stdout)

def on_compiling(act):
    class Listener(event.Listener):
        def on_start(self, event): act(event.data["dispatcher"].py_func.__name__)
        def on_end(self, event): pass
    event.register("numba:compile", Listener())
"""
COMPILING = "Compiling the search kernels. This happens once."
UNWRITABLE = "Compiling the search kernels, as every run will: the cache folder cannot be written to."


@pytest.fixture
def start(tmp_path):
    """Starts a script beside the tiny kernels."""
    (tmp_path / "tiny.py").write_text(KERNELS)
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}

    def start(script, **variables):
        environment = inherited | {"FIBREPLAN_CACHE": str(tmp_path / "cache")} | variables
        command = [sys.executable, "-c", PRELUDE + dedent(script)]
        pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
        return subprocess.Popen(command, cwd=tmp_path, env=environment, text=True, **pipes)

    return start


def lines_of(process):
    out, _ = process.communicate()
    assert process.returncode == 0
    return out.splitlines()


@pytest.fixture
def run(start):
    return lambda script, **variables: lines_of(start(script, **variables))


def test_only_the_first_run_compiles_and_it_says_so_once(run, tmp_path):
    script = "print(double(2), times(2, count=3))"
    assert run(script) == [COMPILING, "4 6"]
    assert run(script) == ["4 6"]
    assert {path.relative_to(tmp_path).parts[0] for path in tmp_path.rglob("*.nbc")} == {"cache"}


def test_a_callee_is_compiled_once_for_all_constants_and_callers(run):
    script = """
        compiled = []
        on_compiling(compiled.append)
        print(fivefold(2), compiled.count("plus"), compiled.count("times"))
    """
    assert run(script) == [COMPILING, "10 1 1"]


def test_a_change_to_a_callee_in_another_file_is_noticed(run, tmp_path):
    (tmp_path / "caller.py").write_text("from tiny import *\n@kernel\ndef add_one(number): return plus(number, 1)")
    script = """
        cache._SOLVERS = cache.Path.cwd()
        from caller import add_one
        print(add_one(5))
    """
    assert run(script) == [COMPILING, "6"]
    (tmp_path / "tiny.py").write_text(KERNELS.replace("one + other", "one + 10 * other"))
    assert run(script) == [COMPILING, "15"]


def test_a_damaged_file_is_compiled_again(run, tmp_path):
    def flip_middle(content):
        middle = len(content) // 2
        return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]

    damages = [lambda content: content[: len(content) // 2], lambda _: b"", lambda _: b"\xffgarbage", flip_middle]
    cases = [(suffix, damage) for suffix in ("nbi", "nbc", "digest") for damage in damages]
    numbers = range(len(cases))
    (tmp_path / "many.py").write_text(KERNELS + "".join(f"@kernel\ndef k{n}_(): return {n}\n" for n in numbers))
    script = f"""
        import many
        compiled = []
        on_compiling(compiled.append)
        assert all(getattr(many, f"k{{n}}_")() == n for n in {numbers})
        print(len(compiled))
    """
    run(script)
    for number, (suffix, damage) in enumerate(cases):
        (path,) = tmp_path.rglob(f"many.k{number}_*.{suffix}")
        path.write_bytes(damage(path.read_bytes()))
    assert run(script) == [COMPILING, str(len(cases))]
    assert run(script) == ["0"]


def test_an_unwritable_cache_is_warned_of_and_nothing_is_kept_elsewhere(run, tmp_path):
    warning, result = run("print(double(2))", FIBREPLAN_CACHE=str(tmp_path / "tiny.py"))
    assert warning.startswith(UNWRITABLE) and result == "4"
    assert not list(tmp_path.rglob("*.nb?"))


def test_a_cache_that_is_deleted_or_spoiled_during_a_run_does_not_end_it(run, tmp_path):
    script = """
        folder = cache.kernel_folder()
        print(double(2))
        shutil.rmtree(folder)
        print(double(2.5))
        on_compiling(lambda _: (shutil.rmtree(folder), folder.touch()) if folder.is_dir() else None)
        print(double(1j), fivefold(1))
    """
    *before, warning, after = run(script)
    assert before == [COMPILING, "4", "5.0"]
    assert warning.startswith(UNWRITABLE) and after == "2j 5"
    assert not list(tmp_path.rglob("*.nb?"))


def test_a_kernel_that_fails_is_not_run_again(run):
    script = """
        calls = np.zeros(1, int)
        try:
            count_and_fail(calls)
        except TimeoutError:
            print(calls[0])
    """
    assert run(script) == [COMPILING, "1"]


@pytest.mark.parametrize("variables", [{}, {"NUMBA_CACHE_LOCATOR_CLASSES": "InTreeCacheLocator"}])
def test_a_program_keeps_its_own_cache_and_its_garbage_collector(run, tmp_path, variables):
    (tmp_path / "host.py").write_text("import numba\n@numba.njit(cache=True)\ndef own(): return 1")
    script = """
        import gc
        collecting = set()
        on_compiling(lambda _: collecting.add(gc.isenabled()))
        double(2)
        import host
        print(host.own(), collecting)
    """
    assert run(script, **variables) == [COMPILING, "1 {True}"]
    homes = {path.name.partition(".")[0]: path.relative_to(tmp_path).parts[0] for path in tmp_path.rglob("*.nbi")}
    assert homes == {"host": "__pycache__", "tiny": "cache"}


def test_processes_and_threads_that_share_a_cache_compile_each_signature_once(start, run):
    script = """
        from concurrent.futures import ThreadPoolExecutor
        compiled = []
        on_compiling(compiled.append)
        print(flush=True)
        input()
        with ThreadPoolExecutor(2) as threads:
            results = list(threads.map(double, {numbers}))
        assert repr(results) == repr([2 * number for number in {numbers}])
        print(compiled.count("double"))
    """
    orders = [(1, 1.5, 1j), (1.5, 1j, 1), (1j, 1, 1.5)]
    processes = [start(script.format(numbers=numbers)) for numbers in orders]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        print(file=process.stdin, flush=True)
    assert sum(int(lines_of(process)[-1]) for process in processes) == 3
    assert run("print(double(1), double(1.5), double(1j))") == ["2 3.0 2j"]


def test_a_lock_that_is_never_freed_does_not_stop_a_run(run):
    script = """
        cache._PATIENCE_SECONDS = 0
        with cache.guard_entry(cache.kernel_entry(double)):
            print(double(2))
    """
    assert run(script)[-1] == "4"


def test_the_clock_counts_all_but_compiling(run):
    script = """
        from fibreplan.solvers.common.kernel import running_clock
        now = [0]
        time.monotonic = lambda: now[0]
        def pass_time(_=None):
            now[0] += 1
            print(running_clock())
        pass_time()
        on_compiling(pass_time)
        plus(1, 2)
        pass_time()
    """
    assert run(script) == ["1.0", COMPILING, "1.0", "2.0"]


def test_bit_sets_work_as_plain_python(run):
    script = """
        from fibreplan.solvers.regenerators import bits
        nodes, room = np.zeros(2, np.int64), np.zeros(3, np.int64)
        for node in (0, 63, 64, 127):
            bits.add(nodes, node)
        bits.drop(nodes, 127)
        print(bits.size(nodes), bits.members(nodes, room), *room)
    """
    assert run(script, NUMBA_DISABLE_JIT="1") == ["3 3 0 63 64"]


def test_a_small_plan_runs_as_plain_python(run, tmp_path):
    script = f"""
        sys.path.append({str(ROOT / "tests")!r})
        from fibreplan.pipeline.cli import main
        from support.regions import design_of, forked_region
        design = design_of(*forked_region(), {{"design.time_limit_s": 1, "design.site_spacing_km": 10}})
        main(["check", str(design.save("design"))])
    """
    assert COMPILING not in run(script, NUMBA_DISABLE_JIT="1")
    assert (tmp_path / "design" / "summary.json").exists()
    assert not (tmp_path / "cache" / "kernels").exists()
