"""Counts to instructions to seconds."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from numbers import Integral
from pathlib import Path
from typing import Any

from .machines import Machine

STEPS = ("price", "ratio", "update", "other")
STORAGE = 1 << 24  # bytes that 24-bit addresses reach
LEVELS = (2, 0)  # of optimization, as FORTRAN H numbers them
COST_TABLE = Path(__file__).with_name("costs.json")


@dataclass(frozen=True)
class Estimate:
    """What a run would have taken. `fits` is false if the machine could not have held it."""

    machine: str
    mips: float
    instructions: int
    seconds: float
    price_seconds: float
    ratio_seconds: float
    update_seconds: float
    other_seconds: float
    fits: bool

    @classmethod
    def of(cls, by_step: Mapping[str, int], machine: Machine, fits: bool) -> "Estimate":
        total = sum(by_step.values())
        rate = machine.mips * 1e6
        price, ratio, update, other = (by_step[step] / rate for step in STEPS)
        return cls(
            machine.name, machine.mips, total, total / rate, price, ratio, update, other, fits
        )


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
        for step, costs in _cost_table()[f"OPT={opt}"][program].items()
    }


def check_level(opt: object) -> None:
    if not isinstance(opt, Integral) or isinstance(opt, bool) or opt not in LEVELS:
        raise ValueError(f"opt must be 2 or 0, not {opt!r}")


@cache
def _cost_table() -> Any:
    return json.loads(COST_TABLE.read_bytes())
