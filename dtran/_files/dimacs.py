"""The DIMACS formats `min` and `asn`, where they hold a transportation problem."""

import re
from itertools import compress

import numpy as np

from .._base.errors import InputError
from .._base.limits import check_size
from .._problem.arrays import Array
from .._problem.transportation import Problem
from .words import Where, blocks, check_amounts, check_costs, parse, quoted, refuse

# The fields after the letter of a line.
_FIELDS = {
    "min": {"n": ("node", "supply"), "a": ("tail", "head", "lower bound", "capacity", "cost")},
    "asn": {"n": ("node",), "a": ("tail", "head", "cost")},
}
_COMMENTS = {"", "c"}
_DIGITS_TO_0 = bytes.maketrans(b"123456789", b"0" * 9)
_UNMENTIONED = 100_000  # sinks that an asn header alone may call into being


class _Lines:
    """All the lines that begin with one letter, as columns of numbers."""

    def __init__(self, letter: str, fields: tuple[str, ...]) -> None:
        self._letter = letter
        self._parts: dict[str, list[Array]] = {name: [np.zeros(0, np.int64)] for name in fields}
        self._numbers: list[Array] = [np.zeros(0, np.int64)]
        self.count = 0

    def add(self, lines: list[str], numbers: Array) -> None:
        self._numbers.append(numbers)
        columns = self._small_integers(lines) or self._any_numbers(lines, numbers)
        for parts, column in zip(self._parts.values(), columns, strict=True):
            parts.append(column)
        self.count += len(lines)

    def _small_integers(self, lines: list[str]) -> list[Array] | None:
        """The quick way, for lines that hold nothing else."""
        shapes = " ".join(lines).encode().translate(_DIGITS_TO_0)
        if shapes.translate(None, b"0- \t" + self._letter.encode()) or b"0" * 19 in shapes:
            return None
        layout = np.dtype([("letter", "S2"), ("values", np.int64, (len(self._parts),))])
        try:
            rows = np.loadtxt(lines, layout, ndmin=1)
        except ValueError:
            return None
        if (rows["letter"] != self._letter.encode()).any():
            return None
        return [column.copy() for column in rows["values"].T]

    def _any_numbers(self, lines: list[str], numbers: Array) -> list[Array]:
        width = len(self._parts) + 1
        words = " ".join(lines).lower().split()
        if len(words) != width * len(lines) or words[::width].count(self._letter) != len(lines):
            self._refuse_malformed(lines, numbers)
        return [
            parse(words[k::width], self.where(name, self.count))
            for k, name in enumerate(self._parts, 1)
        ]

    def take(self, name: str) -> Array:
        return np.concatenate(self._parts.pop(name))

    def line(self, k: int) -> str:
        return f"line {np.concatenate(self._numbers)[k]}"

    def where(self, name: str, offset: int = 0) -> Where:
        return lambda k: f"{self.line(offset + k)}: the {name}"

    def take_nodes(self, name: str, count: int) -> Array:
        nodes = self.take(name)
        wrong = (nodes < 1) | (nodes > count) | (nodes != np.floor(nodes))
        refuse(wrong, nodes, self.where(name), f"out of range: the nodes are 1 to {count}")
        return nodes.astype(np.int32)

    def _refuse_malformed(self, lines: list[str], numbers: Array) -> None:
        for line, number in zip(lines, numbers, strict=True):
            letter, *values = line.lower().split()
            if letter != self._letter or len(values) != len(self._parts):
                form = " ".join(name.split()[0].upper() for name in self._parts)
                raise InputError(
                    f"line {number}: expected '{self._letter} {form}', found {quoted(line.strip())}"
                )


def read_dimacs(text: str) -> Problem:
    """Sources and sinks are named by their node numbers. Nodes that play no part are left out."""
    kind, size, nodes, arcs = _scan(text)
    listed = nodes.take_nodes("node", size)
    is_repeat = np.ones(listed.size, bool)
    is_repeat[np.unique(listed, return_index=True)[1]] = False
    refuse(is_repeat, listed, nodes.where("node"), "which has an n line already")
    tail, head = arcs.take_nodes("tail", size), arcs.take_nodes("head", size)

    if kind == "min":
        amounts = nodes.take("supply")
        check_amounts(np.maximum(amounts, 0), nodes.where("supply"))
        check_amounts(-np.clip(amounts, -(2**63) + 1, 0), nodes.where("demand"))
        weight = np.zeros(size + 1, amounts.dtype)
        weight[listed] = amounts
    else:
        weight = np.full(size + 1, -1, np.int8)
        weight[0], weight[listed] = 0, 1
    sources, sinks = _sides(weight, tail, head, arcs)

    objection = None
    if kind == "min":
        objection = _check_bounds(arcs, weight[tail], -weight[head])
    cost = arcs.take("cost")
    check_costs(cost, sources.size + sinks.size, arcs.where("cost"))
    index = np.zeros(size + 1, np.int32)
    index[sources], index[sinks] = np.arange(sources.size), np.arange(sinks.size)
    problem = Problem.from_edges(
        weight[sources],
        np.abs(weight[sinks]),
        index[tail],
        index[head],
        cost,
        source_names=sources.tolist(),
        sink_names=sinks.tolist(),
    )
    problem._cover_objection = objection
    return problem


