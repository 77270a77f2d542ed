"""Linear and mixed-integer programs, built from sparse arrays and solved silently by HiGHS under a Stop."""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array, csr_array

from .kernel import Floats, Ints
from .stop import Stop

_Status = highspy.HighsModelStatus


class Solution(NamedTuple):
    """`bound` is proven: infinite for an infeasible model, minus infinity when nothing is known."""

    optimal: bool
    objective: float  # infinite when there are no values
    bound: float
    values: Floats | None  # the best feasible point found
    duals: Floats  # by row; meaningful for an optimal LP only


class Model:
    """A program to minimise. It may be changed between solves, and an LP then resumes from its last basis.

    `options` are those of HiGHS. A MIP is solved to a gap of zero unless they say otherwise.
    Without `interruptible` only the time limit ends a solve, but short LPs then never wait for the GIL.
    """

    def __init__(self, *, interruptible: bool = True, **options: bool | int | float | str) -> None:
        self.highs: Any = highspy.Highs()
        self._interruptible = interruptible
        self._is_mip = False
        for name, value in {"output_flag": False, "mip_rel_gap": 0.0, **options}.items():
            _check(self.highs.setOptionValue(name, value))

    def add_columns(
        self,
        cost: ArrayLike,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        *,
        integer: bool = False,
        matrix: Any = None,
    ) -> Ints:
        """Add columns, and return their indices. `matrix` holds their entries in the existing rows."""
        count = np.size(cost)
        first = self.highs.getNumCol()
        entries = csc_array((0, count) if matrix is None else matrix)
        limits = _each(lower, count), _each(upper, count)
        _check(self.highs.addCols(count, _each(cost, count), *limits, *_packed(entries)))
        columns = np.arange(first, first + count)
        if integer and count:
            self._is_mip = True
            _check(self.highs.changeColsIntegrality(count, columns.astype(np.int32), np.ones(count, np.uint8)))
        return columns

    def add_rows(self, matrix: Any, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> Ints:
        """Require `lower <= matrix @ columns <= upper`, and return the new rows' indices."""
        entries = csr_array(matrix)
        first = self.highs.getNumRow()
        count = len(entries.indptr) - 1
        _check(self.highs.addRows(count, _each(lower, count), _each(upper, count), *_packed(entries)))
        return np.arange(first, first + count)

    def suggest(self, columns: Ints, values: ArrayLike) -> None:
        """Give a MIP a starting point, which HiGHS completes in the other columns."""
        _check(self.highs.setSolution(len(columns), columns.astype(np.int32), _each(values, len(columns))))

    def solve(self, stop: Stop) -> Solution:
        if stop.seconds_left() == 0:
            return Solution(False, math.inf, -math.inf, None, np.zeros(self.highs.getNumRow()))
        self._run(stop)
        status = self.highs.getModelStatus()
        info = self.highs.getInfo()
        point = self.highs.getSolution()
        optimal = status in (_Status.kOptimal, _Status.kModelEmpty)
        found = optimal or info.primal_solution_status == highspy.kSolutionStatusFeasible
        objective = info.objective_function_value if found else math.inf
        bound = objective if optimal else -math.inf
        if status == _Status.kInfeasible:
            bound = math.inf
        elif self._is_mip and info.mip_node_count >= 0:
            bound = info.mip_dual_bound
        values = np.array(point.col_value) if found else None
        return Solution(optimal, objective, bound, values, np.array(point.row_dual))

    def _run(self, stop: Stop) -> None:
        def poll(event: Any) -> None:
            event.data_in.user_interrupt = stop.seconds_left() == 0

        highs = self.highs
        # An LP's clock runs on from solve to solve; a MIP's starts again.
        highs.setOptionValue("time_limit", stop.seconds_left() + (0.0 if self._is_mip else highs.getRunTime()))
        hooks = [highs.cbMipInterrupt, highs.cbSimplexInterrupt, highs.cbIpmInterrupt] if self._interruptible else []
        for hook in hooks:
            hook.subscribe(poll)
        try:
            highs.run()
        finally:
            for hook in hooks:
                hook.unsubscribe(poll)


def _each(values: ArrayLike, count: int) -> Floats:
    return np.full(count, np.ravel(values), np.float64)


def _packed(entries: Any) -> tuple[int, Any, Any, Floats]:
    entries.sum_duplicates()
    starts = entries.indptr[:-1].astype(np.int32)
    indices = entries.indices.astype(np.int32)
    return entries.nnz, starts, indices, entries.data.astype(np.float64)


def _check(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise ValueError("HiGHS refused an option or a part of the model")
