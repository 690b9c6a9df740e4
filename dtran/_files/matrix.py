"""Matrix text: the sizes, and then plain numbers, in the order that the lines show."""

import math
import re
from typing import NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.limits import check_size
from .._problem.arrays import Array
from .._problem.transportation import Problem
from .ledger import Reading, Request, are_equal, counted, profit_notes, totalled
from .splitting import split
from .table import read_table
from .vocabulary import says_demand
from .words import Where, blocks, check_amounts, parse, refuse

_COMMENTS = r"\s*(?:#.*\n\s*){0,99}"
_SIZES = re.compile(rf"{_COMMENTS}([0-9]+(?:[^\S\n]*(?:#.*)?\n|\s+[0-9]+(?!\S)(?P<more>[^\n#]*)))")
_DELIMITED_SIZES = re.compile(r"(?:[2-9]|[1-9][0-9]+)([,;]) ?(?:[2-9]|[1-9][0-9]+)\1*\n")
_NO_ROUTE = {"x": "inf", "X": "inf", "M": "inf"}

Part = slice | Array  # of the numbers


class _Order(NamedTuple):
    """Where the parts of a problem stand among the numbers."""

    name: str
    lines: list[int]  # how many numbers each line after the sizes has
    supply: Part
    demand: Part
    cost: Part


class _Numbers:
    """Every number of the text, in order, and the lines that they stand on."""

    def __init__(self, text: str) -> None:
        self._parts: list[Array] = []
        counts = []
        for first, lines in blocks(text):
            rows = [line.partition("#")[0].split() for line in lines]
            counts.append(np.array([len(row) for row in rows]))
            words = [word for row in rows for word in row]
            if not _NO_ROUTE.keys().isdisjoint(words):
                words = [_NO_ROUTE.get(word, word) for word in words]
            self._parts.append(parse(words, _by_line(counts[-1], first, "a value")))
        self.by_line = np.concatenate(counts)
        self.lines: list[int] = self.by_line[self.by_line > 0].tolist()
        self.count = sum(self.lines)

    def line(self, k: int) -> str:
        return _by_line(self.by_line, 1, "")(k).rstrip(": ")

    def take(self, part: Part, what: str) -> tuple[Array, Where]:
        """Whole numbers stay integers, whatever stands elsewhere in the file."""
        wanted = np.zeros(self.count, bool)
        wanted[part] = True
        pieces: list[Array] = [np.zeros(0, np.int64)]
        offset = 0
        for block in self._parts:
            piece = block[wanted[offset : (offset := offset + block.size)]]
            is_whole = (
                piece.dtype.kind == "f" and ((abs(piece) < 2**53) & (piece == piece.round())).all()
            )
            pieces.append(piece.astype(np.int64) if is_whole else piece)
        return np.concatenate(
            pieces
        ), lambda k: f"{self.line(np.flatnonzero(wanted)[k])}: the {what}"

    def span(self, part: Part) -> str:
        at = range(self.count)[part] if isinstance(part, slice) else part
        ends = [self.line(at[0]), self.line(at[-1])] if len(at) else ["no line"]
        return " to ".join(dict.fromkeys(ends))


def _by_line(counts: Array, first: int, what: str) -> Where:
    return lambda k: f"line {first + np.searchsorted(counts.cumsum(), k, 'right')}: {what}"


def read_matrix(text: str, request: Request) -> Reading | None:
    """Or None, if the text does not begin with sizes, or only seems to: then it is a table."""
    is_delimited = False
    if (found := _DELIMITED_SIZES.match(text)) and not re.search(
        rf"{found[1]} *{found[1]} *\d|\n{found[1]} *\d", text
    ):
        text, is_delimited = text.replace(found[1], " "), True
    if not (sizes := _SIZES.match(text)):
        return None
    has_more = bool((sizes["more"] or "").strip())
    try:
        numbers = _Numbers(text)
        if is_delimited and not request.assignment and not _shown(numbers):
            return None
        reading = _read(numbers, request)
    except InputError:
        is_pair = request.assignment and sizes["more"] is not None
        if has_more or is_delimited or is_pair or says_demand(re.sub("#.*", "", text)):
            return None
        raise
    if has_more and min(numbers.lines) + 1 >= max(numbers.lines) and len(numbers.lines) > 1:
        reading = _or_table(reading, text, request)
    elif request.decimal and not is_delimited:
        raise InputError("decimal belongs to tables, and this is a matrix file")
    reading.notes.extend(profit_notes(re.findall("#.*", text), request))
    return reading


