import os

import pytest

from fibreplan.solvers.common import cache


@pytest.fixture
def solvers(tmp_path, monkeypatch):
    """Stands in for the solvers' source."""
    folder = tmp_path / "solvers"
    (folder / "__pycache__").mkdir(parents=True)
    (folder / "heap.py").write_text("one = 1")
    monkeypatch.setattr(cache, "_SOLVERS", folder)
    monkeypatch.setenv("FIBREPLAN_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    return folder


kernel_folder = cache.kernel_folder.__wrapped__


def test_any_change_of_source_replaces_the_kernels(solvers, tmp_path):
    before = kernel_folder()
    assert before.is_relative_to(tmp_path / "cache") and kernel_folder() == before
    (solvers / "heap.py").write_text("one = 2")
    assert kernel_folder() != before and not before.exists()


def test_another_numba_gets_other_kernels(solvers, monkeypatch):
    before = kernel_folder()
    monkeypatch.setattr(cache, "version", lambda name: "99")
    assert kernel_folder() != before


def test_only_long_unused_kernels_of_other_installations_and_those_in_the_package_go(solvers):
    used, unused = (kernel_folder().with_name(f"{digit * 12}-{digit * 12}") for digit in "01")
    for folder in (used, unused):
        folder.mkdir()
    os.utime(unused, (0, 0))
    (left_behind := solvers / "__pycache__" / "heap.pop-1.py311.nbi").touch()
    kernel_folder()
    assert (used.exists(), unused.exists(), left_behind.exists()) == (True, False, False)


def test_numbas_own_setting_comes_first(solvers, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "numba"))
    assert kernel_folder().is_relative_to(tmp_path / "numba")


def test_with_nowhere_to_write_there_is_no_folder(solvers, monkeypatch):
    monkeypatch.setenv("FIBREPLAN_CACHE", str(solvers / "heap.py"))
    assert kernel_folder() is None
