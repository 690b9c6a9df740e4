"""OPT=2: FORTRAN H's global assignment. A loop holds its busiest words in registers.

Inner loops choose first, from the registers that their spans leave. An outer loop goes on holding
what an inner one only reads. Beyond that it has just the registers that no inner loop uses, so its
own variables mostly stay in storage. A loop loads its words on entry, and stores them on exit.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from .code import COMMON
from .graph import (
    PAIRED,
    RESULT,
    ZERO,
    Block,
    Graph,
    Kind,
    Operation,
    Step,
    Word,
    changes,
    liveness,
    words,
)
from .loops import Loop, cycles, steps_of
from .spans import Run, keep_in_registers, registers_needed, straight_runs

# 0, 1, 14 and 15 are for scratch and linkage. H keeps 12 and 13 to address the routine.
REGISTERS = range(2, 12)
_FIXED = (Kind.CONSTANT, Kind.BASE, Kind.POINTER)  # these need never be stored
_WORTH_RELOADING = 5  # the least activity for which a fixed word is loaded after each inner loop


@dataclass
class _Plan:
    """One loop's use of the registers."""

    runs: list[Run]
    for_spans: set[int]
    held: dict[Word, int] = field(default_factory=dict)
    borrowed: set[Word] = field(default_factory=set)  # held in registers that inner loops use
    used: set[int] = field(default_factory=set)  # by this loop, and by those in it
    ever_held: set[Word] = field(default_factory=set)  # likewise


def assign_registers(graph: Graph, body: Loop, arrays: Sequence[Word]) -> Graph:
    """Returns the graph with the loads and stores. `arrays` are in their declared order."""
    allocation = _Allocation(graph, [COMMON, *arrays])
    for loop in body.inside_out():
        allocation.choose(loop)
    return allocation.carried_out(body)


class _Allocation:
    def __init__(self, graph: Graph, bases: list[Word]) -> None:
        self._graph = list(graph)
        self._bases = bases
        self._live = liveness(graph)
        self._plans: dict[Loop, _Plan] = {}
        self._habits: dict[Word, int] = {}  # the register that a word last had
        self._stores: dict[tuple[Block, Block], list[Step]] = {}
        self._reloads: dict[Block, list[Step]] = {}

    def choose(self, loop: Loop) -> None:
        runs = straight_runs(self._graph, loop.own)
        plan = _Plan(runs, {r for run in runs for r in registers_needed(run, REGISTERS)})
        inner = [self._plans[other] for other in loop.inner]
        below = {register for other in inner for register in other.used}
        plan.ever_held = {word for other in inner for word in other.ever_held}
        barred = _barred(loop)
        for word, register in (item for other in inner for item in other.held.items()):
            is_possible = word not in barred and word not in plan.held
            is_safe = all(_leaves_alone(other, word, register) for other in inner)
            if is_possible and is_safe and register not in plan.for_spans:
                plan.held[word] = register

        barred |= plan.held.keys() | {word for word in plan.ever_held if word.kind not in _FIXED}
        activity = self._activity(loop)
        ranked = [word for word in self._ranked(loop, activity) if word not in barred]
        free = [r for r in REGISTERS if r not in below | plan.for_spans]
        plan.held |= self._placed(ranked[: len(free)], free, _closing(loop))
        lent = sorted(below - plan.for_spans - {*plan.held.values()})
        busy = [
            w for w in ranked[len(free) :] if w.kind in _FIXED and activity[w] >= _WORTH_RELOADING
        ]
        plan.held |= dict(zip(busy, lent, strict=False))
        plan.borrowed = set(busy[: len(lent)])

        plan.used = below | plan.for_spans | {*plan.held.values()}
        plan.ever_held |= plan.held.keys()
        self._habits |= plan.held
        self._plans[loop] = plan

    def _activity(self, loop: Loop) -> Counter[Word]:
        """In the loop's own blocks: 1 for a use, and 2 for an assignment or a use as a base."""
        activity: Counter[Word] = Counter()
        for step in steps_of(loop.own):
            uses = [] if step.operator == "call" else list(words(step.value))
            if step.operator and uses[-1:] == [ZERO]:
                uses.pop()  # no subscript, or a test of the sign
            named = [*uses, *filter(None, [step.target])]
            bases = [word for word in uses if word.kind in (Kind.BASE, Kind.POINTER)]
            activity.update([*named, *bases, *filter(None, [step.target])])
            activity.update([COMMON, COMMON] * sum(word.kind == Kind.COMMON for word in named))
        activity.update(2 * _read_twice(steps_of(loop.own)))
        lasting = {word for block in loop.own for word in self._live[block][0]}
        return Counter(
            {w: n for w, n in activity.items() if w.kind != Kind.TEMPORARY or w in lasting}
        )

    def _ranked(self, loop: Loop, activity: Counter[Word]) -> list[Word]:
        """Ties go to what closes a DO, then to constants, to variables, and last to bases."""
        closing = _closing(loop)

        def rank(word: Word) -> tuple[int, ...]:
            base = self._bases.index(word) if word in self._bases else -1
            return -activity[word], word not in closing, word.kind != Kind.CONSTANT, base

        return sorted(activity, key=rank)

    def _placed(self, chosen: list[Word], free: list[int], closing: list[Word]) -> dict[Word, int]:
        """BXLE takes a DO's increment and limit from an even register and the next."""
        placed = {}
        pairs = [(r, r + 1) for r in free if r % 2 == 0 and r + 1 in free]
        if pairs and len({*closing} & {*chosen}) == 3:
            placed = dict(zip(closing[1:], pairs[0], strict=True))
        for word in chosen:
            if word not in placed:
                left = [r for r in free if r not in placed.values()]
                placed[word] = self._habits[word] if self._habits.get(word) in left else left[0]
        return placed

    def carried_out(self, body: Loop) -> Graph:
        graph, returns_to_start = self._graph, body.head in cycles(self._graph)
        entries = dict(self._enter(body, {}))
        for loop in self._plans:
            self._leave(loop)
        if returns_to_start:
            # With no block before it, H loads the fixed words in the first, on every trip.
            loads = entries[body].steps
            body.head.steps[:0] = [step for step in loads if next(words(step.value)).kind in _FIXED]
            entries[body].steps = [step for step in loads if step not in body.head.steps]
        for block, steps in self._reloads.items():
            block.steps[:0] = dict.fromkeys(steps)
        for loop, entry in entries.items():
            loop.before.successors = [entry]
            graph.insert(graph.index(loop.head), entry)
        for (a, b), steps in self._stores.items():
            between = Block(steps[0].place, steps, [b], dict(a.registers))
            graph.insert(graph.index(a) + 1, between)
            a.successors = [between if block is b else block for block in a.successors]

        live = liveness(graph)
        for plan in self._plans.values():
            for run in plan.runs:
                keep_in_registers(run, sorted(plan.for_spans), live)
        return graph

    def _enter(self, loop: Loop, around: dict[Word, int]) -> list[tuple[Loop, Block]]:
        """Give the blocks their registers. Returns a block that begins each loop."""
        plan, place = self._plans[loop], loop.head.place
        registers = {w: r for w, r in around.items() if r not in plan.used} | plan.held
        for block in loop.own:
            block.registers = dict(registers)
        copies = _take_copies(loop, self._changed(loop).keys() - self._needed_after(loop))
        needed = self._live[loop.head][0] - {step.target for step in copies}
        needed |= {word for step in copies for word in words(step.value)}
        loads = [
            Step(place, None, Operation("to_register", (word,), register))
            for word, register in sorted(plan.held.items(), key=lambda item: item[0] != COMMON)
            if around.get(word) != register and (word in needed or word.kind in _FIXED)
        ]
        entries = [(loop, Block(place, loads + copies, [loop.head], registers))]
        return entries + [entry for inner in loop.inner for entry in self._enter(inner, registers)]

    def _leave(self, loop: Loop) -> None:
        plan, needed = self._plans[loop], self._needed_after(loop)
        stored = {word: held for word, held in self._changed(loop).items() if word in needed}
        for a, b in loop.exits():
            place = a.steps[-1].place if a.steps else a.place
            for word, register in stored.items():
                store = Step(place, None, Operation("to_storage", (word,), register))
                self._stores.setdefault((a, b), []).append(store)
            for word, register in b.registers.items():
                if b.successors and register in plan.used and plan.held.get(word) != register:
                    load = Step(b.place, None, Operation("to_register", (word,), register))
                    self._reloads.setdefault(b, []).append(load)

    def _changed(self, loop: Loop) -> dict[Word, int]:
        targets = {step.target for step in steps_of(loop.blocks)}
        return {word: r for word, r in self._plans[loop].held.items() if word in targets}

    def _needed_after(self, loop: Loop) -> set[Word]:
        return {word for _, after in loop.exits() for word in self._live[after][0]}