def _or_table(matrix: Reading, text: str, request: Request) -> Reading:
    """The lines are those of a table, yet its first two numbers happen to serve as sizes."""
    try:
        table = read_table(split(text), request)
    except InputError:
        return matrix
    assert isinstance(matrix.problem, Problem) and isinstance(table.problem, Problem)
    balanced = [are_equal(r.supply, r.demand) for r in (matrix.problem, table.problem)]
    names = [
        "matrix text, whose first two numbers are its sizes",
        "a table with amounts in its margins",
    ]
    k = int(request.assignment or balanced == [False, True])
    (matrix, table)[k].notes.append(f"this was read as {names[k]}, but might be {names[1 - k]}")
    return (matrix, table)[k]


def _read(numbers: _Numbers, request: Request) -> Reading:
    first = int(numbers.take(slice(1), "size")[0][0])
    second = numbers.take(slice(1, 2), "size")[0]
    is_whole = second.size and second.dtype.kind == "i" and second[0] >= 0
    sources, sinks = first, int(second[0]) if is_whole else 0
    need = sources + sinks + sources * sinks
    if numbers.lines[0] == 1 and not (is_whole and numbers.count == 2 + need):
        return _assignment(numbers, first, first)
    try:
        check_size(sources + sinks, sources * sinks)
    except InputError as error:
        raise InputError(f"{numbers.line(0)}: {error}") from None
    if numbers.lines[0] == 2 and numbers.count == 2 + sources * sinks > 2 and sinks * (sources > 1):
        if request.assignment:
            return _assignment(numbers, sources, sinks)
        hint = " Costs alone, with every amount 1, need --assignment."
    else:
        hint = ""

    plain = _orders(sources, sinks)[0] if numbers.count >= 2 + need else None
    orders = _shown(numbers)
    if not orders:
        _check_lines(numbers.by_line, sources, sinks)
    made = f"that {sources} supplies, {sinks} demands and their costs make"
    if numbers.count > 2 + need and not orders:
        raise InputError(f"{numbers.line(2 + need)}: more numbers than the {need} {made}")
    if plain is None:
        raise InputError(
            f"{numbers.line(numbers.count - 1)}: the file ends after {numbers.count - 2} of the "
            f"{need} numbers {made}: is it cut short?{hint}"
        )

    order, notes = _chosen(numbers, orders or [plain], plain)
    supply, where = numbers.take(order.supply, "supply")
    check_amounts(supply, where)
    demand, where = numbers.take(order.demand, "demand")
    check_amounts(demand, where)
    if request.assignment and not ((supply == 1).all() and (demand == 1).all()):
        raise InputError("--assignment is for costs alone, but this file has supplies and demands")
    if numbers.count > 2 + need:
        corner = numbers.take(slice(-1, None), "total")[0]
        if corner[0] and not (are_equal(corner, supply) or are_equal(corner, demand)):
            raise InputError(f"{numbers.line(2 + need)}: the last number, {corner[0]}, is no total")
    problem = _problem(supply, demand, *numbers.take(order.cost, "cost"))
    account = [
        ("Costs", f"{numbers.span(order.cost)}, {_ends(problem)}, as {order.name}"),
        ("Supplies", totalled(numbers.span(order.supply), supply)),
        ("Demands", totalled(numbers.span(order.demand), demand)),
    ]
    return Reading(problem, account, notes)


def _orders(m: int, n: int) -> list[_Order]:
    """The plain order first."""
    end = 2 + m + n + m * n
    amounts = slice(2, 2 + m), slice(2 + m, 2 + m + n)
    late = slice(end - n - m, end - n), slice(end - n, end)
    plain = _Order("supplies, demands, costs", [m, n, *[n] * m], *amounts, slice(2 + m + n, end))
    return [plain, _Order("costs, supplies, demands", [*[n] * m, m, n], *late, slice(2, 2 + m * n))]


