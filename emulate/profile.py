"""Where the instructions of a run went, and where it missed the cache."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from numpy.typing import NDArray

from .cache import Cache
from .compiler.tree import Place
from .machines import DEFAULT_MACHINE, find_machine
from .system370 import System370

SCALARS = "(scalars)"

_Key = TypeVar("_Key")


class Line(NamedTuple):
    """A line of source. A routine's entry and return are charged to its `def`."""

    file: str
    number: int
    routine: str
    text: str
    instructions: int

    @property
    def place(self) -> str:
        return f"{Path(self.file).name}:{self.number}"


@dataclass(frozen=True)
class Misses:
    """Reads that missed the cache: in all, and by routine, line and array, with the most first.

    A line is as in the profile. "(scalars)" stands for variables, constants and save areas.
    """

    cache: Cache
    total: int
    routines: dict[str, int]
    lines: dict[Line, int]
    arrays: dict[str, int]


@dataclass(frozen=True, repr=False)
class Profile:
    """Executed instructions: in all, and by routine, line and opcode, with the most first.

    A routine's share leaves out those that it calls. `storage` is in bytes, code included.
    `misses` is None for a run without a cache.
    """

    opt: int
    instructions: int
    storage: int
    routines: dict[str, int]
    lines: tuple[Line, ...]
    opcodes: dict[str, int]
    misses: Misses | None = None

    def seconds(self, machine: str | float = DEFAULT_MACHINE) -> float:
        """On a machine of the period, by name or MIPS rating."""
        return self.instructions / (find_machine(machine).mips * 1e6)

    def report(self, machine: str | float = DEFAULT_MACHINE, lines: int | None = 15) -> str:
        """The profile as text, with this many of the busiest lines, or all for None."""
        rating = find_machine(machine)

        def figures(instructions: int) -> tuple[str, ...]:
            share, milliseconds = instructions / self.instructions, instructions / rating.mips / 1e3
            return f"{instructions:,}", f"{share:.1%}", f"{milliseconds:,.3f}"

        name = "" if rating.name.endswith("MIPS") else f" ({rating.name})"
        heads = "Instructions", "Share", "ms"
        by_line = (
            (line.place, *figures(line.instructions), line.text) for line in self.lines[:lines]
        )
        sections = (
            f"{self.instructions:,} instructions at OPT={self.opt}, "
            f"in {self.storage / 1024:,.1f} KB of storage\n"
            f"{self.seconds(machine) * 1e3:,.3f} ms at {rating.mips:g} MIPS{name}",
            _table(("Routine", *heads), ((k, *figures(n)) for k, n in self.routines.items())),
            _table(("Line", *heads, "Source"), by_line),
            _table(("Opcode", *heads), ((k, *figures(n)) for k, n in self.opcodes.items())),
        )
        return "\n\n".join((*sections, *self._report_of_misses(lines)))

    def _report_of_misses(self, lines: int | None) -> tuple[str, ...]:
        if not (misses := self.misses):
            return ()

        def figures(count: int) -> tuple[str, ...]:
            return f"{count:,}", f"{count / max(misses.total, 1):.1%}"

        heads = "Misses", "Share"
        by_line = (
            (line.place, *figures(n), line.text) for line, n in [*misses.lines.items()][:lines]
        )
        return (
            f"{misses.total:,} reads missed a cache of {misses.cache}: "
            f"{1000 * misses.total / self.instructions:,.1f} in 1,000 instructions\n"
            "The times above leave them out.",
            _table(("Routine", *heads), ((k, *figures(n)) for k, n in misses.routines.items())),
            _table(("Line", *heads, "Source"), by_line),
            _table(("Array", *heads), ((k, *figures(n)) for k, n in misses.arrays.items())),
        )

    def __repr__(self) -> str:
        return f"<Profile: {self.instructions:,} instructions at OPT={self.opt}>"


def profile_of(machine: System370) -> Profile:
    routines, places, opcodes = _sums(machine, machine.tally[0])
    lines = {
        (at, name): Line(at.file, at.line, name, at.text, n) for (at, name), n in places.items()
    }
    misses = None
    if machine.cache:
        by_routine, by_place, _ = _sums(machine, machine.tally[2])
        total, by_array = sum(by_routine.values()), Counter(machine.array_misses)
        by_array[SCALARS] = total - by_array.total()
        by_line = {lines[place]: n for place, n in by_place.items()}
        misses = Misses(machine.cache, total, by_routine, by_line, _most_first(by_array))
    return Profile(
        opt=machine.image.opt,
        instructions=machine.instructions,
        storage=machine.storage.size,
        routines=routines,
        lines=tuple(lines.values()),
        opcodes=opcodes,
        misses=misses,
    )


def _sums(
    machine: System370, by_halfword: NDArray[Any]
) -> tuple[dict[str, int], dict[tuple[Place, str], int], dict[str, int]]:
    """By routine, by line and by opcode."""
    routines: Counter[str] = Counter()
    places: Counter[tuple[Place, str]] = Counter()
    opcodes: Counter[str] = Counter()
    for routine, address, instruction in machine.image.instructions:
        if times := int(by_halfword[address // 2]):
            routines[routine] += times
            places[instruction.place, routine] += times
            opcodes[instruction.mnemonic] += times
    return _most_first(routines), _most_first(places), _most_first(opcodes)


def _most_first(counts: Counter[_Key]) -> dict[_Key, int]:
    return {key: count for key, count in counts.most_common() if count}


def _table(heads: Sequence[str], body: Iterable[Sequence[str]]) -> str:
    """A name, some figures, and perhaps a line of source."""
    rows = [heads, *body]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = ["<", *("<" if head == "Source" else ">" for head in heads[1:])]
    formats = [f"{side}{width}" for side, width in zip(sides, widths, strict=True)]
    return "\n".join("  ".join(map(format, row, formats)).rstrip() for row in rows)


Misses.__module__ = Profile.__module__ = __package__  # as users import them
