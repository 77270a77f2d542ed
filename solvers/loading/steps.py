"""The steps by which a section's price rises, and the most strands that it can need."""

import numpy as np
from scipy.sparse import csr_array

from ..common.kernel import Floats, Ints
from .problem import LoadingProblem


def price_steps(problem: LoadingProblem) -> tuple[Ints, Floats]:
    """The most strands at each price, from none upwards. No load costs less than the first step that holds it."""
    least = np.minimum.accumulate(problem.price[::-1])[::-1]
    strands = np.union1d(np.flatnonzero(np.diff(least, append=np.inf) > 1e-9), [0])
    return strands, least[np.append(0, strands[:-1] + 1)]


def link_sections(problem: LoadingProblem) -> csr_array:
    """Ones by link and section."""
    shape = len(problem.link_ends), len(problem.capacity)
    return csr_array((np.ones(len(problem.sections)), problem.sections, problem.first_section), shape)


def strands_alone(problem: LoadingProblem) -> Ints:
    """By demand and technology, the strands that it takes if it shares none."""
    return -(-problem.kbps[:, None] // problem.kbps_per_strand)
