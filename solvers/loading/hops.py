"""The hops of a loading's routes, laid out for moves that change only their technology."""

from typing import NamedTuple

import numpy as np

from ..common.kernel import Flags, Ints
from .problem import UNUSED, LoadingProblem


class Hops(NamedTuple):
    """In travel order, route after route."""

    option: Ints
    demand: Ints
    link: Ints
    is_first: Flags
    is_last: Flags

    def spread(self, problem: LoadingProblem, technology: Ints) -> Ints:
        """Turn a technology by hop into one by option."""
        by_option = np.full(len(problem.option_link), UNUSED, np.int64)
        by_option[self.option] = technology
        return by_option


def hops_of(problem: LoadingProblem, taken: Flags) -> Hops:
    """List the hops of the options that are taken."""
    option = np.flatnonzero(taken)
    demand = np.searchsorted(problem.first_option, option, side="right") - 1
    is_first = np.diff(demand, prepend=-1) != 0
    is_last = np.diff(demand, append=-1) != 0
    return Hops(option, demand, problem.option_link[option], is_first, is_last)
