"""Finds a grid of costs in a sheet.

The margins make the grid: its rows are those with an amount in the margin column, and its columns
those with an amount in the margin row. Each rule is written for rows, and serves for columns on
the turned sheet.
"""

import re
from itertools import product
from typing import NamedTuple

import numpy as np

from .._problem.arrays import Array
from .sheet import CLOSED, EMPTY, NUMBER, TEXT, UNLIMITED, Sheet
from .vocabulary import UNLABELLED, is_summary, label_rank, says_corner

_NUMBERING = re.compile(r"(?<!\d)\d+$|\b\w$")
_NEAR = 6  # lines, within which names are sought


class Margin(NamedTuple):
    """A column that may hold amounts."""

    column: int
    head: int  # the row of its label, or else the one before its first amount
    rank: int  # of its label
    counts: bool  # its numbers run 1, 2, 3, as names do


class Lines(NamedTuple):
    """The rows of a table, or its columns."""

    body: Array  # those with costs
    header: int | None = None  # the one with the other side's names
    margin: int | None = None  # the one with the other side's amounts
    label: str = ""  # of that margin


class Grid(NamedTuple):
    sheet: Sheet
    rows: Lines
    columns: Lines

    @property
    def turned(self) -> "Grid":
        return Grid(self.sheet.turned, self.columns, self.rows)

    @property
    def block(self) -> tuple[Array, Array]:
        """The index of the costs."""
        return self.rows.body[:, None], self.columns.body

    @property
    def span(self) -> str:
        return self.sheet.span(self.rows.body, self.columns.body)

    def names(self) -> list[str] | list[int]:
        """Of the rows: numbers from 1, if the table gives none."""
        if self.columns.header is None:
            return list(range(1, self.rows.body.size + 1))
        return self.sheet.texts(self.rows.body, self.columns.header)


def margin_pairs(sheet: Sheet) -> list[tuple[Margin, Margin]]:
    """Each column and row that might be the margins, the likeliest first."""
    pairs = [
        (down, across)
        for down, across in product(_margins(sheet), _margins(sheet.turned))
        if (down.head, down.column) != (across.column, across.head)
        or UNLABELLED in (down.rank, across.rank)
    ]
    return sorted(pairs, key=lambda pair: _unlikeliness(*pair) + _unlikeliness(*pair[::-1]))


def _unlikeliness(margin: Margin, other: Margin) -> int:
    is_labelled_in_corner = margin.rank < UNLABELLED and margin.head == other.column
    return (
        margin.rank + 4 * (margin.rank == UNLABELLED) + 3 * (margin.counts or is_labelled_in_corner)
    )


def _margins(sheet: Sheet) -> list[Margin]:
    """The columns under the best labels, and the outer columns of numbers."""
    amounts = sheet.kinds >= UNLIMITED
    above_amounts = (sheet.kinds == TEXT) & np.logical_or.accumulate(amounts[::-1])[::-1]
    labels = np.argwhere(sheet.having(lambda text: label_rank(text) < UNLABELLED, above_amounts))
    found = [(j, i, label_rank(sheet.text(i, j))) for i, j in labels[:99].tolist()]
    # "Demand 2" beside "Demand 1" is the name of a sink.
    stems = [(i, _NUMBERING.sub("", sheet.text(i, j))) for j, i, _ in found]
    found = [
        m
        for m, stem in zip(found, stems, strict=True)
        if stem[1] == sheet.text(m[1], m[0]) or stems.count(stem) < 2
    ]
    found = sorted(found, key=lambda m: (not amounts[m[1] :, m[0]][:_NEAR].any(), m[2]))[:3]

    # A number alone in its row belongs to a title or a note, and the first may be an index.
    amounts = amounts & (np.count_nonzero(amounts, 1) > 1)[:, None]
    some, many = (np.flatnonzero(amounts.sum(0) > least).tolist() for least in (0, 1))
    edges = [*some[-1:], *many[-1:], *many[:1]]
    edges += many[1 : 1 + any(sheet.counts(amounts[:, j], j) for j in many[:1])]
    for j in dict.fromkeys(edges):
        found.append((j, int(amounts[:, j].argmax()) - 1, UNLABELLED))
    below = np.arange(len(amounts))
    return [
        Margin(j, i, rank, sheet.counts(amounts[:, j] & (below > i), j)) for j, i, rank in found
    ]


def grid_within(sheet: Sheet, down: Margin, across: Margin) -> Grid | None:
    """The grid that these margins give, unless it is empty."""
    rows, columns = _body(sheet, down, across), _body(sheet.turned, across, down)
    if not rows.size or not columns.size:
        return None
    header = _header(sheet, rows, columns, down, across.column)
    names = _header(sheet.turned, columns, rows, across, down.column)
    is_nameless = header is not None and not sheet.codes[header, columns[0]]
    if (
        is_nameless
        and columns.size > 1
        and sheet.counts(np.sort([*rows, across.column]), columns[0])
    ):
        index, columns = columns[0], columns[1:]  # as pandas writes one, through the margin too
        names = _header(sheet.turned, columns, rows, across, down.column) or index
    top = sheet.text(header if down.rank == UNLABELLED else down.head, down.column)
    side = sheet.text(across.column, names if across.rank == UNLABELLED else across.head)
    side = "" if side.isdecimal() else side
    return Grid(
        sheet, Lines(rows, header, across.column, side), Lines(columns, names, down.column, top)
    )


