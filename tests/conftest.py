import gc
import shutil
from typing import NamedTuple

import pytest

from fibreplan.pipeline.cli import main
from fibreplan.solvers.civil.bounds import combined
from fibreplan.solvers.loading import recreate
from fibreplan.solvers.network import mend, moves
from support.editing import design_folder
from support.regions import design_of, forked_region, ladder_region

gc.set_threshold(200_000)  # the usual one has the collector go through numba's many objects again and again


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def _shorter_proofs(request, monkeypatch):
    """The last steps of a tiny region's bound take most of its run, and only the solvers' tests are about them."""
    if "solvers" not in request.path.parts:
        monkeypatch.setattr(combined, "_STEPS", combined._STEPS[::10])


@pytest.fixture(autouse=True)
def _shorter_searches(request, monkeypatch):
    """Most tests need only a valid design. Those of the searches have a few towns, and need a third of the work."""
    if request.node.get_closest_marker("full_search"):
        return
    share = 0.3 if {"solvers", "decide"} & set(request.path.parts) else 0.03
    work = moves._work
    monkeypatch.setattr(moves, "_work", lambda problem: share * work(problem))
    efforts = {name: share * getattr(mend.TUNING, name) for name in ("mending_work", "polishing_work")}
    monkeypatch.setattr(mend, "TUNING", mend.TUNING._replace(**efforts))
    if "solvers" not in request.path.parts:
        monkeypatch.setattr(recreate, "_ROUTES_A_DEMAND", share * recreate._ROUTES_A_DEMAND)


@pytest.fixture
def fibreplan(capsys, monkeypatch, tmp_path):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Outcome(ended.value.code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def forked_design():
    return design_of(*forked_region())


@pytest.fixture(scope="session")
def _saved_once(forked_design, tmp_path_factory):
    return forked_design.save(tmp_path_factory.mktemp("design"))


@pytest.fixture
def saved_design(_saved_once, tmp_path):
    """A folder of the forked region's design that the test may change."""
    return shutil.copytree(_saved_once, tmp_path / "design")


@pytest.fixture(scope="session")
def _ladder_once(tmp_path_factory):
    return design_folder(tmp_path_factory.mktemp("ladder"), *ladder_region())


@pytest.fixture
def ladder(_ladder_once, tmp_path):
    """The ladder's design, which digs the southern road and the spur to South."""
    return shutil.copytree(_ladder_once, tmp_path / "ladder")
