"""A whole routine: its body inside OS/360 linkage, instruction for instruction as H has it.

The entry reaches the prologue, and RETURN the epilogue, through addresses, as in a FORTRAN
routine that may have several ENTRY points.
"""

from itertools import pairwise, takewhile

from .code import ALWAYS, ARRAY_BIAS, FRAME_BASE, Datum, Item, Label, Storage
from .generate import Generator
from .graph import RESULT, Graph
from .lower import assigned_parameters, word_of
from .tree import Array, Routine

_ADDRESSES = range(4, 12)  # the registers that take the addresses of scalar arguments


def routine_code(routine: Routine, graph: Graph, out: Generator) -> list[Item]:
    name, emit = routine.name, out.emit
    frame, prologue = Label(name, "frame"), Label(name, "prologue")
    letters = name.upper()[:8].ljust(8)

    out.code.append(Label(name))
    emit("BC", ALWAYS, Storage(12, 15))
    out.code += Datum(letters[:4]), Datum(letters[4:])
    emit("STM", 14, Storage(12, FRAME_BASE, remark="save the caller's registers"), 12)
    emit("LR", 4, FRAME_BASE)
    emit("LM", 12, Storage(32, 15), FRAME_BASE)
    emit("ST", 4, Storage(4, FRAME_BASE, remark="chain the save areas"))
    emit("ST", FRAME_BASE, Storage(8, 4))
    emit("BCR", ALWAYS, 12)
    out.code += Datum(prologue), Datum(frame)
    entry, out.code = out.code, []

    for block, following in pairwise(graph[1:]):
        out.block(block, following)

    out.place = routine.place
    out.code.append(Label(name, graph[-1]))
    out.go_back()

    out.code.append(Label(name, "epilogue"))
    emit("L", 8, Storage(4, FRAME_BASE))
    emit("L", 14, Storage(12, 8))
    emit("L", 1, Storage(24, 8))
    for parameter in assigned_parameters(routine):
        emit("L", 3, Storage(4 * routine.parameters.index(parameter), 1))
        emit("L", 4, out.frame[word_of(parameter)])
        emit("ST", 4, Storage(0, 3, remark="hand the argument back"))
    if routine.returns_value:
        emit("L", 0, out.frame[RESULT])
    emit("LR", FRAME_BASE, 8)
    emit("LM", 2, Storage(28, FRAME_BASE, remark="restore the caller's registers"), 12)
    emit("MVI", 0xFF, Storage(12, FRAME_BASE, remark="mark the call as over"))
    emit("BCR", ALWAYS, 14)

    out.code.append(prologue)
    _take_arguments(routine, out)
    out.branch(ALWAYS, graph[0].successors[0])
    return [*entry, frame, *out.frame.data, *out.code]


def _take_arguments(routine: Routine, out: Generator) -> None:
    """A scalar is copied, and one LM fetches the addresses of neighbours. An array gets a base."""
    emit, parameters = out.emit, routine.parameters
    fetched: list[int] = []
    for k, parameter in enumerate(parameters):
        word = word_of(parameter)
        if isinstance(parameter, Array):
            emit("L", 2, Storage(4 * k, 1))
            emit("LA", 3, Storage(0, 2))
            emit("LA", 5, Storage(ARRAY_BIAS))
            emit("SR", 2, 5)
            emit("ST", 2, out.frame[word])
            for entry in out.frame.add(Datum(0, f"({word.name}[0])")), *out.passed_on[word]:
                emit("ST", 3, entry)
            continue
        if not fetched:
            scalars = takewhile(lambda other: not isinstance(other, Array), parameters[k:])
            fetched = [register for register, _ in zip(_ADDRESSES, scalars, strict=False)]
            if len(fetched) == 1:
                emit("L", fetched[0], Storage(4 * k, 1))
            else:
                emit("LM", fetched[0], Storage(4 * k, 1), fetched[-1])
        emit("L", 2, Storage(0, fetched.pop(0)))
        emit("ST", 2, out.frame[word])
