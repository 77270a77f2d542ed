import math
import threading

import numpy as np
import pytest

from fibreplan.solvers.common.highs import Model
from fibreplan.solvers.common.stop import Stop


def triangle_cover(integer):
    model = Model()
    model.add_columns(np.ones(3), integer=integer)
    model.add_rows(1 - np.eye(3), lower=1)
    return model


def test_an_lp_gives_duals_and_takes_more_columns(capfd):
    model = triangle_cover(integer=False)
    assert model.solve(Stop()).duals == pytest.approx([0.5] * 3)
    model.add_columns([1.2], matrix=np.ones((3, 1)))
    assert model.solve(Stop()).bound == pytest.approx(1.2)
    assert capfd.readouterr() == ("", "")


def test_a_mip_is_proven_optimal_or_infeasible():
    model = triangle_cover(integer=True)
    model.suggest(np.arange(3), 1)
    assert model.solve(Stop())[:3] == (True, 2, 2)
    model.add_rows(np.ones((1, 3)), upper=1.6)
    assert model.solve(Stop())[:4] == (False, math.inf, math.inf, None)


def test_an_interrupt_ends_a_hard_mip():
    weights = np.random.default_rng(0).integers(100, size=(6, 50))
    model = Model()
    stop = Stop()
    model.add_columns(np.ones(50), upper=1, integer=True)
    model.add_rows(weights, weights.sum(axis=1) // 2, weights.sum(axis=1) // 2)
    threading.Timer(0.1, stop.interrupt).start()
    solution = model.solve(stop)
    assert not solution.optimal and solution.bound < 50
