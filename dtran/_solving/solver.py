"""Runs a method to a proven optimum, within limits, and again after changes."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.errors import InfeasibleError, InputError, LimitError
from .._exact.answer import ACCURACY, Answer
from .._exact.infeasible import explain
from .._exact.model import Model
from .._methods import Method, begin, checked_options
from .._problem.options import check_limits
from .._problem.transportation import Problem
from ..legacy.status import INFEASIBLE, PAUSED
from .result import Result

Progress = Callable[[int], object]

_NO_LIMIT = 2**62
_CAPS_TRIED = 12


def solve(supply: Any, demand: Any, cost: Any, **options: Any) -> Result:
    """Minimize the sum of cost[i, j] * plan[i, j] over plans >= 0 whose rows add up to the
    supplies and whose columns add up to the demands.

    `Problem` describes the data, and `Solver` the options.

    >>> result = solve([3, 2], [1, 4], [[4, 1], [2, 6]])
    >>> result.objective, result.plan.tolist()
    (11, [[0, 3], [1, 1]])
    """
    return Solver(Problem(supply, demand, cost), **options).solve()


class Solver:
    """Solves a problem, and keeps its basis for the next change.

    method      "dtran" (the paper's), "netflo" (its primal rival) or "fast" (ours)
    pricing     for dtran: "polynomial", "most-negative" or "small-branch"
    scaling     for dtran: True or False
    engine      "c", "legacy" (the period source, in Python) or "s370" (that source, emulated)
    form        "standard", or "cover" (not for netflo): the paper's (TP), which may over-cover
    unbalanced  False, or True to ship the smaller of two unequal totals
    max_pivots, time_limit   for each call of `solve` or `resolve`; seconds; none by default

    The first value is the default. An option given where it means nothing is an error.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        method: str | None = None,
        pricing: str | None = None,
        scaling: bool | None = None,
        engine: str | None = None,
        form: str | None = None,
        unbalanced: bool | None = None,
        max_pivots: int | None = None,
        time_limit: float | None = None,
    ) -> None:
        if not isinstance(problem, Problem):
            raise InputError(f"Solver takes a Problem, not {type(problem).__name__}")
        if problem.capacity is not None or problem.minimum is not None:
            raise InputError("limits on routes cannot be solved yet")
        self._options = checked_options(
            method=method,
            pricing=pricing,
            scaling=scaling,
            engine=engine,
            form=form,
            unbalanced=unbalanced,
        )
        check_limits(max_pivots, time_limit)
        self.max_pivots = max_pivots
        self.time_limit = time_limit
        self._model = Model(problem, self._options)
        self._method: Method | None = None  # at work on the model, or done with it
        self._status = PAUSED
        self._last: Result | None = None  # the latest optimum, perhaps of an earlier model
        self._lock = threading.RLock()

    @property
    def problem(self) -> Problem:
        """The problem, with the changes made so far."""
        return self._model.problem

    def solve(self, *, progress: Progress | None = None) -> Result:
        """Solve, or go on after a limit or an interrupt.

        `progress` is called with the number of pivots, many times a second.
        """
        with self._lock:
            return self._finish(self._budget(progress))

    def resolve(
        self,
        *,
        supply: Any = None,
        demand: Any = None,
        cost: Any = None,
        progress: Progress | None = None,
    ) -> Result:
        """Replace any of the data, and solve from the last basis. NETFLO starts afresh.

        `cost` is a matrix, or one cost for each of the problem's edges. A change that is refused
        or proves infeasible is undone.
        """
        with self._lock:
            budget = self._budget(progress)
            old = self._model
            new = Model(old.problem._changed(supply, demand, cost), self._options, old)
            method, is_done = self._method, self._status != PAUSED
            self._method, self._model = None, new
            try:
                if method and is_done and new.network.routes is old.network.routes:
                    method.reweigh(new.network)
                    self._method, self._status = method, PAUSED
                return self._finish(budget)
            except (InputError, InfeasibleError):
                self._method, self._model = None, old
                raise

    def __getstate__(self) -> dict[str, Any]:
        """A copy keeps the last optimum to start from, but no solve in progress."""
        return {**vars(self), "_method": None, "_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.RLock())

    def _budget(self, progress: Progress | None) -> "_Budget":
        check_limits(self.max_pivots, self.time_limit)
        return _Budget(self.max_pivots, self.time_limit, progress)

    def _finish(self, budget: "_Budget") -> Result:
        if self._last and self._last._answer.model is self._model:
            return self._last
        caps = {self._model.costs.cap}
        while True:
            method = self._run(budget)
            if self._status == INFEASIBLE:
                raise explain(self._model, method.shortage())
            answer = Answer(self._model, method.basis())
            if answer.is_accurate():
                self._last = Result(answer, method.work(), self._options)
                return self._last
            cap = answer.better_cap() if self.problem.cost.dtype == np.float64 else math.inf
            if cap in caps or len(caps) > _CAPS_TRIED:
                raise InputError(
                    f"the data span too many orders of magnitude to be solved to {ACCURACY:g} "
                    "without overflow of 64-bit integers: use inf for routes that do not exist, "
                    "and 0 for weights that do not matter"
                )
            caps.add(cap)
            self._method, self._model = None, Model(self.problem, self._options, cap=cap)

    def _run(self, budget: "_Budget") -> Method:
        if self._method is None:
            last = self._last._answer if self._last else None
            start = self._model.carry_over(last.model, last.basis) if last else None
            self._status = PAUSED
            self._method = begin(self._model.network, self._options, start)
        method = self._method
        while self._status == PAUSED:
            before = method.pivots
            # An interrupt can strike Python code in mid-pivot, and that state must not be kept.
            if self._options.engine != "c":
                self._method = None
            self._status = method.advance(before + budget.pivots_left)
            self._method = method
            budget.pivots_left -= method.pivots - before
            if self._status == PAUSED:
                budget.pause(method.pivots)
        return method


class _Budget:
    """The limits of one call."""

    def __init__(
        self, max_pivots: int | None, time_limit: float | None, progress: Progress | None
    ) -> None:
        self.pivots_left = _NO_LIMIT if max_pivots is None else min(int(max_pivots), _NO_LIMIT)
        self._max_pivots = max_pivots
        self._time_limit = time_limit
        self._progress = progress
        self._started = time.monotonic()

    def pause(self, pivots: int) -> None:
        if self.pivots_left <= 0:
            raise LimitError(f"not optimal at the limit of {self._max_pivots} pivots", pivots)
        if self._time_limit is not None and time.monotonic() - self._started >= self._time_limit:
            raise LimitError(f"not optimal at the time limit of {self._time_limit} s", pivots)
        if self._progress:
            self._progress(pivots)
