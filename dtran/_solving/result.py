"""What a solve returns."""

import sys
from functools import cached_property
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.limits import MAX_EDGES
from .._exact.answer import Answer
from .._methods.base import Work
from .._problem.arrays import Array
from .._problem.options import Options
from ..emulate.estimates import STORAGE, Estimate, count_instructions
from ..emulate.machines import DEFAULT_MACHINE, find_machine
from .sensitivity import Sensitivity


class Result:
    """A proven optimum.

    `objective` is an exact int where all the data are whole numbers. `pivots`,
    `degenerate_pivots` and `counts` are those of this solve, or this re-solve, alone, and
    `warm_start` says whether it began from an earlier basis. Values by source or by sink are
    Series if the problem came from pandas.
    """

    def __init__(self, answer: Answer, work: Work, options: Options) -> None:
        self._answer = answer
        self._work = work
        self._options = options
        self.problem = answer.model.problem
        self.objective = answer.objective()
        self.method = options.method
        self.engine = options.engine
        self.pivots = work.pivots
        self.degenerate_pivots = work.degenerate_pivots
        self.counts = dict(work.counts)
        self.warm_start = work.warm_start

    @cached_property
    def flow(self) -> Array:
        """What each of the problem's edges carries."""
        flow = np.zeros(self.problem.cost.size, self._answer.amounts.dtype)
        flow[self._answer.edges] = self._answer.amounts
        return flow

    @cached_property
    def plan(self) -> Any:
        """The flows as a matrix: sparse or a DataFrame if the data were, and otherwise an array."""
        problem, amounts = self.problem, self._answer.amounts
        ends = problem._routes.ends_of(self._answer.edges)
        if problem._sparse_type:
            entries = sys.modules["scipy.sparse"].coo_array((amounts, ends), problem.shape)
            return problem._sparse_type(entries)
        if problem.shape[0] * problem.shape[1] > MAX_EDGES:
            raise InputError(f"a plan of shape {problem.shape} is too large a matrix: use flow")
        plan = np.zeros(problem.shape, amounts.dtype)
        plan[ends] = amounts  # a forest has no parallel edges
        rows, columns = problem._sources, problem._sinks
        if rows.pandas_index is None and columns.pandas_index is None:
            return plan
        labels = (
            side.names if side.pandas_index is None else side.pandas_index
            for side in (rows, columns)
        )
        return sys.modules["pandas"].DataFrame(plan, *labels)

    @cached_property
    def u(self) -> Any:
        """The dual value of each source. u[i] + v[j] <= cost on every edge."""
        return self._duals(0)

    @cached_property
    def v(self) -> Any:
        """The dual value of each sink."""
        return self._duals(1)

    @cached_property
    def unshipped(self) -> Any:
        """What is left at each source, where supply exceeds demand."""
        return self._left_over(0)

    @cached_property
    def unmet(self) -> Any:
        """What each sink goes without, where demand exceeds supply."""
        return self._left_over(1)

    def estimate(self, machine: str | float = DEFAULT_MACHINE, *, opt: int = 2) -> Estimate:
        """What this run would have taken on a machine of the period, by name or MIPS rating.

        `opt` is the compiler's level, 2 or 0. Engine s370 gives the number executed at level 2.
        """
        work = self._work
        if work.program is None:
            raise InputError(f"method {self.method} is ours, and has no 1985 estimate")
        try:
            rating = find_machine(machine)
            modelled = count_instructions(work.program, work.counts, work.pivots, opt)
        except ValueError as error:
            raise InputError(str(error)) from None
        by_step = work.executed if work.executed and opt == 2 else modelled
        fits = self._answer.model.network.fits_32_bits and work.storage < STORAGE
        return Estimate.of(by_step, rating, fits)

    def sensitivity(self) -> Sensitivity:
        """Shadow prices, reduced costs, and how far they hold."""
        return Sensitivity(self._answer)

    def __repr__(self) -> str:
        return f"<Result: objective {self.objective}, {self.pivots} pivots of {self.method}>"

    def _labelled(self, values: Array, side: int) -> Any:
        return (self.problem._sources, self.problem._sinks)[side].labelled(values)

    def _duals(self, side: int) -> Any:
        return self._labelled(self._answer.model.by_side(self._answer.duals)[side].copy(), side)

    def _left_over(self, side: int) -> Any:
        model = self._answer.model
        edges, flows = self._answer.basis.shipments
        to_dummy = model.problem_edges(edges) < 0
        source, sink = model.network.routes.ends_of(edges[to_dummy])
        left = np.zeros(model.network.vertices, np.int64)
        left[source] = left[sink + model.network.sources] = flows[to_dummy]
        amounts = model.weights.unit.real(model.by_side(left)[side])
        if model.weights.set_aside is not None:
            amounts = amounts + np.split(model.weights.set_aside, [self.problem.shape[0]])[side]
        return self._labelled(amounts, side)
