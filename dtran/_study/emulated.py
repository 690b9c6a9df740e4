"""Repeats the study's runs on the emulator, with a cache, and with each side linked in turn."""

import os
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from .._generate import generate
from .._methods.dtran import Dtran, SinksLinked
from .._methods.instances import Transport
from .._methods.netflo import Netflo
from .._methods.period import PeriodMethod
from .._methods.s370 import S370Record, emulation
from .._problem.options import Options
from .._problem.routes import Routes
from ..emulate.cache import Cache
from ..emulate.compiler.link import compile_package
from ..emulate.estimates import LEVELS
from ..legacy.status import PAUSED
from .runs import OPTIONS, Run, Watch

# Its size is that of the NAS 9040, the next machine down. Its shape is assumed.
CACHE = Cache()
SIDES = "sources", "sinks"

_PROGRAMS: dict[str, type[PeriodMethod]] = {"sources": Dtran, "sinks": SinksLinked, "": Netflo}


class Emulated(NamedTuple):
    """`linked` is one of SIDES, or "" for NETFLO. The last two are the ratio test's part."""

    method: str
    type: str
    seed: int
    linked: str
    instructions: int
    misses: int
    ratio_instructions: int
    ratio_misses: int


def emulate_all(runs: list[Run], watch: Watch) -> list[Emulated]:
    """Threads are enough to use every core, as the interpreter runs without Python's lock."""
    for kind in _PROGRAMS.values():
        compile_package(kind.program, LEVELS[0])  # once, and not in every thread
    pool = ThreadPoolExecutor(_cores())
    try:
        pending = [
            pool.submit(_emulate, run, linked)
            for run in runs
            for linked in (("",) if run.method == "netflo" else SIDES)
        ]
        return [each.result() for each in watch(pending, f"Emulating {len(pending)} runs")]
    finally:
        pool.shutdown(cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _emulate(run: Run, linked: str) -> Emulated:
    problem = generate(run.type, seed=run.seed)
    routes = Routes(problem.shape, problem.cost, (problem.source, problem.sink))
    network = Transport(routes, np.append(problem.supply, problem.demand))
    options = emulation(Options(**OPTIONS[run.method]), cache=CACHE)
    method = _PROGRAMS[linked](network, options, None)
    while method.advance(method.infinity) == PAUSED:
        pass
    edges, flows = method.basis().shipments
    if (method.pivots, int(routes.cost[edges] @ flows)) != (run.pivots, run.objective):
        raise AssertionError(f"the emulator does not repeat {run}")
    assert isinstance(method.record, S370Record)
    executed, missed = method.record.executed(), method.record.missed()
    totals = sum(executed.values()), sum(missed.values())
    return Emulated(
        run.method, run.type, run.seed, linked, *totals, executed["ratio"], missed["ratio"]
    )
