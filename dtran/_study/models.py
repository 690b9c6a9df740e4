"""Four models of the published seconds: either side linked, with or without the cache's misses."""

from dataclasses import dataclass
from statistics import fmean

import numpy as np

from .agreement import Errors, is_fitted
from .emulated import CACHE, SIDES, Emulated
from .published import PUBLISHED
from .runs import Run

# What a miss may cost, in instructions. The fit tries each.
_PENALTIES = np.arange(10_001) / 100


@dataclass(frozen=True)
class ModelRow:
    """Means over the row's problems. `error` is that of `seconds`, relative to `published`."""

    method: str
    type: str
    fitted: bool
    instructions: float
    misses: float
    published: float
    seconds: float
    error: float


@dataclass(frozen=True)
class Model:
    """seconds = instructions x `instruction_seconds` + misses x `miss_seconds`

    `fitted` has the errors on the A rows, which set the constants, and `tested` those on the rest.
    """

    name: str
    linked: str
    has_cache: bool
    instruction_seconds: float
    miss_seconds: float
    fitted: Errors
    tested: Errors
    rows: list[ModelRow]

    def values(self, emulated: list[Emulated], method: str, type: str, measure: str) -> list[float]:
        """The "seconds" or "ratio_seconds" of each problem of a row."""
        counts = [
            (r.instructions, r.misses)
            if measure == "seconds"
            else (r.ratio_instructions, r.ratio_misses)
            for r in _row(emulated, self.linked, method, type)
        ]
        return [n * self.instruction_seconds + misses * self.miss_seconds for n, misses in counts]


@dataclass(frozen=True)
class Cached:
    """What the emulator adds. `error` and `rows` are those of the first model, which we prefer.

    `count_model_error` is the largest, on any run, of the tables' instructions against its own.
    """

    error: float
    rows: list[ModelRow]
    size: int
    line: int
    ways: int
    count_model_error: float
    models: list[Model]


def compare_models(runs: list[Run], emulated: list[Emulated]) -> Cached:
    models = [_model(emulated, side, has_cache) for has_cache in (True, False) for side in SIDES]
    executed = {
        (r.method, r.type, r.seed): r.instructions for r in emulated if r.linked != SIDES[1]
    }
    worst = max(abs(r.instructions / executed[r.method, r.type, r.seed] - 1) for r in runs)
    preferred = models[0]
    return Cached(
        preferred.tested.mean, preferred.rows, CACHE.size, CACHE.line, CACHE.ways, worst, models
    )


def fit(rows: list[tuple[float, float, float]], has_cache: bool) -> tuple[float, float]:
    """Seconds for an instruction and for a miss, from rows of instructions, misses and seconds.

    This is least squares on the logarithms, so without misses it gives the geometric mean.
    """
    instructions, misses, seconds = np.array(rows).T
    penalties = _PENALTIES if has_cache else _PENALTIES[:1]
    logs = np.log(seconds / (instructions + np.outer(penalties, misses)))
    best = logs.var(axis=1).argmin()
    each = float(np.exp(logs[best].mean()))
    return each, each * float(penalties[best])


def _row(emulated: list[Emulated], linked: str, method: str, type: str) -> list[Emulated]:
    return [
        r for r in emulated if (r.method, r.type) == (method, type) and r.linked in (linked, "")
    ]


def _model(emulated: list[Emulated], linked: str, has_cache: bool) -> Model:
    means = {}
    for key, figures in PUBLISHED.items():
        row = _row(emulated, linked, *key)
        instructions, misses = fmean(r.instructions for r in row), fmean(r.misses for r in row)
        means[key] = instructions, misses, figures["seconds"]
    each, miss = fit([row for key, row in means.items() if is_fitted(*key)], has_cache)
    rows = []
    for key, (instructions, misses, published) in means.items():
        seconds = instructions * each + misses * miss
        error = seconds / published - 1
        rows.append(
            ModelRow(*key, is_fitted(*key), instructions, misses, published, seconds, error)
        )
    fitted, tested = (
        Errors.of({(row.method, row.type): row.error for row in rows if row.fitted == wanted})
        for wanted in (True, False)
    )
    name = f"{'cache' if has_cache else 'instructions'}, {linked} linked"
    return Model(name, linked, has_cache, each, miss, fitted, tested, rows)
