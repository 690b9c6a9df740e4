"""Counts to instructions to seconds."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

from .machines import DEFAULT_MACHINE, Machine

STEPS = ("price", "ratio", "update", "other")
STORAGE = 1 << 24  # bytes that 24-bit addresses reach
LEVELS = (2, 0)  # of optimization, as FORTRAN H numbers them
COST_TABLE = Path(__file__).with_name("costs.json")
CALIBRATION = Path(__file__).with_name("calibration.json")

_FAR = 2  # times beyond the extremes of the paper's types


class Case(NamedTuple):
    """The problem that was solved. `sources` is None unless it is plain transportation."""

    vertices: int
    edges: int
    sources: int | None
    warm_start: bool = False

    def proportions(self) -> dict[str, float]:
        """What is compared with the paper's types."""
        sources = self.sources or 0
        return {
            "vertices": self.vertices,
            "edges": self.edges,
            "edges to a vertex": self.edges / max(self.vertices, 1),
            "sources to a sink": sources / max(self.vertices - sources, 1),
        }


@dataclass(frozen=True)
class Estimate:
    """What a run would have taken. `fits` is false if the machine could not have held it.

    `seconds` is the instructions over the machine's rating. For the NAS 9050 at OPT=2,
    `calibrated_seconds` is that times a factor from the paper's own timings, and is the better
    guess. `calibrated_range` is where the paper's means lay, relative to such guesses, and
    `caution` says why this problem is far from those, if it is. Otherwise the three are None.
    """

    machine: str
    mips: float
    instructions: int
    seconds: float
    price_seconds: float
    ratio_seconds: float
    update_seconds: float
    other_seconds: float
    fits: bool
    calibrated_seconds: float | None = None
    calibrated_range: tuple[float, float] | None = None
    caution: str | None = None

    @classmethod
    def of(
        cls,
        by_step: Mapping[str, int],
        machine: Machine,
        fits: bool,
        *,
        opt: int = 2,
        case: Case | None = None,
    ) -> "Estimate":
        total = sum(by_step.values())
        rate = machine.mips * 1e6
        price, ratio, update, other = (by_step[step] / rate for step in STEPS)
        rated = cls(
            machine.name, machine.mips, total, total / rate, price, ratio, update, other, fits
        )
        if case is None or (machine.name, opt) != (DEFAULT_MACHINE, 2):
            return rated
        calibration = _stored(CALIBRATION)  # by `python -m benchmarks.study`
        seconds = rated.seconds * calibration["factor"]
        low, high = calibration["range"]
        return replace(
            rated,
            calibrated_seconds=seconds,
            calibrated_range=(low * seconds, high * seconds),
            caution=_caution(case, calibration["checked"]),
        )


def _caution(case: Case, checked: Mapping[str, list[float]]) -> str | None:
    if case.sources is None:
        return "the paper timed no problem with limits or transshipment"
    for what, value in case.proportions().items():
        least, most = checked[what]
        if not least / _FAR <= value <= most * _FAR:
            return (
                f"the paper's problems have {_figure(least)} to {_figure(most)} {what}, "
                f"and this one has {_figure(value)}"
            )
    return "the paper timed no re-solve" if case.warm_start else None


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"


def count_instructions(
    program: str, counts: Mapping[str, int], pivots: int, opt: int = 2
) -> dict[str, int]:
    """Instructions by step, for "dtran" under any rule, or for "netflo".

    `python -m benchmarks.costs` derives the table from the emulator. No published time goes in.
    """
    check_level(opt)
    operations = {**counts, "pivots": pivots, "solves": 1}
    return {
        step: round(sum(cost * operations[name] for name, cost in costs.items()))
        for step, costs in _stored(COST_TABLE)[f"OPT={opt}"][program].items()
    }


def check_level(opt: object) -> None:
    if not isinstance(opt, Integral) or isinstance(opt, bool) or opt not in LEVELS:
        raise ValueError(f"opt must be 2 or 0, not {opt!r}")


@cache
def _stored(path: Path) -> Any:
    return json.loads(path.read_bytes())
