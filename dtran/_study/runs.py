"""Makes the study's problems, and solves each by the methods that the paper tried on it."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._check import check
from .._generate import DEFAULT_SEED, LARGEST_SEED, TYPES, generate
from .._problem.arrays import Array
from .._problem.transportation import Problem
from .._solving.solver import Solver
from .._solving.trace import depths, trace
from .published import TABLE_OF

PROBLEMS = 10  # of each type, as in the paper
LAST_SAMPLE = (LARGEST_SEED - DEFAULT_SEED + 1) // PROBLEMS - 1
TRACED_TYPE = "A-2"  # that of Figure 5.3
_TIMINGS = 3

OPTIONS: dict[str, dict[str, Any]] = {
    "unscaled": {"scaling": False},
    "scaled": {},
    "most-negative": {"pricing": "most-negative"},
    "small-branch": {"pricing": "small-branch"},
    "netflo": {"method": "netflo"},
}
# The paper has no table for its second heuristic, only a remark.
PLAN = [*TABLE_OF, *(("small-branch", type) for type in ("A-1", "A-2", "A-3"))]


@dataclass(frozen=True)
class Run:
    """Seconds are the NAS 9050's, but for those that were measured."""

    method: str
    type: str
    seed: int
    objective: float
    pivots: int
    degenerate_pivots: int
    price_seconds: float
    ratio_seconds: float
    seconds: float
    opt_0_seconds: float
    measured_seconds: float
    instructions: int


class History(NamedTuple):
    """One run of DTRAN, pivot by pivot."""

    depth: Array
    trees: Array
    deficiency: Array
    scale: Array


@dataclass(frozen=True)
class Sample:
    """`histories` are of the problems of Figure 5.3's type, "scaled" and "unscaled"."""

    runs: list[Run]
    histories: dict[str, list[History]]

    def values(self, method: str, type: str, measure: str) -> list[float]:
        """One for each problem, in the order of the seeds."""
        return [getattr(r, measure) for r in self.runs if (r.method, r.type) == (method, type)]


def seeds_of(sample: int) -> range:
    """NETGEN's own default seed and those after it, ten to a sample."""
    first = DEFAULT_SEED + PROBLEMS * sample
    return range(first, first + PROBLEMS)


# Wraps a list of jobs, as a progress bar does, and is told what they are.
Watch = Callable[[list[Any], str], Iterable[Any]]


def unwatched(jobs: list[Any], _description: str) -> list[Any]:
    return jobs


def run_all(seeds: range, engine: str, watch: Watch) -> Sample:
    problems = [(type, seed) for seed in seeds for type in TYPES]
    sample = Sample([], {"unscaled": [], "scaled": []})
    for type, seed in watch(problems, f"Solving {len(problems)} problems"):
        problem = generate(type, seed=seed)
        methods = [method for method in OPTIONS if (method, type) in PLAN]
        sample.runs.extend(_run(problem, method, type, seed, engine) for method in methods)
        if type == TRACED_TYPE:
            for method, histories in sample.histories.items():
                histories.append(_history(problem, method))
    return sample


def _run(problem: Problem, method: str, type: str, seed: int, engine: str) -> Run:
    result = Solver(problem, engine=engine, **OPTIONS[method]).solve()
    check(problem, result)
    estimate = result.estimate()
    return Run(
        method=method,
        type=type,
        seed=seed,
        objective=result.objective,
        pivots=result.pivots,
        degenerate_pivots=result.degenerate_pivots,
        price_seconds=estimate.price_seconds,
        ratio_seconds=estimate.ratio_seconds,
        seconds=estimate.seconds,
        opt_0_seconds=result.estimate(opt=0).seconds,
        measured_seconds=min(_time_in_c(problem, method) for _ in range(_TIMINGS)),
        instructions=estimate.instructions,
    )


def _time_in_c(problem: Problem, method: str) -> float:
    started = time.thread_time()
    Solver(problem, **OPTIONS[method]).solve()
    return time.thread_time() - started


def _history(problem: Problem, method: str) -> History:
    points = []
    for pivot in trace(Solver(problem, **OPTIONS[method])):
        depth = depths(pivot.parent)
        points.append((depth.mean(), (depth == 1).sum(), pivot.deficiency, pivot.scale))
    return History(*np.array(points).T)
