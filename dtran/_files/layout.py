"""Finds a grid of costs in a sheet, by its margins.

A source is a row with an amount in the margin column, and a sink is a column with an amount in
the margin row, or the other way about. Each rule is written for rows, and run on columns too by
turning the sheet.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from .._base.errors import InputError
from .._problem.arrays import Array
from .ledger import is_count
from .sheet import CLOSED, NUMBER, QUANTITY, TEXT, UNLIMITED, Sheet
from .vocabulary import is_label, is_plain_label, is_summary, role, says_total
from .words import quoted

_NEAR = 6  # lines, within which names and labels are sought


class Margin(NamedTuple):
    """A column that may hold amounts."""

    column: int
    head: int  # the amounts stand below this row, which may be -1
    label: str
    rank: int  # 0 for "Supply", 1 for "Stock", 2 for "Mill stock", 3 for no label, 4 for any other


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
        if (down.head, down.column) != (across.column, across.head) or not role(down.label)
    ]
    return sorted(pairs, key=lambda pair: pair[0].rank + pair[1].rank)


def _margins(sheet: Sheet) -> list[Margin]:
    """The columns under a label, and the outer columns of numbers."""
    amounts = sheet.kinds >= UNLIMITED
    has_more_below = np.logical_or.accumulate(amounts[::-1])[::-1]
    labelled = []
    for i, j in np.argwhere(sheet.having(is_label, (sheet.kinds == TEXT) & has_more_below))[:99]:
        label, is_far = sheet.text(i, j), not amounts[i : i + 4, j].any()
        labelled.append((is_far, Margin(j, i, label, 0 if is_plain_label(label) else 1)))
    margins = [margin for _, margin in sorted(labelled, key=lambda at: (at[0], at[1].rank))[:3]]

    counts = amounts[amounts.sum(1) > 1].sum(0)
    many, some = np.flatnonzero(counts > 1), np.flatnonzero(counts)
    for j in dict.fromkeys([*some[-1:], *many[-1:], *many[:1], *some[:1]]):
        if all(j != margin.column for margin in margins):
            top = int((amounts[:, j] & (amounts.sum(1) > 1)).argmax())
            above = [i for i in range(max(top - 3, 0), top) if sheet.kinds[i, j] in (TEXT, CLOSED)]
            head = max(above, key=lambda i: (abs(role(sheet.text(i, j))), i), default=top - 1)
            label = sheet.text(head, j) if above else ""
            if any(char.isdigit() for char in label.partition("(")[0]) and role(label):
                rank = 4  # "Demand 3" is the name of a sink
            else:
                rank = 2 if role(label) else 4 if label else 3
            margins.append(Margin(j, head, label, rank))
    return margins


def grid_within(sheet: Sheet, down: Margin, across: Margin) -> Grid | None:
    """The grid that these margins give, unless it is empty."""
    rows, columns = _body(sheet, down, across.column), _body(sheet.turned, across, down.column)
    if not rows.size or not columns.size:
        return None
    header = _header(sheet, rows, columns, down, across.column)
    names = _header(sheet.turned, columns, rows, across, down.column)
    return Grid(
        sheet,
        Lines(rows, header, across.column, across.label),
        Lines(columns, names, down.column, down.label),
    )


def _body(sheet: Sheet, down: Margin, margin_row: int) -> Array:
    """The rows with an amount: those before the margin row, or else those after it."""
    rows = np.flatnonzero(sheet.kinds[:, down.column] >= UNLIMITED)
    rows = rows[(rows > down.head) & (rows != margin_row)]
    return rows[rows < margin_row] if (rows < margin_row).any() else rows


def _header(
    sheet: Sheet, rows: Array, columns: Array, down: Margin | None, margin_row: int | None
) -> int | None:
    """The row above the costs with most names. Numbers are names only if something shows it."""
    head = down.head if down and down.label else -2
    best, most = None, 0
    for i in sorted(range(max(rows[0] - _NEAR, 0), rows[0]), key=lambda i: (i != head, -i)):
        codes = sheet.codes[i, columns]
        if i == margin_row or 2 * np.count_nonzero(codes) + (i == head) <= columns.size:
            continue
        is_vouched_for = i == head or (i == head + 1 and best is None and head != margin_row)
        is_numeric = 2 * np.count_nonzero(sheet.kinds[i, columns] == NUMBER) > columns.size
        if is_numeric and not is_vouched_for and not is_count(sheet.texts(i, columns)):
            continue
        if (names := np.unique(codes[codes > 0]).size) > most:
            best, most = i, names
    return best


def grid_alone(sheet: Sheet) -> Grid | None:
    """A grid without margins: the rows and columns that hold several numbers, and their like."""
    if not sheet.numbers.any():
        return None
    busy = sheet.numbers.sum(1) >= min(2, sheet.numbers.sum(1).max())
    counts = sheet.numbers[busy].sum(0)
    rows, columns = np.flatnonzero(busy), np.flatnonzero(counts >= min(2, counts.max()))
    # Numbers that count along the top or the side are names, if the corner or the shape says so.
    top, left = sheet.texts(rows[0], columns), sheet.texts(rows, columns[0])
    has_corner = sheet.numbers[rows[0], columns[0]]
    if not has_corner and is_count(top[1:]) and is_count(left[1:]):
        rows, columns = rows[1:], columns[1:]
    elif (
        rows.size > 1
        and is_count(top)
        and (rows.size == columns.size + 1 or _is_blank(sheet, rows, columns))
    ):
        rows = rows[1:]
    elif (
        columns.size > 1
        and is_count(left)
        and (columns.size == rows.size + 1 or _is_blank(sheet.turned, columns, rows))
    ):
        columns = columns[1:]
    header = _header(sheet, rows, columns, None, None)
    names = _header(sheet.turned, columns, rows, None, None)
    return Grid(
        sheet,
        Lines(_widened(sheet, rows, columns, header, names), header),
        Lines(_widened(sheet.turned, columns, rows, names, header), names),
    )


def _is_blank(sheet: Sheet, rows: Array, columns: Array) -> bool:
    """Whether the first row lacks the name that the next one has."""
    j = columns[0] - 1
    return bool(j >= 0 and not sheet.codes[rows[0], j] and sheet.codes[rows[1], j])


def _widened(
    sheet: Sheet, rows: Array, columns: Array, header: int | None, names: int | None
) -> Array:
    """With the rows of few routes, between the others or next to them; without a last total."""
    has_routes = (sheet.kinds[:, columns[0] if names is None else names + 1 :] >= CLOSED).any(1)
    first, last = rows[0] if header is None else header + 1, rows[-1]
    follows = has_routes[1:] & (np.diff(sheet.row_numbers) == 1)
    last += np.append(follows[last:], False).argmin()
    while (
        header is None
        and first
        and follows[first - 1]
        and (sheet.kinds[first - 1, columns] != TEXT).all()
    ):
        first -= 1
    while last > first and is_summary(sheet.text(last, names)):
        last -= 1
    return np.asarray(first + np.flatnonzero(has_routes[first : last + 1]))


def twins(grid: Grid) -> list[Grid]:
    """Other grids with the same names, such as the shipments beside the costs."""
    sheet, rows, columns = grid
    if rows.header is None or columns.header is None:
        return []
    top, side = sheet.codes[rows.header, columns.body], sheet.codes[rows.body, columns.header]
    found = []
    for i, j in np.argwhere(sheet.codes == top[0])[:99]:
        down, right = i - rows.header, j - columns.body[0]
        body, across, names = rows.body + down, columns.body + right, columns.header + right
        if (
            (down or right)
            and (
                body[-1] < sheet.codes.shape[0] and across[-1] < sheet.codes.shape[1] and names >= 0
            )
            and (sheet.codes[i, across] == top).all()
            and (sheet.codes[body, names] == side).all()
        ):
            found.append(Grid(sheet, Lines(body, i), Lines(across, names)))
    return found


def check_names(grid: Grid) -> None:
    sheet, rows, columns = grid
    if columns.header is None:
        return
    seen: dict[str, int] = {}
    for i, name in zip(rows.body.tolist(), sheet.texts(rows.body, columns.header), strict=True):
        if not name:
            raise InputError(f"{sheet.line(i)}: the name is missing")
        if is_summary(name) or is_plain_label(name):
            raise InputError(
                f"{sheet.line(i)}: {quoted(name)} does not look like a source or a sink: "
                "delete it, or rename it if it is one"
            )
        if (first := seen.setdefault(name.casefold(), i)) != i:
            raise InputError(
                f"{sheet.line(i)}: {quoted(name)} stands also in {sheet.line(first)}: merge or "
                "rename them; or if these are two grids, keep only the costs"
            )


def check_other_rows(grid: Grid, unused: Array, noun: str) -> None:
    """Refuse a row that looks like one of the table's, but lacks its amount or its place."""
    sheet, rows, columns = grid
    if rows.margin is None or columns.margin is None:
        return
    left = unused & sheet.numbers
    has_amount, has_text = left[:, columns.margin], unused[:, columns.margin]
    start = rows.body[0] if rows.header is None else rows.header
    end = max(rows.body[-1], rows.margin)
    others = left[:, columns.body].any(1) | has_text
    others[[*rows.body, rows.margin, start]] = False
    for i in np.flatnonzero(others).tolist():
        name = sheet.text(i, columns.header)
        what, costs = quoted(name) if name else "it", left[i, columns.body]
        plain = costs & (sheet.kinds[i, columns.body] > QUANTITY)
        if says_total(name):
            continue
        is_inside = start < i < end and (costs.any() or name)
        if is_inside or (i < start and rows.header is None and 2 * plain.sum() > plain.size > 1):
            text = sheet.text(i, columns.margin)
            fault = f"{quoted(text)}, not a number" if text else "missing: for none, write 0"
            if sheet.is_turned:
                raise InputError(
                    f"{sheet.turned.line(columns.margin)}: the {noun} of {name or sheet.line(i)} "
                    f"is {fault}"
                )
            raise InputError(f"{sheet.line(i)}: the {noun}{name and ' of '}{name} is {fault}")
        if i < start and has_amount[i] and name and not sheet.numbers[i, columns.header]:
            raise InputError(
                f"{sheet.line(i)}: {what} has an amount, but stands before the names in "
                f"{sheet.line(start)}: move it or delete it"
            )
        # A row with a cell too many spills into the next column.
        spills = sheet.is_turned and sheet.row_numbers[i] == sheet.row_numbers[end] + 1
        if i > end and (has_amount[i] or plain.sum() > 1 or (spills and plain.any())):
            if sheet.is_turned and not name:
                j = int(left[i].argmax())
                raise InputError(
                    f"{sheet.turned.line(j)}: {quoted(sheet.text(i, j))} stands in "
                    f"{sheet.line(i)}, "
                    "past the end of the table; is there a cell too many, or a comma in a name or "
                    "a number without quotation marks?"
                )
            raise InputError(
                f"{sheet.line(i)}: {what} has numbers, but comes after {sheet.line(end)}, which "
                "ends the table: move it or delete it"
            )