def _barred(loop: Loop) -> set[Word]:
    """The words that this loop cannot hold."""
    steps = steps_of(loop.blocks)
    calls = [step for step in steps if step.operator == "call"]
    barred = {RESULT} | {w for call in calls for w in words(call.value) if w.kind not in _FIXED}
    barred |= {s.target for s in steps if s.target and s.operator in ("call", *PAIRED)}
    barred |= {s.target for inner in loop.inner for s in steps_of(inner.blocks) if s.target}
    if calls or loop.is_body:
        named = {word for step in steps for word in (step.target, *words(step.value)) if word}
        barred |= {word for word in named if word.kind == Kind.COMMON}
    return barred


def _read_twice(steps: list[Step]) -> list[Word]:
    """The base of B in `A(B(I)) = A(B(I)) + ...`. H reads B(I) once, but counts it twice."""
    made = {s.target: s.value for s in steps if s.target and s.target.kind == Kind.TEMPORARY}
    found = []
    for step in steps:
        if step.operator == "store":
            value, _, index = words(step.value)
            is_read = index in words(made.get(value, ZERO))
            match made.get(next(words(made.get(index, ZERO)))):
                case Operation("load", (Word() as base, _)) if is_read:
                    found.append(base)
    return found


def _leaves_alone(plan: _Plan, word: Word, register: int) -> bool:
    """Whether the word can stay in this register all through an inner loop."""
    if plan.held.get(word) == register:
        return word not in plan.borrowed
    return register not in plan.used and (word.kind in _FIXED or word not in plan.ever_held)


def _closing(loop: Loop) -> list[Word]:
    """The variable, the increment and the limit of a DO."""
    last = loop.blocks[-1].steps[-1:]
    return list(words(last[0].value)) if last and last[0].operator == "step" else []


def _take_copies(loop: Loop, variables: set[Word]) -> list[Step]:
    """Take out the copies that give these their first values, to go straight to registers."""
    taken: list[Step] = []
    staying: list[Step] = []
    for step in reversed(loop.before.steps):
        _, target, source = step
        is_free = (
            target in variables
            and isinstance(source, Word)
            and not any(
                changes(later, source)
                or target in (later.target, *words(later.value))
                or later.operator == "call"
                for later in staying
            )
        )
        (taken if is_free else staying).insert(0, step)
    loop.before.steps = staying
    return taken
