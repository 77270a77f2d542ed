"""The hops of a loading's routes, laid out for moves that change only their technology."""

from typing import NamedTuple

import numpy as np

from ..common.kernel import Flags, Ints
from .problem import LoadingProblem


class Hops(NamedTuple):
    """In travel order, route after route."""

    option: Ints
    demand: Ints
    link: Ints
    is_first: Flags
    is_last: Flags

    def spread(self, problem: LoadingProblem, technology: Ints) -> Ints:
        """From a technology by hop to one by option."""
        by_option = np.full(len(problem.option_link), -1, np.int64)
        by_option[self.option] = technology
        return by_option


def hops_of(problem: LoadingProblem, taken: Flags) -> Hops:
    option = np.flatnonzero(taken)
    demand = np.searchsorted(problem.first_option, option, side="right") - 1
    is_first, is_last = np.diff(demand, prepend=-1) != 0, np.diff(demand, append=-1) != 0
    return Hops(option, demand, problem.option_link[option], is_first, is_last)
