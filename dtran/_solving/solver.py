"""Runs a method to a proven optimum, within limits, and again after changes."""

import threading
from typing import Any, NamedTuple

from .._base.errors import InfeasibleError, InputError, UnboundedError
from .._exact import Answer, AnyMethod, Attempt, first_attempt
from .._methods import checked_options
from .._methods.base import Work
from .._problem.graph import Data, data_in, stated
from .._problem.network import Network, NetworkData
from .._problem.options import Options, check_limits
from .._problem.transportation import Problem
from ..legacy.status import PAUSED
from .budget import Budget, Progress
from .result import Result


class _Run(NamedTuple):
    """Where the solve of one problem stands. Replaced whole, as an interrupt may come anywhere."""

    problem: Problem | Network
    first: Attempt
    attempt: Attempt
    method: AnyMethod | None = None  # at work on the attempt, or done with it
    status: int = PAUSED
    earlier: tuple[Work, ...] = ()  # of the attempts before
    result: Result | None = None


class Solver:
    """Solves a problem or a network, and keeps its basis for the next change.

    method      "dtran" (the paper's), "netflo" (its primal rival) or "fast" (ours)
    pricing     for dtran: "polynomial", "most-negative" or "small-branch"
    scaling     for dtran: True or False
    engine      "c", "legacy" (the period source, in Python) or "s370" (that source, emulated)
    form        "standard", or "cover" (not for netflo): the paper's (TP), which may over-cover
    unbalanced  False, or True to ship the smaller of two unequal totals
    maximize    False, or True to take the costs as gains
    max_pivots, time_limit   for each call of `solve` or `resolve`; seconds; none by default

    The first value is the default. An option given where it means nothing is an error.
    """

    def __init__(
        self,
        problem: Problem | Network,
        *,
        method: str | None = None,
        pricing: str | None = None,
        scaling: bool | None = None,
        engine: str | None = None,
        form: str | None = None,
        unbalanced: bool | None = None,
        maximize: bool | None = None,
        max_pivots: int | None = None,
        time_limit: float | None = None,
    ) -> None:
        data = data_in(problem, "Solver")
        options = checked_options(method, pricing, scaling, engine, form, unbalanced, maximize)
        if max_pivots is not None or time_limit is not None:
            check_limits(max_pivots, time_limit)
        self.max_pivots = max_pivots
        self.time_limit = time_limit
        attempt = first_attempt(data, options)
        self._run = _Run(problem, attempt, attempt)
        self._last: Answer | None = None  # the latest optimum, perhaps of earlier data
        self._lock = threading.RLock()

    @property
    def problem(self) -> Any:
        """The Problem or Network, with the changes made so far."""
        return self._run.problem

    def solve(self, *, progress: Progress | None = None) -> Result:
        """Solve, or go on after a limit or an interrupt.

        `progress` is called with the number of pivots, many times a second.
        """
        with self._lock:
            return self._finish(Budget(self.max_pivots, self.time_limit, progress))

    def resolve(
        self,
        *,
        supply: Any = None,
        demand: Any = None,
        balance: Any = None,
        cost: Any = None,
        capacity: Any = None,
        minimum: Any = None,
        progress: Progress | None = None,
    ) -> Result:
        """Replace any of the data, and solve from the last basis. NETFLO starts afresh.

        A network has `balance` for `supply` and `demand`. A problem's `cost` is a matrix, or one
        cost for each of its edges. A change that is refused, or has no optimum, is undone.
        """
        with self._lock:
            budget, old = Budget(self.max_pivots, self.time_limit, progress), self._run
            data = _changed(old.first.data, supply, demand, balance, cost, capacity, minimum)
            attempt = first_attempt(data, old.first.options, old.first)
            try:
                self._go_on(stated(data), attempt, attempt, ())
                return self._finish(budget)
            except (InputError, InfeasibleError, UnboundedError):
                self._run = _without_method(old)
                raise

    def __getstate__(self) -> dict[str, Any]:
        """A copy keeps the last optimum to start from, but no solve in progress."""
        return {**vars(self), "_run": _without_method(self._run), "_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.RLock())

    def _go_on(self, problem: Any, first: Attempt, attempt: Attempt, earlier: Any) -> None:
        """Take up an attempt, with the method that is done with the one before if it can serve."""
        _, _, before, method, status, _, _ = self._run
        self._run = _Run(problem, first, attempt, None, PAUSED, earlier)
        if method and status != PAUSED and attempt.has_arcs_of(before):
            method.reweigh(attempt.instance)  # type: ignore[arg-type]
            self._run = _Run(problem, first, attempt, method, PAUSED, earlier)

    def _finish(self, budget: Budget) -> Result:
        while True:
            problem, first, attempt, method, status, earlier, result = self._run
            if result:
                return result
            if status == PAUSED:
                method, status = self._advance(budget)
            assert method
            outcome, works = attempt.conclude(method, status), (*earlier, method.work())
            if isinstance(outcome, Answer):
                result = Result(problem, outcome, works)
                self._last = outcome
                self._run = _Run(problem, first, attempt, method, status, earlier, result)
                return result
            self._go_on(problem, first, outcome, works)

    def _advance(self, budget: Budget) -> tuple[AnyMethod, int]:
        problem, first, attempt, method, status, earlier, _ = self._run
        method = method or attempt.begin(self._last)
        while status == PAUSED:
            before = method.pivots
            # An interrupt can strike Python code in mid-pivot, and that state must not be kept.
            kept = method if attempt.options.engine == "c" else None
            self._run = _Run(problem, first, attempt, kept, PAUSED, earlier)
            status = method.advance(before + budget.pivots_left)
            self._run = _Run(problem, first, attempt, method, status, earlier)
            pivots = method.pivots
            budget.pivots_left -= pivots - before
            if status == PAUSED:
                budget.pause(pivots + sum(work.pivots for work in earlier))
        return method, status


def _without_method(run: _Run) -> _Run:
    return _Run(run.problem, run.first, run.first, result=run.result)


def _changed(data: Data, supply: Any, demand: Any, balance: Any, *by_edge: Any) -> Data:
    if isinstance(data, NetworkData):
        if supply is not None or demand is not None:
            raise InputError("a network has no supply and demand: give its balance")
        return data.changed(balance, *by_edge)
    if balance is not None:
        raise InputError("balance belongs to a network: give supply and demand")
    return data.changed(supply, demand, *by_edge)


def attempt_of(solver: Solver) -> Attempt:
    """The first integer problem that the solver hands to its method."""
    return solver._run.first


def run_method(
    problem: Problem | Network, options: Options, progress: Progress | None = None
) -> tuple[Result, AnyMethod]:
    """Solve with options that need not be public, and also give the method as it ended."""
    solver = Solver.__new__(Solver)
    attempt = first_attempt(data_in(problem, "a solve"), options)
    run = _Run(problem, attempt, attempt)
    solver.__setstate__({"max_pivots": None, "time_limit": None, "_run": run, "_last": None})
    result, method = solver.solve(progress=progress), solver._run.method
    assert method
    return result, method
