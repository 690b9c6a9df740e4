"""Solves a problem on the emulated System/370, and says where the instructions went."""

from dataclasses import replace
from typing import Any, NamedTuple

from .._methods.period import UNOPTIMIZED, PeriodMethod
from .._methods.s370 import S370Record
from .._problem.transportation import Problem
from ..emulate.profile import Profile, profile_of
from .result import Result
from .solver import Progress, Solver


class Profiled(NamedTuple):
    result: Result
    steps: dict[str, int]  # instructions in each of the four steps
    profile: Profile


def profile(
    problem: Problem, opt: int = 2, progress: Progress | None = None, **options: Any
) -> Profiled:
    """The options are those of `Solver`, but for the engine."""
    solver = Solver(problem, engine="s370", **options)
    if opt == 0:
        solver._options = replace(solver._options, engine=UNOPTIMIZED)
    result = solver.solve(progress=progress)
    assert isinstance(solver._method, PeriodMethod)
    record = solver._method.record
    assert isinstance(record, S370Record)
    return Profiled(result, record.executed(), profile_of(record.machine))
