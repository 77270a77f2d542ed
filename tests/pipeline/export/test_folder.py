import pytest

from fibreplan.pipeline import InputError
from fibreplan.pipeline.config import Config
from fibreplan.pipeline.export.folder import write_folder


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