def _scan(text: str) -> tuple[str, int, _Lines, _Lines]:
    """The kind of problem, its number of nodes, and its n lines and a lines."""
    header, kind, size, promised = _header(text)
    found = {letter: _Lines(letter, fields) for letter, fields in _FIELDS[kind].items()}
    for first, lines in blocks(text):
        letters = [line.lstrip()[:1].lower() for line in lines]
        if first <= header < first + len(lines):
            letters[header - first] = ""
        present = set(letters) - _COMMENTS
        if strays := present - set(found):
            k = min(map(letters.index, strays))
            fault = "a second p line" if letters[k] == "p" else "expected a c, n or a line"
            raise InputError(f"line {first + k}: {fault}: {quoted(lines[k].strip())}")
        for letter in sorted(present, reverse=True):
            chosen = [other == letter for other in letters]
            found[letter].add(list(compress(lines, chosen)), first + np.flatnonzero(chosen))
        if found["a"].count > promised:
            raise InputError(
                f"{found['a'].line(promised)}: more arcs than the {promised} of line {header}"
            )
    if found["a"].count < promised:
        raise InputError(
            f"line {header} promises {promised} arcs, but the file ends after "
            f"{found['a'].count}: is it cut short?"
        )
    if kind == "asn" and size > found["n"].count + promised + _UNMENTIONED:
        raise InputError(f"line {header} promises {size} nodes, far more than the file mentions")
    return kind, size, found["n"], found["a"]


def _header(text: str) -> tuple[int, str, int, int]:
    """The p line's number, and what it says."""
    first = re.search(r"^[^\S\n]*([^cC\s].*)", text, re.M)
    if not first:
        raise InputError("there are only comments, and no line 'p min NODES ARCS'")
    number = text.count("\n", 0, first.start()) + 1
    line = first[1].strip()
    match = re.fullmatch(r"p\s+(\w{1,9})\s+([0-9]{1,99})\s+([0-9]{1,99})", line.lower())
    if not match:
        raise InputError(f"line {number}: expected 'p min NODES ARCS', found {quoted(line)}")
    kind, size, arcs = match[1], int(match[2]), int(match[3])
    try:
        if kind not in _FIELDS:
            raise InputError(f"the problem is of kind {kind}, but only min and asn can be solved")
        check_size(size, arcs)
    except InputError as error:
        raise InputError(f"line {number}: {error}") from None
    return number, kind, size, arcs


def _sides(weight: Array, tail: Array, head: Array, arcs: _Lines) -> tuple[Array, Array]:
    """The nodes that are sources, and those that are sinks. None may be both."""
    is_source, is_sink = weight > 0, weight < 0
    wrong = is_sink[tail]
    is_source[tail] = True
    wrong |= is_source[head]
    if wrong.any():
        k = int(wrong.argmax())
        if is_sink[tail[k]]:
            fault = f"leaves node {tail[k]}, which has a demand (a negative supply)"
        elif weight[head[k]] > 0:
            fault = f"enters node {head[k]}, which has a supply"
        else:
            fault = f"enters node {head[k]}, which an arc also leaves"
        raise InputError(
            f"{arcs.line(k)}: the arc {fault}; a transportation problem has no transshipment nodes"
        )
    is_sink[head] = True
    return np.flatnonzero(is_source), np.flatnonzero(is_sink)


def _check_bounds(arcs: _Lines, supply: Array, demand: Array) -> str | None:
    """Refuse bounds that could bind. Returns the complaint, if they could only in form cover."""
    lower, capacity = arcs.take("lower bound"), arcs.take("capacity")
    refuse(lower != 0, lower, arcs.where("lower bound"), "but only 0 can be solved")

    def complaint(most: Array) -> str | None:
        binds = (capacity >= 0) & (capacity < most)  # a negative capacity means none
        if not binds.any():
            return None
        k = int(binds.argmax())
        return f"{arcs.line(k)}: the capacity {capacity[k]} could bind, as {most[k]} may flow there"

    if fault := complaint(np.minimum(supply, demand)):
        raise InputError(f"{fault}; only problems without capacities can be solved")
    fault = complaint(np.maximum(supply, demand))
    return fault and f"{fault} in form cover"
