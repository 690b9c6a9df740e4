"""A routine as blocks of simple steps."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import count
from typing import NamedTuple

from .tree import WORD, Place


class Kind(IntEnum):
    CONSTANT = 0
    LOCAL = 1
    TEMPORARY = 2  # is the target of one step alone
    COMMON = 3
    BASE = 4  # the address of an array in COMMON
    POINTER = 5  # the address of an array that is a parameter


class Word(NamedTuple):
    kind: Kind
    name: str
    number: int = 0  # tells apart the compiler's own words


_numbers = count(1)


def new_word(kind: Kind, purpose: str) -> Word:
    return Word(kind, f"({purpose.strip('()')})", next(_numbers))


def constant(value: int) -> Word:
    return Word(Kind.CONSTANT, str(value))


ZERO = constant(0)


class Operation(NamedTuple):
    """Beside arithmetic and the relations, the operators are:

    neg, abs, min, max, isign
    shift   to the left, by the detail
    truth   (left, right): 1 if the relation in the detail holds, or else 0
    and, or of two such values
    load    (base, scaled subscript); the detail is the number of elements to add
    store   (value, base, scaled subscript), with the same detail
    call    the arguments; the detail is the routine
    step    (variable, increment, limit): closes a DO loop, and holds if that goes on
    """

    operator: str
    operands: tuple["Operation | Word", ...]
    detail: int | str = 0


Expression = Operation | Word

RELATIONS = ("==", "!=", "<", "<=", ">", ">=")
# These work in an even register and the next. The result is left in the first, or the second.
PAIRED = {"%": 0, "//": 1, "*": 1}


class Step(NamedTuple):
    place: Place
    target: Word | None
    value: Expression

    @property
    def operator(self) -> str | None:
        return self.value.operator if isinstance(self.value, Operation) else None

    def reading(self, others: Mapping[Word, Word]) -> "Step":
        return self._replace(value=replaced(self.value, others))


@dataclass(eq=False)
class Block:
    """With two successors, the last step is a test, and the first is for when it holds."""

    place: Place
    steps: list[Step] = field(default_factory=list)
    successors: list["Block"] = field(default_factory=list)
    registers: dict[Word, int] = field(default_factory=dict)
    is_landing: bool = False  # control comes here even if all that it finds is a jump


# The blocks in the order of the code. The first is the entry, and the last is the exit.
Graph = list[Block]

RESULT = Word(Kind.LOCAL, "(result)")


def words(expression: Expression) -> Iterator[Word]:
    if isinstance(expression, Word):
        yield expression
    else:
        for operand in expression.operands:
            yield from words(operand)


def replaced(expression: Expression, others: Mapping[Word, Expression]) -> Expression:
    if isinstance(expression, Word):
        return others.get(expression, expression)
    operands = tuple(replaced(operand, others) for operand in expression.operands)
    return simplified(expression._replace(operands=operands))


def simplified(operation: Operation) -> Expression:
    """A multiple of a constant is a constant, if it fits."""
    match operation:
        case Operation("shift", (Word(Kind.CONSTANT, number),), int(bits)):
            product = int(number) << bits
        case Operation("*", (Word(Kind.CONSTANT, number), Word(Kind.CONSTANT, factor))):
            product = int(number) * int(factor)
        case _:
            return operation
    return constant(product) if product in WORD else operation


def changes(step: Step, word: Word) -> bool:
    """Whether a step may change a variable, or an element of the array at a base."""
    arrays = Kind.BASE, Kind.POINTER
    match step.value:
        case Operation("call") if word.kind in (Kind.COMMON, *arrays):
            return True
        case Operation("store", (_, Word() as base, _)) if word.kind in arrays:
            return word == base or Kind.POINTER in (word.kind, base.kind)
    return word == step.target


def predecessors(graph: Graph) -> dict[Block, list[Block]]:
    found: dict[Block, list[Block]] = {block: [] for block in graph}
    for block in graph:
        for successor in block.successors:
            found[successor].append(block)
    return found


def reachable(graph: Graph) -> Graph:
    found, waiting = {graph[0], graph[-1]}, [graph[0]]
    while waiting:
        new = set(waiting.pop().successors) - found
        found |= new
        waiting += new
    return [block for block in graph if block in found]


def skip_empty_blocks(graph: Graph) -> Graph:
    """A jump to a jump goes straight to where that leads."""
    for block in graph:
        for k, target in enumerate(block.successors):
            passed = set()
            while not (target.steps or target.is_landing or target in passed) and target.successors:
                passed.add(target)
                target = target.successors[0]
            block.successors[k] = target
    return reachable(graph)


def liveness(graph: Graph) -> dict[Block, list[set[Word]]]:
    """The words that may yet be read: before each step of a block, and after its last."""
    steps = [step for block in graph for step in block.steps]
    named = {word for step in steps for word in (step.target, *words(step.value)) if word}
    common = {word for word in named if word.kind == Kind.COMMON}
    reads = {
        step: {*words(step.value), *(common if step.operator == "call" else ())} for step in steps
    }
    live: dict[Block, list[set[Word]]] = {block: [set()] for block in graph}
    is_settled = False
    while not is_settled:
        is_settled = True
        for block in reversed(graph):
            later = [live[successor][0] for successor in block.successors] or [common | {RESULT}]
            points = [set().union(*later)]
            for step in reversed(block.steps):
                points.append(points[-1] - {step.target} | reads[step])
            is_settled &= points[-1] == live[block][0]
            live[block] = points[::-1]
    return live