def _body(sheet: Sheet, down: Margin, across: Margin) -> Array:
    """The rows with an amount: those before the margin row, or else those after it."""
    rows = np.flatnonzero(sheet.kinds[:, down.column] >= UNLIMITED)
    rows = rows[(rows > down.head) & (rows != across.column)]
    if (rows < across.column).any():
        return np.asarray(rows[rows < across.column])
    # Below the table and set apart, a lone number belongs to a note.
    is_lone = np.count_nonzero(sheet.kinds[rows, across.head + 1 :] >= CLOSED, 1) < 2
    is_apart = np.diff(sheet.row_numbers[rows], prepend=sheet.row_numbers[rows[:1]]) > 1
    is_note = np.logical_and.accumulate(is_lone[::-1])[::-1] & is_apart
    return np.asarray(rows[: np.append(is_note, True).argmax()])


def _header(
    sheet: Sheet, rows: Array, columns: Array, down: Margin | None = None, margin: int | None = None
) -> int | None:
    """The row above with most names. Numbers are names beside a label, or if they count."""
    head = down.head if down and down.rank < UNLABELLED else None
    ranks = {}
    for i in range(max(rows[0] - _NEAR, 0), rows[0]):
        codes, over_amounts = (
            sheet.codes[i, columns],
            sheet.kinds[i, down.column] if down else EMPTY,
        )
        if (
            i == margin
            or over_amounts > CLOSED
            or 2 * np.count_nonzero(codes) + (i == head) <= columns.size
        ):
            continue
        # A label may be merged over two rows, with the names in the lower one.
        is_second = i - 1 == head != margin and not sheet.codes[i - 1, columns].all()
        are_words = 2 * np.count_nonzero(sheet.kinds[i, columns] == NUMBER) <= columns.size
        if are_words or is_second or over_amounts == TEXT:
            ranks[i] = np.unique(codes[codes > 0]).size, i == head, i
        elif sheet.counts(i, columns):
            ranks[i] = 0, False, i
    return max(ranks, key=ranks.__getitem__, default=None)


def grid_alone(sheet: Sheet) -> Grid:
    """A grid without margins: the rows and columns that hold several numbers, and their like."""
    rows = _busy(sheet, np.flatnonzero(sheet.numbers.any(0)))
    columns = _busy(sheet.turned, rows)
    if (
        not sheet.numbers[rows[0], columns[0]]
        and sheet.counts(rows[0], columns[1:])
        and sheet.counts(rows[1:], columns[0])
    ):
        rows, columns = rows[1:], columns[1:]
    else:
        rows = _without_count(sheet, rows, columns)
        columns = _without_count(sheet.turned, columns, rows)
    header, names = _header(sheet, rows, columns), _header(sheet.turned, columns, rows)
    return Grid(
        sheet,
        Lines(_widened(sheet, rows, columns, header, names), header),
        Lines(_widened(sheet.turned, columns, rows, names, header), names),
    )


def _busy(sheet: Sheet, columns: Array) -> Array:
    """From the first row with several numbers to the last, but after any row of names."""
    counts = np.count_nonzero(sheet.numbers[:, columns], 1)
    rows = np.flatnonzero(counts >= min(2, counts.max()))
    texts = np.count_nonzero(sheet.kinds[: rows[-1], columns] == TEXT, 1)
    names = np.flatnonzero((2 * texts > columns.size) & (counts[: rows[-1]] == 0))
    first = rows[rows > names.max(initial=-1)][0]
    return np.asarray(first + np.flatnonzero(counts[first : rows[-1] + 1]))


def _without_count(sheet: Sheet, rows: Array, columns: Array) -> Array:
    """A first row that counts holds names, if the rest is then square, or its corner says so."""
    if rows.size < 2 or not sheet.counts(rows[0], columns):
        return rows
    corner, name = sheet.texts(rows[:2], columns[0] - 1) if columns[0] else ("", "")
    is_corner = says_corner(corner) and not says_corner(name)
    return rows[1:] if rows.size == columns.size + 1 or is_corner or (name and not corner) else rows


def _widened(
    sheet: Sheet, rows: Array, columns: Array, header: int | None, names: int | None
) -> Array:
    """With the rows of few routes, among the others or next to them; but without a last total."""
    kinds = sheet.kinds[:, columns[0] if names is None else names + 1 :]
    has_routes = np.count_nonzero(kinds >= CLOSED, 1) > 0
    joins = has_routes[:-1] & has_routes[1:] & (np.diff(sheet.row_numbers) == 1)
    first = rows[0] if header is None else header + 1
    while header is None and first and joins[first - 1] and TEXT not in kinds[first - 1]:
        first -= 1
    last = rows[-1] + np.append(joins[rows[-1] :], False).argmin()
    while last > first and is_summary(sheet.text(last, names)):
        last -= 1
    is_kept = has_routes if names is None else has_routes | (sheet.codes[:, names] > 0)
    return np.asarray(first + np.flatnonzero(is_kept[first : last + 1]))
