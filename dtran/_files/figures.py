"""Numbers as spreadsheets and people spell them."""

import re
from collections.abc import Callable, Iterable

from .._base.errors import InputError
from .words import quoted

MARKS = (".", ",")

Place = Callable[[str], str]  # names the first cell with this text, as "line 3: the supply of A"

_CURRENCY = re.compile(r"(?:US|R)?[$¢£¥\u20a0-\u20c0]|EUR|USD|GBP|CHF|JPY|zł|Kč|kr\.?")
_PLAIN_FORMS = str.maketrans(
    {0xFF01 + k: 0x21 + k for k in range(94)}  # full-width
    | dict.fromkeys(map(ord, "\u2212\u2013"), ord("-"))
    | dict.fromkeys(map(ord, "\u2019\u02bc"), ord("'"))
    | {0xFFE5: ord("¥")}
)


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?P<gap>[{other} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if other == "," else ""
    return re.compile(
        rf"[+-]?(?:(?:\d+|{thousands}{lakhs})(?:[{mark}]\d+)?|[{mark}]\d+|\d+[{mark}])"
        r"(?:[eE][+-]?\d+)?",
        re.ASCII,
    )


_GRAMMAR = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


def is_number(cell: str) -> bool:
    return any(_reading(cell, mark) for mark in MARKS)


def _reading(cell: str, mark: str) -> str | None:
    """The number as Python spells it, if the cell is one under this decimal mark."""
    if not _GRAMMAR[mark].fullmatch(cell):
        cell = _undressed(cell)
        if not _GRAMMAR[mark].fullmatch(cell):
            return None
    return cell.translate(_TO_PYTHON[mark])


def _undressed(cell: str) -> str:
    """Without its currency, the marks of a cell kept as text, or an accountant's minus."""
    cell = cell.translate(_PLAIN_FORMS).removeprefix("'")
    if cell.startswith('="') and cell.endswith('"'):
        cell = cell[2:-1]
    cell = _CURRENCY.sub(" ", cell, count=1).strip()
    if cell.startswith("(") and cell.endswith(")"):
        return "-" + cell[1:-1].strip()
    if cell.endswith("-") and cell[-2:-1].isdigit():
        return "-" + cell[:-1]
    return "-" + cell[1:].lstrip() if cell.startswith("-") else cell


def spellings(
    cells: Iterable[str], decimal: str | None, delimiter: str, place: Place, notes: list[str]
) -> dict[str, str]:
    """Each cell as Python spells its number. One decimal mark must serve for all of them."""
    distinct = list(dict.fromkeys(cells))
    readings, failures = {}, []
    for mark in [decimal] if decimal else MARKS:
        reading = {}
        for cell in distinct:
            if (number := _reading(cell, mark)) is None:
                failures.append(cell)
                break
            reading[cell] = number
        else:
            readings[mark] = reading
    if not readings:
        raise InputError(_complaint(distinct, failures, place))
    _check_currency(distinct, place)

    first, *others = readings.values()
    doubtful = [cell for other in others for cell in distinct if first[cell] != other[cell]]
    if doubtful and delimiter != ",":
        cell = doubtful[0]
        raise InputError(
            f"{place(cell)} is {quoted(cell)}, which may be {first[cell]} or {others[0][cell]}: "
            "give the decimal mark (--decimal . or --decimal ,)"
        )
    # Those who separate cells by commas write a decimal point, with few exceptions.
    for cell in [cell for cell in doubtful if "," in cell][:1]:
        notes.append(
            f"{place(cell)} is {quoted(cell)}, and was read as {first[cell]}; "
            "to confirm or change that, give the decimal mark (--decimal)"
        )
    return first


def _complaint(cells: list[str], failures: list[str], place: Place) -> str:
    for cell in cells:
        if not is_number(cell):
            return f"{place(cell)} is {quoted(cell)}, not a number"
    found = ", but ".join(
        f"{place(cell)} is {quoted(cell)}" for cell in sorted(failures, key=cells.index)
    )
    if len(failures) == 1:
        return f"{found}, which does not fit the decimal mark given"
    return f"{found}: use one decimal mark throughout"


def _check_currency(cells: list[str], place: Place) -> None:
    signs = list(dict.fromkeys(_CURRENCY.findall("\n".join(cells))))
    if len(signs) > 1:
        one, other = (next(c for c in cells if sign in _CURRENCY.findall(c)) for sign in signs[:2])
        raise InputError(
            f"{place(one)} is in {signs[0]}, but {place(other)} is in {signs[1]}: use one currency"
        )
