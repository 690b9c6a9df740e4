"""A period program's COMMON block, in the storage of the emulated System/370."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._problem.arrays import Array
from .._problem.options import Options
from ..emulate.cache import Cache
from ..emulate.compiler.link import compile_package
from ..emulate.compiler.tree import Routine
from ..emulate.errors import ProgramCheck
from ..emulate.estimates import LEVELS, STEPS, STORAGE
from ..emulate.system370 import System370
from ..legacy.status import PAUSED
from ..legacy.storage import marks, places
from .records import Record

# The step that each module's routines are charged to. The rest are "other".
_STEP_OF_MODULE = {"pricing": "price", "ratio": "ratio", "update": "update"}
_SHARED_MODULES = ("signs",)  # whose routines are charged to the steps that call them


@dataclass(frozen=True)
class Emulation(Options):
    """Options for engine s370, with those that a profile may add."""

    opt: int = LEVELS[0]
    cache: Cache | None = None


def emulation(options: Options, **added: Any) -> Emulation:
    return replace(Emulation(**vars(options)), engine="s370", **added)


class S370Record(Record):
    """What is counted is one unbroken run, however often it is paused or traced."""

    word_bits = 32

    def __init__(self, program: ModuleType, vertices: int, edges: int, options: Options) -> None:
        super().__init__(program, vertices, edges)
        if self.storage >= STORAGE:
            raise InputError(
                f"the problem needs {self.storage:,} bytes of storage, and engine s370 has "
                f"{STORAGE:,} (16 MiB); engine c takes it, and gives an estimate"
            )
        sizes, chosen = places(vertices, edges), emulation(options)
        lengths = {name: sizes[length] for name, length in marks(program.Common).items()}
        self.machine = System370(compile_package(program, chosen.opt), lengths, chosen.cache)
        self.machine.watch("pivots", before_reading="pivot_limit")

    def get(self, name: str) -> int:
        return self.machine[name]

    def set(self, **scalars: int) -> None:
        for name, value in scalars.items():
            self.machine[name] = value

    def read(self, name: str) -> Array:
        return self.machine.arrays[name][1 : 1 + self.length(name)].astype(np.int64)

    def write(self, name: str, values: Array) -> None:
        words = values.astype(np.int32)
        assert np.array_equal(words, values)
        self.machine.arrays[name][1 : 1 + len(values)] = words

    def call(self, routine: str) -> int:
        with _refusing_checks():
            is_for_a_trace = routine == "deficiency"
            return (self.machine.call_aside if is_for_a_trace else self.machine.call)(routine)

    def advance(self, pivot_limit: int) -> int:
        """`run` is called once, with no limit. The machine pauses where `run` would have."""
        machine = self.machine
        if not machine.is_paused:
            self.set(pivot_limit=2**31 - 1)
            machine.prepare("run")
        with _refusing_checks():
            status = machine.proceed(until=pivot_limit)
            while status is None and not machine.is_paused:
                status = machine.proceed(until=0)
        return PAUSED if status is None else status

    def counts(self) -> dict[str, int]:
        return {name: self.machine.count(name) for name in marks(self.program.Counts)}

    def clear_counts(self) -> None:
        self.machine.clear_counts()

    def executed(self) -> dict[str, int]:
        return self._by_step(self.machine.tally[0])

    def missed(self) -> dict[str, int]:
        return self._by_step(self.machine.tally[2])

    def _by_step(self, by_halfword: Array) -> dict[str, int]:
        by_step, image = dict.fromkeys(STEPS, 0), self.machine.image
        for name, routine in image.program.routines.items():
            (first, _), *_, (last, _) = image.items[name]
            left = int(by_halfword[first // 2 : last // 2 + 1].sum())
            calls = (
                self._calls_by_step(name)
                if _module(routine) in _SHARED_MODULES
                else {_step_of(routine): 1}
            )
            while calls:
                all_calls, (step, own_calls) = sum(calls.values()), calls.popitem()
                by_step[step] += (share := left * own_calls // max(all_calls, 1))
                left -= share
        return by_step

    def _calls_by_step(self, callee: str) -> dict[str, int]:
        calls, image = dict.fromkeys(STEPS, 0), self.machine.image
        for name, address, instruction in image.instructions:
            if instruction.refers_to(f"=A({callee})"):
                step = _step_of(image.program.routines[name])
                calls[step] += int(self.machine.tally[0, address // 2])
        return calls


def _module(routine: Routine) -> str:
    return Path(routine.place.file).stem


def _step_of(routine: Routine) -> str:
    return _STEP_OF_MODULE.get(_module(routine), "other")


@contextmanager
def _refusing_checks() -> Iterator[None]:
    try:
        yield
    except ProgramCheck as check:
        raise InputError(f"engine s370 stopped at {check}; engine c has wider words") from None
