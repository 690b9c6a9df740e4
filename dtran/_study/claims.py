"""The paper's claims. Each is a ratio between two methods, and one rule judges them all."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from statistics import geometric_mean
from typing import NamedTuple

from .means import Mean, pooled, ratio
from .published import PUBLISHED
from .runs import TRACED_TYPE, Sample

SAME_SIZE, SAME_DIRECTION, CONTRADICTED = VERDICTS = "same size", "same direction", "contradicted"

# Two standard errors of a difference, if the paper's ten problems varied as much as ours.
TOLERANCE = 2 * math.sqrt(2)

_A = "A-1", "A-2", "A-3"
_D_AND_S = "D-1", "D-2", "D-3", "S-1", "S-2", "S-3"
_SCALING = "scaled", "unscaled"
_RIVALS = "scaled", "netflo"

# From method, type and measure to one value for each problem.
Values = Callable[[str, str, str], list[float]]


class _Claim(NamedTuple):
    text: str
    measure: str
    methods: tuple[str, str]
    types: tuple[str, ...]
    stated: float | None = None  # a ratio that the paper gives in its text, not in a table
    is_more: bool | None = None  # the direction, where the paper gives no number


_CLAIMS = (
    _Claim("Scaling saves 30 to 50% of the time", "seconds", _SCALING, _A),
    _Claim("Scaling saves time in the ratio test", "ratio_seconds", _SCALING, _A),
    _Claim("Scaling takes slightly more pivots", "pivots", _SCALING, _A),
    _Claim(
        "Scaling keeps the trees more numerous", "trees", _SCALING, (TRACED_TYPE,), is_more=True
    ),
    _Claim("Scaling keeps the trees shallower", "depth", _SCALING, (TRACED_TYPE,), is_more=False),
    _Claim("Most-negative pricing is much slower", "seconds", ("most-negative", "scaled"), _A),
    _Claim(
        "The second heuristic is about 10% slower",
        "seconds",
        ("small-branch", "scaled"),
        ("A-3",),
        stated=1.1,
    ),
    _Claim("DTRAN beats NETFLO on small dense problems", "seconds", _RIVALS, ("D-1",)),
    _Claim("DTRAN is 40 to 60% slower on large sparse ones", "seconds", _RIVALS, ("S-2", "S-3")),
    _Claim("NETFLO makes far more degenerate pivots", "degenerate_pivots", _RIVALS[::-1], _D_AND_S),
)


@dataclass(frozen=True)
class Judgement:
    ours: float
    standard_error: float
    verdict: str


@dataclass(frozen=True)
class Finding:
    """The figures are ratios of `measure`, `method` over `against`, pooled over `types`.

    `measured` is the same ratio for today's time in C, where the claim is about total time.
    `by_model` judges a claim about time under each emulated model. The first gives the verdict.
    """

    claim: str
    measure: str
    method: str
    against: str
    types: tuple[str, ...]
    published: float | None
    ours: float
    standard_error: float
    measured: float | None
    verdict: str
    by_model: dict[str, Judgement]

    @property
    def is_faint(self) -> bool:
        """Whether ours is within chance of no effect."""
        return abs(self.ours - 1) < 2 * self.standard_error

    @property
    def is_blurred(self) -> bool:
        """Whether it passed as the same size, where no effect at all would have too."""
        effect = abs((self.published or 0) - 1)
        return self.verdict == SAME_SIZE and effect <= TOLERANCE * self.standard_error

    @property
    def is_noisy(self) -> bool:
        return self.is_faint or self.is_blurred


@dataclass(frozen=True)
class Heat:
    """DTRAN's time over NETFLO's, on one type."""

    type: str
    published: float
    ours: float
    standard_error: float
    by_model: dict[str, float]


def judge_all(sample: Sample, clocks: Mapping[str, Values]) -> list[Finding]:
    """`clocks` are the models of time, if any were emulated, with the preferred one first."""
    return [_finding(sample, clocks, claim) for claim in _CLAIMS]


def race(sample: Sample, clocks: Mapping[str, Values]) -> list[Heat]:
    """The paper's central result."""
    claims = (_Claim("", "seconds", _RIVALS, (type,)) for type in _D_AND_S)
    return [
        Heat(
            each.types[0],
            each.published or 0,
            each.ours,
            each.standard_error,
            {name: judged.ours for name, judged in each.by_model.items()},
        )
        for each in (_finding(sample, clocks, claim) for claim in claims)
    ]


def verdict(ours: Mean, published: float | None, is_more: bool | None = None) -> str:
    if published is not None:
        if abs(ours.value - published) <= TOLERANCE * ours.error:
            return SAME_SIZE
        is_more = published > 1
    return SAME_DIRECTION if (ours.value > 1) == is_more else CONTRADICTED


def _finding(sample: Sample, clocks: Mapping[str, Values], claim: _Claim) -> Finding:
    method, against = claim.methods
    published = claim.stated
    if claim.is_more is not None:
        ours = _shape_ratio(sample, claim)
    else:
        ours = _ratio(sample.values, claim, claim.measure)
        published = published or geometric_mean(
            PUBLISHED[method, type][claim.measure] / PUBLISHED[against, type][claim.measure]
            for type in claim.types
        )

    def judged(mean: Mean) -> Judgement:
        return Judgement(*mean, verdict(mean, published, claim.is_more))

    by_model = {
        name: judged(_ratio(values, claim, claim.measure))
        for name, values in clocks.items()
        if claim.measure.endswith("seconds")
    }
    first = next(iter(by_model.values()), judged(ours))
    is_total = claim.measure == "seconds"
    return Finding(
        claim=claim.text,
        measure=claim.measure,
        method=method,
        against=against,
        types=claim.types,
        published=published,
        ours=first.ours,
        standard_error=first.standard_error,
        measured=_ratio(sample.values, claim, "measured_seconds").value if is_total else None,
        verdict=first.verdict,
        by_model=by_model,
    )


def _ratio(values: Values, claim: _Claim, measure: str) -> Mean:
    pairs = ([values(m, type, measure) for m in claim.methods] for type in claim.types)
    return pooled([ratio(*pair) for pair in pairs])


def _shape_ratio(sample: Sample, claim: _Claim) -> Mean:
    """Figure 5.3 goes by pivot number, so each curve is averaged as far as both of a pair reach."""
    above, below = [], []
    for pair in zip(*(sample.histories[method] for method in claim.methods), strict=True):
        one, other = (getattr(history, claim.measure) for history in pair)
        above.append(one[: len(other)].mean())
        below.append(other[: len(one)].mean())
    return ratio(above, below)
