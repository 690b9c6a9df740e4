"""Solves a problem on the emulated System/370, and says where the instructions went."""

from typing import Any, NamedTuple

from .._methods.period import PeriodMethod
from .._methods.s370 import S370Record, emulation
from .._problem.transportation import Problem
from ..emulate.cache import Cache
from ..emulate.profile import Profile, profile_of
from .result import Result
from .solver import Progress, Solver


class Profiled(NamedTuple):
    result: Result
    steps: dict[str, int]  # instructions in each of the four steps
    profile: Profile


def profile(
    problem: Problem,
    opt: int = 2,
    progress: Progress | None = None,
    cache: Cache | None = None,
    **options: Any,
) -> Profiled:
    """The options are those of `Solver`, but for the engine."""
    solver = Solver(problem, engine="s370", **options)
    solver._options = emulation(solver._options, opt=opt, cache=cache)
    result = solver.solve(progress=progress)
    assert isinstance(solver._method, PeriodMethod)
    record = solver._method.record
    assert isinstance(record, S370Record)
    return Profiled(result, record.executed(), profile_of(record.machine))
