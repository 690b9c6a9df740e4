"""Lines, words and plain numbers, in bulk, for the formats that programs write."""

import contextlib
import math
import re
from collections.abc import Callable, Iterator

import numpy as np

from .._base.errors import InputError
from .._base.limits import MAX_TOTAL
from .._problem.arrays import Array

Where = Callable[[int], str]  # names the k-th value for a message, as "line 7: the cost"

_NUMBER = re.compile(r"[+-]?(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?|inf)", re.I)

_BLOCK = 1 << 18  # characters whose words are held at once
_QUOTED = 40  # characters of the file in a message


def blocks(text: str) -> Iterator[tuple[int, list[str]]]:
    """Runs of lines, each with the number of its first."""
    start, number = 0, 1
    while start < len(text):
        end = text.find("\n", start + _BLOCK)
        end = len(text) if end < 0 else end
        lines = text[start:end].split("\n")
        yield number, lines
        start, number = end + 1, number + len(lines)


def quoted(text: str) -> str:
    return repr(text if len(text) <= _QUOTED else text[:_QUOTED] + "...")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def parse(words: list[str], where: Where) -> Array:
    """int64 if all are whole numbers, and otherwise float64. `inf` is the caller's to judge."""
    joined = "".join(words)
    if joined.isascii() and "_" not in joined:  # Python takes other digits, and 1_000
        with contextlib.suppress(ValueError, OverflowError):
            return np.array(words, dtype=np.int64)
        try:
            values = np.array(words, dtype=np.float64)
        except ValueError:
            pass
        else:
            has_decimals = "." in joined
            for k in np.flatnonzero(~(np.abs(values) < 2**53) | (values == 0)).tolist():
                _check(words[k], where, k, has_decimals)
            return values
    k = next(k for k, word in enumerate(words) if not _NUMBER.fullmatch(word))
    raise InputError(f"{where(k)} is {quoted(words[k])}, not a number")


def _check(word: str, where: Where, k: int, has_decimals: bool) -> None:
    """Refuse a word that a float does not do justice to."""
    value, digits = float(word), word.lstrip("+-").lower()
    if math.isnan(value):
        fault = "not a number"
    elif digits.startswith("inf"):
        return
    elif digits.isdigit() and abs(value) >= 2**63:
        fault = "which would overflow 64-bit integers"
    elif digits.isdigit() and not has_decimals and int(digits.lstrip("0") or 0) != abs(value):
        fault = "which cannot stay exact beside inf or floats"
    elif math.isinf(value) or (value == 0 and digits.partition("e")[0].strip("0.")):
        fault = "which is out of the range of 64-bit floats"
    else:
        return
    raise InputError(f"{where(k)} is {quoted(word)}, {fault}")


def refuse(wrong: Array, values: Array, where: Where, reason: str) -> None:
    if wrong.any():
        k = int(wrong.argmax())
        raise InputError(f"{where(k)} is {values[k]}, {reason}")


def check_amounts(amounts: Array, where: Where) -> None:
    """The supplies, or the demands."""
    refuse(amounts < 0, amounts, where, "which is negative")
    refuse(amounts == math.inf, amounts, where, "not a finite number")
    if amounts.dtype.kind == "i":
        # The running total passes the limit before it can wrap round.
        total = np.minimum(amounts, MAX_TOTAL + 1).cumsum()
        refuse(total > MAX_TOTAL, amounts, where, "so the total would overflow the limit of 2**61")
