"""Runs the back end on each routine, and lays the results out in storage."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from types import ModuleType

from ..errors import SubsetError
from ..estimates import check_level
from .code import COMMON, OPCODES, REACH, Datum, Instruction, Item, Label, Storage
from .counters import ways_to
from .fold import fold
from .front import read_package
from .generate import Generator
from .graph import Kind, Word, reachable, skip_empty_blocks
from .linkage import routine_code
from .loops import find_loops
from .lower import Lowering, word_of
from .optimize import optimize
from .registers import assign_registers
from .tree import Array, Program, Routine

ORIGIN = 0x400  # below it are the machine's fixed locations, and the caller


@dataclass(eq=False)
class Image:
    """COMMON's scalars and the routines, from ORIGIN on. The loader adds the arrays."""

    program: Program
    opt: int
    scalars: dict[str, int]  # their offsets from ORIGIN
    storage: bytearray
    items: dict[str, list[tuple[int, Item]]] = field(default_factory=dict)  # by routine
    addresses: dict[Label | Instruction, int] = field(default_factory=dict)
    bases: list[tuple[int, str]] = field(default_factory=list)  # where an array's base is added
    subscripted: list[int] = field(default_factory=list)  # instructions that reach into an array
    # A counter is the sum, over these addresses, of how often each ran and did or did not branch.
    marks: dict[str, list[tuple[int, bool]]] = field(default_factory=lambda: defaultdict(list))
    # Each with its routine and its address.
    instructions: list[tuple[str, int, Instruction]] = field(default_factory=list)


def compile_program(program: Program, opt: int, speculates: bool = True) -> Image:
    """optimize.py says what it is to speculate."""
    check_level(opt)
    names = [field.name for field in program.common if not field.length]
    scalars = {name: 4 * k for k, name in enumerate(names)}
    image = Image(program, opt, scalars, bytearray(ORIGIN + 4 * len(names)))
    for routine in program.routines.values():
        _add_routine(image, routine, speculates)
    return image


@cache
def compile_package(package: ModuleType, opt: int) -> Image:
    return compile_program(read_package(package), opt)


def _add_routine(image: Image, routine: Routine, speculates: bool) -> None:
    lowering = Lowering(image.program, routine, speculates)
    ways = ways_to(lowering.counters, reachable(lowering.graph))
    graph = skip_empty_blocks(lowering.graph)
    if image.opt:
        body = find_loops(graph)
        optimize(graph, body, speculates)
        bases = [Word(Kind.BASE, field.name) for field in image.program.common if field.length]
        pointers = [word_of(array) for array in routine.parameters if isinstance(array, Array)]
        graph = assign_registers(graph, body, bases + pointers)
    else:
        fold(graph, optimizes=False)

    # Register 13 reaches 4 KB. In a longer routine each branch loads its target's address.
    image.storage += bytes(-len(image.storage) % 8)
    for loads_labels in (image.opt == 0, True):
        out = Generator(routine, image.scalars, image.opt, loads_labels)
        code = routine_code(routine, graph, out)
        items = _placed(code, len(image.storage))
        image.addresses |= {item: at for at, item in items if not isinstance(item, Datum)}
        frame = image.addresses[Label(routine.name, "frame")]
        if loads_labels or items[-1][0] - frame < REACH:
            break
    if 4 * len(out.frame.data) > REACH:
        raise SubsetError(
            f"{routine.place}: `{routine.name}` is too long, with over 4 KB of variables, "
            "constants and branch addresses: split it"
        )

    image.items[routine.name] = items
    for at, item in items:
        image.storage += bytes(at - len(image.storage))
        if isinstance(item, Instruction):
            image.instructions.append((routine.name, at, item))
            image.storage += encode(item, image.addresses, frame)
            if isinstance(item.second, Storage) and item.second.is_subscripted:
                image.subscripted.append(at)
        elif isinstance(item, Datum):
            image.storage += _fullword(image, item)
    for counter, found in ways.items():
        for block, holds in found:
            if block is graph[0]:
                image.marks[counter].append((image.addresses[Label(routine.name)], True))
            else:
                branch, if_holds = out.branches[block]
                image.marks[counter].append((image.addresses[branch], holds == if_holds))


def _placed(code: list[Item], at: int) -> list[tuple[int, Item]]:
    items = []
    for item, following in zip(code, [*code[1:], None], strict=True):
        if isinstance(item, Label) and isinstance(following, Datum):
            at += -at % 4
        items.append((at, item))
        at += item.size if isinstance(item, Instruction) else 4 * isinstance(item, Datum)
    return items


def encode(
    instruction: Instruction, addresses: dict[Label | Instruction, int], frame: int
) -> bytes:
    opcode, first, second = OPCODES[instruction.mnemonic], instruction.first, instruction.second
    if not isinstance(second, Storage):
        return bytes([opcode, first << 4 | second])
    offset = second.displacement
    if isinstance(offset, Label):
        offset = addresses[offset] - frame
    assert 0 <= offset < REACH
    if instruction.mnemonic != "MVI":
        first = first << 4 | (instruction.third or second.index_register)
    return bytes([opcode, first, second.base << 4 | offset >> 8, offset & 0xFF])


def _fullword(image: Image, datum: Datum) -> bytes:
    value = datum.value
    if isinstance(value, str):
        return value.encode("cp037", "replace")
    if isinstance(value, Word):
        if value != COMMON:
            image.bases.append((len(image.storage), value.name))
        value = ORIGIN if value == COMMON else 0
    elif isinstance(value, Label):
        value = image.addresses[value]
    return ((value + datum.offset) % 2**32).to_bytes(4, "big")
