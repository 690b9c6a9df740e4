"""The period subset, as a tree. Every value is one 32-bit integer."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import NamedTuple

WORD = range(-(2**31), 2**31)


class Place(NamedTuple):
    file: str
    line: int
    text: str  # that line, stripped

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}"


class Node:
    pass


@dataclass(frozen=True)
class Constant(Node):
    value: int
    name: str | None = None  # of a named constant


@dataclass(frozen=True)
class Scalar(Node):
    name: str
    common: bool = False  # or else a local variable or a parameter


@dataclass(frozen=True)
class Array(Node):
    name: str
    common: bool = False  # or else a parameter


@dataclass(frozen=True)
class Element(Node):
    array: Array
    index: "Value"


@dataclass(frozen=True)
class Unary(Node):
    operator: str  # - abs
    operand: "Value"


@dataclass(frozen=True)
class Binary(Node):
    operator: str  # + - * // % min max isign
    left: "Value"
    right: "Value"


@dataclass(frozen=True)
class Call(Node):
    routine: str
    arguments: tuple["Value | Array", ...]  # without the record


Value = Constant | Scalar | Element | Unary | Binary | Call


@dataclass(frozen=True)
class Compare(Node):
    operator: str  # == != < <= > >=
    left: Value
    right: Value


@dataclass(frozen=True)
class Logical(Node):
    operator: str  # and, or. The right side is not evaluated if the left decides.
    left: "Test"
    right: "Test"


@dataclass(frozen=True)
class Not(Node):
    operand: "Test"


Test = Compare | Logical | Not


@dataclass(frozen=True)
class Statement(Node):
    place: Place
    comments: tuple[str, ...]  # those above it, then the one beside it, without the #


Block = tuple[Statement, ...]


@dataclass(frozen=True)
class Assign(Statement):
    """`x += y` arrives as `x = x + y`."""

    target: Scalar | Element
    value: Value


@dataclass(frozen=True)
class Count(Statement):
    """`c.count.name += 1`, which is no part of the 1985 program."""

    counter: str


@dataclass(frozen=True)
class Perform(Statement):
    call: Call


@dataclass(frozen=True)
class If(Statement):
    test: Test
    then: Block
    otherwise: Block


@dataclass(frozen=True)
class While(Statement):
    test: Test | None  # None in `while True`
    body: Block


@dataclass(frozen=True)
class For(Statement):
    """As `range` has it: the bounds are evaluated once, and `stop` is left out.

    The body does not assign to the variable, and nothing reads it after the loop.
    """

    variable: Scalar
    start: Value
    stop: Value
    step: int
    body: Block


@dataclass(frozen=True)
class Break(Statement):
    pass


@dataclass(frozen=True)
class Continue(Statement):
    pass


@dataclass(frozen=True)
class Return(Statement):
    value: Value | None


@dataclass(frozen=True)
class Routine:
    """Scalars are passed by value. No local variable is read before it is assigned."""

    name: str
    place: Place
    doc: str
    parameters: tuple[Scalar | Array, ...]  # without the record
    variables: tuple[Scalar, ...]  # the other local ones
    returns_value: bool
    body: Block


class Field(NamedTuple):
    name: str
    length: str | None  # "vertex", "edge" or "pair" for an array
    comments: tuple[str, ...]


@dataclass(frozen=True)
class Program:
    routines: dict[str, Routine]  # each after those that it calls
    common: tuple[Field, ...]  # without the counters


def walk(*nodes: object) -> Iterator[Node]:
    """These nodes or blocks and all that they hold, in the order of the source."""
    for node in nodes:
        if isinstance(node, Node):
            yield node
            yield from walk(*(getattr(node, field.name) for field in fields(node)))  # type: ignore[arg-type]
        elif isinstance(node, tuple):
            yield from walk(*node)
