"""OPT=2: FORTRAN H's local assignment. A value keeps a register from its step to its last use.

It gets one if it is used in the block that makes it, and keeps it past tests, for as long as the
code runs straight on. These spans come first: a loop holds words in the registers they leave.
"""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field

from .graph import PAIRED, Block, Graph, Kind, Operation, Step, Word, new_word, predecessors, words

Run = list[Block]  # each block is reached only by falling out of the one before


@dataclass(eq=False)
class Span:
    """Steps are numbered through the run. Step k reads at point 2k, and writes at 2k + 1."""

    word: Word
    start: int
    uses: list[int] = field(default_factory=list)
    is_redefined: bool = False  # in its first block
    is_passed: bool = False  # to a call or a DO's closing, which take it from storage
    likes_odd: bool = False  # it goes on from a product or a division
    register: int = 0

    @property
    def end(self) -> int:
        return max(self.uses, default=self.start)


def straight_runs(graph: Graph, blocks: list[Block]) -> list[Run]:
    before, previous = predecessors(graph), dict(zip(graph[1:], graph, strict=False))
    runs: list[Run] = []
    for block in blocks:
        if runs and before[block] == [previous[block]] == runs[-1][-1:]:
            runs[-1].append(block)
        else:
            runs.append([block])
    return runs


def registers_needed(run: Run, registers: Sequence[int]) -> set[int]:
    return _allot(run, list(_spans(run, ())), registers)


def keep_in_registers(
    run: Run, registers: Sequence[int], live: dict[Block, list[set[Word]]]
) -> None:
    """Each span becomes a temporary with a register, and is copied to its word if need be."""
    spans = list(_spans(run, run[0].registers))
    _allot(run, spans, registers)
    blocks = [block for block in run for _ in block.steps]
    steps = [step for block in run for step in block.steps]
    copies = {}
    for span in (span for span in spans if span.register):
        held, home = new_word(Kind.TEMPORARY, span.word.name), blocks[span.start]
        steps[span.start] = steps[span.start]._replace(target=held)
        for k in span.uses:
            steps[k] = steps[k].reading({span.word: held})
        for k in span.start, *span.uses:
            blocks[k].registers[held] = span.register
        outlives = span.word in live[home][-1] and not span.is_redefined
        if outlives or span.is_passed or span.word.kind == Kind.COMMON:
            copies[span.start] = [Step(steps[span.start].place, span.word, held)]
    for block in run:
        block.steps = []
    for k, (block, step) in enumerate(zip(blocks, steps, strict=True)):
        block.steps += step, *copies.get(k, ())


def _spans(run: Run, held: Container[Word]) -> Iterator[Span]:
    steps = [(block, step, set(words(step.value))) for block in run for step in block.steps]
    read: set[tuple[Block, Word]] = set()
    ending: dict[tuple[Word | None, int], Span] = {}
    for start, (home, step, operands) in enumerate(steps):
        read |= {(home, word) for word in operands}
        word = step.target
        if not word or word in held or step.operator in ("call", "step"):
            continue
        span = Span(word, start)
        for k in range(start + 1, len(steps)):
            block, later, reads = steps[k]
            if later.operator == "call":
                span.is_passed |= word in reads
                if word.kind == Kind.COMMON:
                    break
            elif word in reads and later.operator != "step":
                span.uses.append(k)
            elif word in reads:
                span.is_passed = True
            if later.target == word:
                span.is_redefined = block is home
                break
        is_used_here = span.uses and steps[span.uses[0]][0] is home and (home, word) not in read
        # An expression that began in a register is finished there.
        earlier = None if step.operator in PAIRED else ending.get((_worked_on(step), start))
        if earlier:
            span.likes_odd = earlier.likes_odd or steps[earlier.start][1].operator in PAIRED
        if is_used_here or earlier:
            ending[word, span.end] = span
            yield span


def _worked_on(step: Step) -> Word | None:
    """The operand whose register the step may turn into its result."""
    match step.value:
        case Operation(operator, (Word() as left, *others)) if operator != "load":
            return None if any(left in words(other) for other in others) else left
    return None


def _allot(run: Run, spans: list[Span], registers: Sequence[int]) -> set[int]:
    """From the last span back, each takes the lowest register that it can. Returns those taken."""
    steps = [step for block in run for step in block.steps]
    busy = dict.fromkeys(registers, 0)  # sets of points, as bits
    works_in: dict[int, int] = {}  # where a step would like its first operand
    for span in sorted(spans, key=lambda span: (-span.end, -span.start)):
        operator, last = steps[span.start].operator, span.end
        is_consumed = span.uses and _worked_on(steps[last]) == span.word and operator != "%"
        writes = 1 << 2 * span.start + 1
        points = (1 << 2 * last + (1 if is_consumed else 2)) - writes
        odd = [register for register in registers if register % 2 and span.likes_odd]
        for register in *[works_in.get(last, 0)] * bool(is_consumed), *odd, *registers:
            wanted = {register: points}
            if operator in PAIRED:
                if register % 2 != PAIRED[operator]:
                    continue
                wanted[register ^ 1] = writes
            if all(r in busy and not busy[r] & needed for r, needed in wanted.items()):
                for r, needed in wanted.items():
                    busy[r] |= needed
                span.register = register
                works_in[span.start] = register & ~1 if operator == "//" else register
                break
    return {register for register, points in busy.items() if points}
