"""The whole study: its runs, and all that follows from them."""

from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from .agreement import Pivots, Timing, compare_pivots, compare_seconds
from .claims import Finding, Heat, judge_all, race
from .emulated import Emulated, emulate_all
from .models import Cached, compare_models
from .runs import Sample, Watch, run_all, seeds_of, unwatched
from .tables import Row, tabulate


@dataclass(frozen=True)
class Study:
    """`cache` is None if nothing was emulated."""

    seed: int
    engine: str
    claims: list[Finding]
    race: list[Heat]
    pivots: Pivots
    timing: Timing
    cache: Cached | None
    rows: list[Row]
    sample: Sample
    emulated: list[Emulated]

    @classmethod
    def of(cls, sample: Sample, emulated: list[Emulated], seed: int, engine: str) -> "Study":
        cache = compare_models(sample.runs, emulated) if emulated else None
        clocks = {m.name: partial(m.values, emulated) for m in (cache.models if cache else [])}
        return cls(
            seed=seed,
            engine=engine,
            claims=judge_all(sample, clocks),
            race=race(sample, clocks),
            pivots=compare_pivots(sample),
            timing=compare_seconds(sample),
            cache=cache,
            rows=tabulate(sample),
            sample=sample,
            emulated=emulated,
        )

    def as_json(self) -> dict[str, Any]:
        return {
            "seed": self.seed,
            "netgen_seeds": list(seeds_of(self.seed)),
            "engine": self.engine,
            "claims": [asdict(finding) for finding in self.claims],
            "pivots": asdict(self.pivots),
            "timing": asdict(self.timing),
            "rows": [asdict(row) for row in self.rows],
            "race": [asdict(heat) for heat in self.race],
        } | ({"cache": asdict(self.cache)} if self.cache else {})


def reproduce(
    seed: int = 0, engine: str = "c", cache: bool = False, watch: Watch = unwatched
) -> Study:
    sample = run_all(seeds_of(seed), engine, watch)
    return Study.of(sample, emulate_all(sample.runs, watch) if cache else [], seed, engine)
