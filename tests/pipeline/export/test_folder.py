import errno
import itertools
import json
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from fibreplan.pipeline import Design, InputError, check_design
from fibreplan.pipeline.config import Config
from fibreplan.pipeline.export.folder import replace_files, write_folder
from fibreplan.pipeline.support import holding
from support.regions import design_of, forked_region

# Each line that it reads is a job for a child, which is killed just before its nth change to the folder.
KILLER = """
import json, os, signal, sys
from pathlib import Path
from fibreplan.pipeline.export.folder import replace_files
from fibreplan.pipeline.support.holding import restore

def write(scratch):
    for name in names:
        (scratch / name).parent.mkdir(exist_ok=True)
        (scratch / name).write_text("new")

def count_down(event, arguments):
    global left
    if event in ("os.rename", "os.remove", "os.rmdir", "os.mkdir", "os.utime") and (left := left - 1) < 0:
        os.kill(os.getpid(), signal.SIGKILL)

for line in sys.stdin:
    folder, ours, names, left = json.loads(line)
    if not (child := os.fork()):
        sys.addaudithook(count_down)
        replace_files(Path(folder), ours, write) if names else restore(Path(folder))
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
"""
MINE = {"notes.txt": b"mine", "inner/mine.txt": b"mine", ".writing-notes/mine.txt": b"mine"}
EARLIER = dict.fromkeys(("both", "gone", "inner/both"), b"earlier")
NEW = dict.fromkeys(("both", "added", "inner/both"), b"new")


@pytest.fixture(scope="module")
def killed():
    """Replaces files, or with none restores the folder, in another process. Tells whether that was killed."""
    if not hasattr(os, "fork"):
        pytest.skip("needs fork")
    with subprocess.Popen([sys.executable, "-c", KILLER], stdin=-1, stdout=-1, text=True) as killer:

        def run(folder, step, names=(), ours=()):
            print(json.dumps([str(folder), [*ours, *names], [*names], step]), file=killer.stdin, flush=True)
            return {"0": False, "-9": True}[killer.stdout.readline().strip()]

        yield run


@pytest.fixture
def half_written(killed, saved_design):
    """A design whose files were being replaced. Returns what it held."""
    before = contents(saved_design)
    for step in itertools.count(2 * len(before), 3):
        assert killed(saved_design, step, before)
        if b"new" in (path.read_bytes() for path in saved_design.glob("*.*") if path.is_file()):
            return before
        holding.restore(saved_design)


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def filled(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def make_read_only(folder, monkeypatch):
    """Permissions would not stop the root user."""
    opened = os.open

    def refuse(path, flags, *more, **named):
        if flags & os.O_CREAT and Path(path).is_relative_to(folder):
            raise OSError(errno.EROFS, "Read-only file system")
        return opened(path, flags, *more, **named)

    monkeypatch.setattr(os, "open", refuse)


def test_a_kill_at_any_step_of_a_swap_or_of_its_undoing_leaves_one_whole_set(killed, tmp_path):
    found = []
    for step in itertools.count():
        stranded = filled(tmp_path / str(step), MINE | EARLIER)
        if not killed(stranded, step, NEW, EARLIER):
            break
        for second_step in itertools.count():
            folder = shutil.copytree(stranded, tmp_path / f"{step}-{second_step}")
            is_killed = killed(folder, second_step)
            with holding.holding(folder):
                found.append(contents(folder))
            assert contents(folder) in (MINE | EARLIER, MINE | NEW)
            assert [path.name for path in folder.glob(".*")] == [".writing-notes"]
            if not is_killed:
                break
    assert {files["both"] for files in found} == {b"earlier", b"new"}
    assert contents(stranded) == MINE | NEW


@pytest.mark.parametrize(
    "use",
    [
        lambda run, folder: Design.load(folder),
        lambda run, folder: check_design(folder),
        lambda run, folder: run("compare", folder, folder),
        lambda run, folder: run("redraw", folder, "--out", "other"),
        lambda run, folder: run("run", folder / "config.toml", "--set", "no.such=1"),
        lambda run, folder: run("run", "--out", folder, "--roads", "missing.gpkg"),
        lambda run, folder: design_of(*forked_region(), {"design.built": folder}),
        lambda run, folder: design_of(*forked_region(), {"design.keep": folder / "design.gpkg"}),
    ],
    ids=["load", "check", "compare", "redraw", "config", "run", "built", "keep"],
)
def test_the_next_use_restores_a_design(use, half_written, saved_design, fibreplan):
    use(fibreplan, saved_design)
    assert contents(saved_design) == half_written


def test_a_read_only_design_is_read(saved_design, monkeypatch):
    make_read_only(saved_design, monkeypatch)
    assert len(Design.load(saved_design).trenches) and check_design(saved_design) == []


def test_a_read_only_mix_is_refused(half_written, saved_design, monkeypatch):
    make_read_only(saved_design, monkeypatch)
    with pytest.raises(InputError, match="half written"):
        Design.load(saved_design)


def test_files_stranded_without_a_journal_stay_until_a_design_is_saved(forked_design, saved_design):
    filled(saved_design, {".writing-0123abcd/old/map.html": b"earlier", ".writing-89abcdef/new/map.html": b"new"})
    Design.load(saved_design)
    assert [path.name for path in saved_design.glob(".*")] == [".writing-0123abcd"]
    assert not list(forked_design.save(saved_design).glob(".*"))


def test_a_second_writer_waits_or_is_refused(tmp_path, monkeypatch):
    writing = threading.Event()
    may_end = threading.Event()

    def write_slowly(scratch):
        writing.set()
        may_end.wait()
        filled(scratch, EARLIER)

    def write_second():
        replace_files(tmp_path, [*EARLIER, *NEW], lambda scratch: filled(scratch, NEW))

    first = threading.Thread(target=replace_files, args=(tmp_path, EARLIER, write_slowly), daemon=True)
    first.start()
    writing.wait()
    with monkeypatch.context() as patch, pytest.raises(InputError, match="Another run is still using"):
        patch.setattr(holding, "_PATIENCE_S", 0)
        write_second()
    monkeypatch.setattr(holding.log, "warning", lambda _: may_end.set())
    write_second()
    first.join()
    assert contents(tmp_path) == NEW


def test_a_failure_midway_leaves_the_earlier_design(saved_design):
    before = {path.name: path.read_bytes() for path in saved_design.iterdir()}

    def write(folder):
        (folder / "summary.json").write_text("new")
        raise OSError("disk full")

    with pytest.raises(InputError, match="disk full"):
        write_folder(saved_design, Config(), write)
    assert {path.name: path.read_bytes() for path in saved_design.iterdir()} == before


def test_other_files_are_kept(forked_design, saved_design):
    (saved_design / "notes.txt").write_text("mine")
    forked_design.save(saved_design)
    assert (saved_design / "notes.txt").read_text() == "mine"


def test_a_config_that_is_not_part_of_a_design_is_not_overwritten(forked_design, tmp_path):
    (tmp_path / "config.toml").write_text("mine")
    with pytest.raises(InputError, match="would be overwritten"):
        forked_design.save(tmp_path)


def test_a_folder_that_an_earlier_release_left_half_swapped_takes_a_new_design(saved_design, forked_design):
    stranded = saved_design / ".writing-0123abcd" / "old"
    stranded.mkdir(parents=True)
    (saved_design / "summary.json").rename(stranded / "summary.json")
    forked_design.save(saved_design)
    assert (saved_design / "summary.json").exists() and not stranded.parent.exists()
