"""The machine code as text, beside its source."""

import re
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

from .code import Datum, Instruction, Label, Storage
from .link import ORIGIN, Image, compile_package

_BRANCHES = {15: "B", 8: "BE", 4: "BL", 2: "BH", 6: "BNE", 12: "BNH", 10: "BNL"}


def assembly_listing(package: ModuleType, opt: int = 2) -> str:
    """A program of legacy/: address, object code, instruction, and what the operand is."""
    image = compile_package(package, opt)
    lines = [
        f"* {package.__name__.rpartition('.')[2].upper()} for System/370, at OPT={opt}.",
        "* Register 13 addresses a routine's save area, variables and code.",
        "* The loader fills in the address of each array.",
        "",
        "* COMMON",
        *(_row(ORIGIN + at, b"", "", "DS", "F", name) for name, at in image.scalars.items()),
    ]
    for name in image.items:
        lines += "", *_routine(image, name)
    return "\n".join(lines) + "\n"


def _routine(image: Image, name: str) -> Iterator[str]:
    items = image.items[name]
    used = {item.value for _, item in items if isinstance(item, Datum)} | {
        item.second.displacement
        for _, item in items
        if isinstance(item, Instruction) and isinstance(item.second, Storage)
    }
    pool = {
        at - image.addresses[Label(name, "frame")]: item.value
        for at, item in items
        if isinstance(item, Datum) and isinstance(item.value, Label) and not item.remark
    }
    place, label, previous = None, "", None
    for at, item in items:
        if isinstance(item, Label):
            if item in used or item.point == "entry":
                label = _name(image, item)
            continue
        if isinstance(item, Instruction):
            if item.place != place:
                place = item.place
                yield f"* {Path(place.file).name}:{place.line}  {place.text}"
            mnemonic, operands = _instruction(image, item)
            remark = item.second.remark if isinstance(item.second, Storage) else ""
            match item.second:
                case Storage(int(offset), 13) if offset in pool:
                    remark = f"=A({_name(image, pool[offset])})"
            yield _row(at, image.storage[at : at + item.size], label, mnemonic, operands, remark)
        elif item.remark != "save area":
            yield _row(at, image.storage[at : at + 4], label, "DC", *_datum(image, item))
        elif item != previous:
            yield _row(at, b"", label, "DS", "17F", item.remark)
        label, previous = "", item


def _name(image: Image, label: Label) -> str:
    return label.routine if label.point == "entry" else f"L{image.addresses[label]:04X}"


def _datum(image: Image, datum: Datum) -> tuple[str, str]:
    match datum.value:
        case str(letters):
            return f"CL4'{letters}'", ""
        case int(number):
            return f"F'{number}'", re.sub("^=.*", "", datum.remark)
        case Label() as label if datum.offset:
            return f"A({_name(image, label)}+{datum.offset})", datum.remark
        case Label() as label:
            return f"A({_name(image, label)})", ""
    return datum.remark[1:], ""


def _instruction(image: Image, instruction: Instruction) -> tuple[str, str]:
    mnemonic, first, second = instruction.mnemonic, instruction.first, instruction.second
    if isinstance(second, int):
        operand = str(second)
    elif isinstance(second.displacement, Label):
        operand = _name(image, second.displacement)
    elif not second.base:
        operand = str(second.displacement)
    elif instruction.third is None and mnemonic != "MVI":
        operand = f"{second.displacement}({second.index_register or ''},{second.base})"
    else:
        operand = f"{second.displacement}({second.base})"
    if mnemonic in ("BC", "BCR"):
        return _BRANCHES[first] + mnemonic[2:], operand
    if mnemonic == "MVI":
        return mnemonic, f"{operand},X'{first:02X}'"
    registers = (first,) if instruction.third is None else (first, instruction.third)
    return mnemonic, ",".join([*map(str, registers), operand])


def _row(at: int, code: bytes | bytearray, label: str, name: str, operands: str, note: str) -> str:
    return f"{at:06X} {code.hex().upper():8} {label:19} {name:5} {operands:16} {note}".rstrip()
