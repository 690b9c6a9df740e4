"""Time and memory. Every answer is compared with every other."""

import ctypes
import math
import multiprocessing
import re
import signal
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

import dtran

from .entrants import COLD, OURS, TIME_LIMIT, WARM, Entrants, Resolve, Solve, our_solver
from .networks import Arcs
from .problems import PROBLEMS, Batch, Data, changes

_SECONDS = 0.2  # for which one setting of one solver is run again and again
_TURNS = 15
_LEAD = 4
_HOUR = 3600.0
_CHECKED_EDGES = 200_000  # the exact checker takes too long on more
STATUS = Path("/proc/self/status")


@dataclass(frozen=True)
class Row:
    """Each solver's seconds or bytes. It has inf if it was stopped."""

    name: str
    edges: int
    figures: dict[str, float]
    stopped_at: float = math.inf  # the time that no peer was given more than

    def ratio(self, solver: str) -> float:
        peers = (v for k, v in self.figures.items() if k not in OURS)
        return self.figures[solver] / min(self.stopped_at, *peers)


def _timed(call: Solve) -> tuple[float, float]:
    start = time.thread_time()
    objective = call()
    return time.thread_time() - start, objective


def _timed_within(limit: float, call: Solve) -> tuple[float, float] | None:
    """In a process of its own, which ends at the limit: no peer can be stopped otherwise."""
    context = multiprocessing.get_context("fork")
    results = context.SimpleQueue()

    def run() -> None:
        signal.setitimer(signal.ITIMER_PROF, limit)
        results.put(_timed(call))

    child = context.Process(target=run)
    child.start()
    child.join()
    if child.exitcode not in (0, -signal.SIGPROF):
        raise SystemExit("a solver failed")
    return None if child.exitcode else results.get()


def _agreed(run: tuple[float, float], answers: dict[str, float], solver: str) -> float:
    """The run's seconds, if its objective is that of all others."""
    seconds, answers[solver] = run
    tolerance = 1e-9 * abs(run[1]) if isinstance(run[1], float) else 0
    if max(answers.values()) - min(answers.values()) > tolerance:
        raise SystemExit(f"the optima differ: {answers}")
    return seconds


def _best(times: dict[tuple[str, int], float], solvers: Collection[str]) -> dict[str, float]:
    return {
        solver: min((t for (name, _), t in times.items() if name == solver), default=math.inf)
        for solver in solvers
    }


def _known_optimum(data: Data | Arcs | Batch) -> dict[str, float]:
    if isinstance(data, Batch) or data.cost.size > _CHECKED_EDGES:
        return {}
    solver = our_solver(data, method="fast")
    return {"proved": int(dtran.check(solver.problem, solver.solve()).dual)}


def cold(name: str, data: Data | Arcs | Batch, entrants: Entrants) -> Row:
    """The least CPU time of several runs, with the solvers taking turns.

    DTRAN is stopped at the time limit. So is a peer, unless it can still be the quickest of them
    and within `_LEAD` times `fast`.
    """
    answers = _known_optimum(data)
    calls = {(solver, k): c for solver in entrants for k, c in enumerate(entrants[solver](data))}
    runs: dict[tuple[str, int], list[float]] = {}
    to_beat = _HOUR
    for key, call in calls.items():
        limit = TIME_LIMIT if key[0] == "DTRAN" else max(to_beat, TIME_LIMIT)
        if run := _timed_within(limit, call):
            runs[key] = [_agreed(run, answers, key[0])]
            if key[0] != "DTRAN":
                to_beat = min(to_beat, run[0] * (_LEAD if key[0] == "fast" else 1))
    for _ in range(_TURNS):
        for key, times in runs.items():
            for _ in range(2):  # the first run finds the caches full of another solver
                if sum(times) < _SECONDS:
                    times.append(_agreed(_timed(calls[key]), answers, key[0]))
    count = len(data.cost) if isinstance(data, Batch) else 1
    least = {key: min(times) / count for key, times in runs.items()}
    return Row(name, data.cost.size // count, _best(least, entrants), max(to_beat, TIME_LIMIT))


def warm(name: str, solvers: Collection[str], is_small: bool) -> Row:
    """The mean CPU time of a re-solve, along one chain of changes."""
    data = PROBLEMS[name]()
    solvers = [solver for solver in solvers if solver in WARM]
    calls: dict[tuple[str, int], Resolve] = {}
    for solver in solvers:
        with suppress(dtran.LimitError):
            calls |= {(solver, k): call for k, call in enumerate(WARM[solver](data))}
    chain = list(changes(data, is_small))
    answers: list[dict[str, float]] = [{} for _ in chain]
    means: dict[tuple[str, int], float] = {}
    for key, call in calls.items():
        steps = zip(chain, answers, strict=True)
        means[key] = fmean(
            _agreed(_timed(partial(call, *new)), found, key[0]) for new, found in steps
        )
    return Row(name, data.cost.size, _best(means, solvers))


def _resident(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", STATUS.read_text())[0])


def _growth(make: Callable[[], Any], solver: str) -> tuple[int, float]:
    COLD[solver](PROBLEMS["A-1"]())[0]()  # so that loading code does not count
    data = make()
    call = COLD[solver](data)[0]
    ctypes.CDLL(None).malloc_trim(0)
    STATUS.with_name("clear_refs").write_text("5")  # forget the peak so far
    before = _resident("VmRSS")
    call()
    return data.cost.size, _resident("VmHWM") - before


def memory(name: str, make: Callable[[], Any], solvers: Collection[str]) -> Row:
    """How far a call raises resident memory above its input, in a fresh process. Linux only."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__])
    figures = {}
    for solver in solvers:
        with context.Pool(1) as pool:
            edges, figures[solver] = pool.apply(_growth, (make, solver))
    return Row(name, edges, figures)