def _shown(numbers: _Numbers) -> list[_Order]:
    """The orders whose lines are those of the text."""
    sizes, lines = numbers.take(slice(2), "size")[0].tolist(), numbers.lines[1:]
    if numbers.lines[0] != 2 or not all(0 < size < numbers.count for size in sizes):
        return []
    m, n = map(int, sizes)
    orders = [order for order in _orders(m, n) if order.lines == lines]
    if lines == [m + n, *[n] * m]:
        orders.append(_orders(m, n)[0])
    if lines in ([*[n + 1] * m, n], [n + 1] * (m + 1)):
        rows = 2 + np.arange(m * (n + 1)).reshape(m, -1)
        last = slice(2 + rows.size, 2 + rows.size + n)
        orders.append(_Order("a tableau", lines, rows[:, -1], last, rows[:, :-1].ravel()))
    if lines == [n, *[n + 1] * m]:
        rows = 2 + n + np.arange(m * (n + 1)).reshape(m, -1)
        name = "a tableau with its amounts first"
        orders.append(_Order(name, lines, rows[:, 0], slice(2, 2 + n), rows[:, 1:].ravel()))
    return orders


def _chosen(numbers: _Numbers, shown: list[_Order], plain: _Order) -> tuple[_Order, list[str]]:
    """What the lines show, unless only the plain order, which may break anywhere, adds up."""

    def adds_up(order: _Order) -> bool:
        return are_equal(*(numbers.take(part, "")[0] for part in (order.supply, order.demand)))

    def doubt(order: _Order, other: _Order, why: str) -> tuple[_Order, list[str]]:
        return order, [f"this was read as {order.name}; it might be {other.name}, {why}"]

    first = shown[0]
    if adds_up(first):
        return first, []
    for other in filter(adds_up, shown[1:]):
        return doubt(first, other, "whose totals are equal")
    if first.name == plain.name or numbers.count > plain.cost.stop:  # type: ignore[union-attr]
        return first, []
    if adds_up(plain):
        return doubt(plain, first, "as the lines show, but the totals would then differ")
    return doubt(first, plain, "though the lines do not show that")


def _assignment(numbers: _Numbers, sources: int, sinks: int) -> Reading:
    """As in OR-Library: after the size, every cost row by row, or a line `i j cost` for each."""
    start = numbers.lines[0]
    count, part = numbers.count - start, slice(start, None)
    cost, where = numbers.take(part, "cost")
    problem = None
    if (
        start == 1
        and set(numbers.lines[1:]) == {3}
        and (sources, count) != (3, 9)
        and sources <= count
    ):
        names = range(1, sources + 1)
        if set(cost[0::3].tolist()) == set(cost[1::3].tolist()) == set(names):
            ones, ends = (
                np.ones(sources, np.int64),
                (cost[k::3].astype(np.int64) - 1 for k in (0, 1)),
            )
            problem = Problem.from_edges(
                ones, ones, *ends, cost[2::3], source_names=names, sink_names=names
            )
    if problem is None:
        if count != sources * sinks:
            raise InputError(
                f"{numbers.line(0)} announces an assignment of {sources} by {sinks}, but "
                f"{counted(count, 'number')} follow, not {sources * sinks:,}"
            )
        problem = _problem(np.ones(sources, np.int64), np.ones(sinks, np.int64), cost, where)
    account = [
        ("Costs", f"{numbers.span(part)}, {_ends(problem)}"),
        ("Amounts", "1 for each source and each sink"),
    ]
    may_be_costs = start == 2 and set(numbers.lines) == {2}
    return Reading(
        problem, account, [f"{numbers.line(0)} was read as the sizes, not as costs"] * may_be_costs
    )


def _problem(supply: Array, demand: Array, cost: Array, where: Where) -> Problem:
    refuse(cost == -math.inf, cost, where, "not a finite number")
    return Problem(
        supply,
        demand,
        cost.reshape(supply.size, demand.size),
        source_names=range(1, supply.size + 1),
        sink_names=range(1, demand.size + 1),
    )


def _ends(problem: Problem) -> str:
    sources, sinks = problem.shape
    return f"from {counted(sources, 'source')} to {counted(sinks, 'sink')}"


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
