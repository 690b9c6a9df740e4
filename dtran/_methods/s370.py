"""A period program's COMMON block, in the storage of the emulated System/370."""

from pathlib import Path
from types import ModuleType

import numpy as np

from .._base.errors import InputError
from .._problem.arrays import Array
from ..emulate.compiler.link import compile_package
from ..emulate.errors import ProgramCheck
from ..emulate.estimates import STEPS, STORAGE
from ..emulate.system370 import SLICE, System370
from ..legacy.status import PAUSED
from ..legacy.storage import marks
from .records import Record

# The step that each module's routines are charged to. The rest are "other".
_STEP_OF_MODULE = {"pricing": "price", "ratio": "ratio", "update": "update"}
_LONGEST_STRIDE = 256


class S370Record(Record):
    """What is counted is one unbroken run, however often it is paused or traced."""

    word_bits = 32
    opt = 2

    def __init__(self, program: ModuleType, vertices: int, edges: int) -> None:
        super().__init__(program, vertices, edges)
        if self.storage >= STORAGE:
            raise InputError(
                f"the problem needs {self.storage:,} bytes of storage, and engine s370 has "
                f"{STORAGE:,} (16 MiB); engine c takes it, and gives an estimate"
            )
        places = {"vertex": vertices + 2, "edge": edges + 1}
        lengths = {name: places[length] for name, length in marks(program.Common).items()}
        self.machine = System370(compile_package(program, self.opt), lengths)
        self._stride = 1  # pivots in one slice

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
        before = self.machine.tally.copy()
        try:
            result = self.machine.call(routine)
        except ProgramCheck as check:
            raise InputError(f"engine s370 stopped at {check}; engine c has wider words") from None
        if routine == "deficiency":
            self.machine.tally[:] = before
        return result

    def advance(self, pivot_limit: int) -> int:
        machine, started = self.machine, self.machine.instructions
        status = super().advance(min(pivot_limit, self.get("pivots") + self._stride))
        if status == PAUSED:
            # A call that pauses at once costs just what a pause adds. Take both away.
            before = machine.tally.copy()
            self.call("run")
            machine.tally[:] = 2 * before - machine.tally
        in_a_slice = self._stride * SLICE // max(machine.instructions - started, 1)
        self._stride = max(min(in_a_slice, 2 * self._stride, _LONGEST_STRIDE), 1)
        return status

    def counts(self) -> dict[str, int]:
        return {name: self.machine.count(name) for name in marks(self.program.Counts)}

    def clear_counts(self) -> None:
        self.machine.tally[:] = 0

    def executed(self) -> dict[str, int]:
        by_step, image = dict.fromkeys(STEPS, 0), self.machine.image
        for name, routine in image.program.routines.items():
            (first, _), *_, (last, _) = image.items[name]
            step = _STEP_OF_MODULE.get(Path(routine.place.file).stem, "other")
            by_step[step] += int(self.machine.tally[0, first // 2 : last // 2 + 1].sum())
        return by_step


class UnoptimizedRecord(S370Record):
    opt = 0
