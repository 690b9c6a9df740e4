"""Solves a problem on the emulated System/370, and says where the instructions went."""

from typing import Any, NamedTuple

from .._exact.reduction import Reduced
from .._methods import checked_options
from .._methods.period import PeriodRun
from .._methods.s370 import S370Record, emulation
from .._problem.network import Network
from .._problem.transportation import Problem
from ..emulate.cache import Cache
from ..emulate.profile import Profile, profile_of
from .budget import Progress
from .result import Result
from .solver import run_method


class Profiled(NamedTuple):
    result: Result
    steps: dict[str, int]  # instructions in each of the four steps
    profile: Profile


def profile(
    problem: Problem | Network,
    opt: int = 2,
    progress: Progress | None = None,
    cache: Cache | None = None,
    **options: Any,
) -> Profiled:
    """The options are those of `Solver`, but for the engine."""
    emulated = emulation(checked_options(engine="s370", **options), opt=opt, cache=cache)
    result, method = run_method(problem, emulated, progress)
    run = method.method if isinstance(method, Reduced) else method
    assert isinstance(run, PeriodRun) and isinstance(run.record, S370Record)
    return Profiled(result, run.record.executed(), profile_of(run.record.machine))
