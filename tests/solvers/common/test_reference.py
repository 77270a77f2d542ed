import weakref
from typing import NamedTuple

import numpy as np
import pytest

from fibreplan.solvers.common.kernel import inner_kernel, kernel
from fibreplan.solvers.common.reference import by_reference


@by_reference
class Tally(NamedTuple):
    counts: np.ndarray


def count_one(tally):
    tally.counts[0] += 1


def count_another(tally):
    tally.counts[0] += 1


@pytest.mark.parametrize("compiled", [kernel(count_one), inner_kernel(count_another)], ids=["kernel", "inner"])
def test_a_kernel_changes_the_arrays_behind_an_address_and_then_lets_them_go(compiled):
    compiled(Tally(np.zeros(1)))  # the compiler may hold on to what it was first given
    tally = Tally(np.zeros(1))
    compiled(tally)
    assert tally.counts.tolist() == [1]
    counts = weakref.ref(tally.counts)
    del tally
    assert counts() is None
