"""Matrix text: the two sizes, the supplies, the demands, and the costs row by row."""

import numpy as np

from .._base.errors import InputError
from .._base.limits import check_size
from .._problem.arrays import Array
from .._problem.transportation import Problem
from .words import Where, blocks, check_amounts, check_costs, parse


class _Numbers:
    """Every number of the text, in order, and the lines that they stand on."""

    def __init__(self, text: str) -> None:
        self._parts: list[Array] = []
        counts = []
        for first, lines in blocks(text):
            rows = [line.partition("#")[0].split() for line in lines]
            counts.append(np.array([len(row) for row in rows]))
            words = [word for row in rows for word in row]
            self._parts.append(parse(words, _by_line(counts[-1], first, "a value")))
        self.by_line = np.concatenate(counts)
        self.count = int(self.by_line.sum())

    def line(self, k: int) -> str:
        return _by_line(self.by_line, 1, "")(k).rstrip(": ")

    def take(self, start: int, stop: int, what: str) -> tuple[Array, Where]:
        """Whole numbers stay integers, whatever stands elsewhere in the file."""
        pieces: list[Array] = [np.zeros(0, np.int64)]
        offset = 0
        for part in self._parts:
            piece = part[max(start - offset, 0) : max(stop - offset, 0)]
            is_whole = (
                piece.dtype.kind == "f" and ((abs(piece) < 2**53) & (piece == piece.round())).all()
            )
            pieces.append(piece.astype(np.int64) if is_whole else piece)
            offset += part.size
        return np.concatenate(pieces), lambda k: f"{self.line(start + k)}: the {what}"


def _by_line(counts: Array, first: int, what: str) -> Where:
    return lambda k: f"line {first + np.searchsorted(counts.cumsum(), k, 'right')}: {what}"


def read_matrix(text: str) -> Problem:
    """Each side is named from 1. `inf` is no route, and `#` begins a comment."""
    numbers = _Numbers(text)
    sources, sinks = map(int, numbers.take(0, 2, "size")[0])
    try:
        check_size(sources + sinks, sources * sinks)
    except InputError as error:
        raise InputError(f"{numbers.line(0)}: {error}") from None
    _check_lines(numbers.by_line, sources, sinks)
    start = 2 + sources + sinks
    end = start + sources * sinks
    need = f"that {sources} supplies, {sinks} demands and their costs make"
    if numbers.count > end:
        raise InputError(f"{numbers.line(end)}: more numbers than the {end - 2} {need}")
    if numbers.count < end:
        raise InputError(
            f"{numbers.line(numbers.count - 1)}: the file ends after {numbers.count - 2} of the "
            f"{end - 2} numbers {need}: is it cut short?"
        )

    supply, where = numbers.take(2, 2 + sources, "supply")
    check_amounts(supply, where)
    demand, where = numbers.take(2 + sources, start, "demand")
    check_amounts(demand, where)
    cost, where = numbers.take(start, end, "cost")
    check_costs(cost, sources + sinks, where)
    return Problem(
        supply,
        demand,
        cost.reshape(sources, sinks),
        source_names=range(1, sources + 1),
        sink_names=range(1, sinks + 1),
    )


def _check_lines(by_line: Array, sources: int, sinks: int) -> None:
    """Lines may break anywhere, but where they show a matrix it must be the one announced."""
    lines = np.flatnonzero(by_line)
    counts = by_line[lines]
    if counts[0] != 2 or counts[1:3].sum() != sources + sinks:
        return
    is_turned = counts.size == 3 + sinks and (counts[3:] == sources).all() and sinks > 1
    if counts.size != 3 + sources and not is_turned:
        return
    wanted = np.full(counts.size, sinks)
    wanted[:2] = 2, sources
    for k in np.flatnonzero(counts != wanted)[:1]:
        raise InputError(
            f"line {lines[k] + 1} has {counts[k]} numbers, not {wanted[k]}: the sizes announce "
            f"{sources} supplies, {sinks} demands, and {sources} rows of {sinks} costs"
        )
