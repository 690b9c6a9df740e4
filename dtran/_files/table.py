"""A planner's table: costs in a grid, with names on two sides and amounts on the other two."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.limits import check_size
from .._problem.arrays import Array
from .._problem.transportation import Problem
from .figures import is_number, spellings
from .layout import Layout, find_layout, no_margin_row, role
from .sheet import split
from .words import Where, check_amounts, check_costs, parse, quoted

_DASHES = {"-", "--", "\u2013", "\u2014"}
_NO_ROUTE = _DASHES | {"x", "m", "n/a", "na", "none", "inf", "+inf", "infinity", "∞"}
_ACCOUNTING_ZERO = re.compile(r"(?<! ) -(?:   ?|\?\? )(?! )")


class _Cells(NamedTuple):
    texts: list[str]
    where: Where


def read_table(text: str, decimal: str | None, notes: list[str]) -> Problem:
    """Whatever was assumed about the text is added to `notes`."""
    sheet, delimiter = split(text)
    layout = find_layout(sheet)
    try:
        return _problem(layout, text, decimal, delimiter, notes)
    except InputError as error:
        # Where a table does not add up, a margin with an unknown label is probably no margin.
        column, row = layout.labels
        if not role(column):
            cause, label = f"line {layout.header.line} has no column named Supply", column
        elif not role(row):
            cause, label = no_margin_row(layout.margin_row), row
        else:
            raise
        raise InputError(f"{cause} (with {quoted(label)} in its place: {error})") from None


def _problem(
    layout: Layout, text: str, decimal: str | None, delimiter: str, notes: list[str]
) -> Problem:
    rows, columns, margin = layout.rows, layout.columns, layout.margin_row
    if not rows or not columns:
        raise InputError(f"line {layout.header.line}: the table needs a source and a sink")
    row_names = [row.cells[layout.name_column] for row in rows]
    column_names = [layout.header.cells[j] for j in columns]
    is_turned = role(layout.labels[0]) < role(layout.labels[1])
    nouns = ("demand", "supply") if is_turned else ("supply", "demand")

    def cost_name(i: int, j: int) -> str:
        ends = (column_names[j], row_names[i]) if is_turned else (row_names[i], column_names[j])
        return "line {}: the cost from {} to {}".format(rows[i].line, *ends)

    down = _Cells(
        [row.cells.get(layout.margin_column, "") for row in rows],
        lambda i: f"line {rows[i].line}: the {nouns[0]} of {row_names[i]}",
    )
    across = _Cells(
        [margin.cells.get(j, "") for j in columns],
        lambda j: f"line {margin.line}: the {nouns[1]} of {column_names[j]}",
    )
    corner_text = margin.cells.get(layout.margin_column, "")
    corner = _Cells(
        [corner_text] * is_number(corner_text), lambda _: f"line {margin.line}: the total"
    )
    for cells in down, across:
        if "" in cells.texts:
            raise InputError(f"{cells.where(cells.texts.index(''))} is missing: for none, write 0")
    ends, costs = _routes(layout, cost_name, text, notes)
    check_size(len(rows) + len(columns), len(costs.texts))

    groups = costs, down, across, corner
    cost, by_row, by_column, total = _numbers(groups, decimal, delimiter, notes)
    check_amounts(by_row, down.where)
    check_amounts(by_column, across.where)
    check_costs(cost, len(rows) + len(columns), costs.where)
    with np.errstate(over="ignore", invalid="ignore"):
        are_equal = _check_totals(layout, by_row.sum(), by_column.sum(), total)
        row_sums = np.bincount(ends[0], cost, len(rows))
        if not role(layout.labels[0]) and np.allclose(row_sums, by_row):
            raise InputError("it holds the sum of each row")
    same_names = [*row_names, layout.labels[1]] == [*column_names, layout.labels[0]]
    if same_names and not role(layout.labels[0]) and not total.any():
        raise InputError("both sides have the same names, as in a table of distances")
    stops_in_last_amount = text.count("\n") + 1 == margin.line and text[-1] != delimiter
    if stops_in_last_amount and not corner_text and not are_equal:
        raise InputError(
            f"line {margin.line} stops before its last cell, and the totals differ: is the file "
            "cut short? If not, end the line"
        )

    for label, noun in zip(layout.labels, nouns, strict=True):
        if not role(label):
            notes.append(f"{quoted(label)} was read as the {noun}, since the totals are then equal")

    amounts, names = [by_row, by_column], [row_names, column_names]
    if is_turned:
        amounts, names, ends = amounts[::-1], names[::-1], ends[::-1]
    if cost.size == len(rows) * len(columns):
        matrix = cost.reshape(len(rows), -1)
        matrix = matrix.T if is_turned else matrix
        return Problem(amounts[0], amounts[1], matrix, source_names=names[0], sink_names=names[1])
    order = ends[0].argsort(kind="stable")
    edges = ends[0][order], ends[1][order], cost[order]
    return Problem.from_edges(
        amounts[0], amounts[1], *edges, source_names=names[0], sink_names=names[1]
    )


def _routes(
    layout: Layout, name: Callable[[int, int], str], text: str, notes: list[str]
) -> tuple[Array, _Cells]:
    """The row and the column of each route, and its cost."""
    index = {j: k for k, j in enumerate(layout.columns)}
    ends: tuple[list[int], list[int]] = [], []
    texts, dashes = [], []
    for i, row in enumerate(layout.rows):
        for j, cell in row.cells.items():
            if j not in index:
                continue
            if cell in _DASHES:
                dashes.append((i, index[j]))
            elif cell.lower() not in _NO_ROUTE:
                ends[0].append(i)
                ends[1].append(index[j])
                texts.append(cell)
    # Accountants write a dash for zero, and so may anyone who marks missing routes another way.
    if dashes:
        dash, way_out = f"{name(*dashes[0])} is a dash", "write 0, or leave the cell empty"
        has_other_marks = len(texts) + len(dashes) < len(layout.rows) * len(index)
        if has_other_marks or _ACCOUNTING_ZERO.search(text):
            raise InputError(f"{dash}, which here may mean zero or no route: {way_out}")
        notes.append(f"{dash}, and dashes were read as no route; to be clear, {way_out}")
    return np.array(ends, np.int32), _Cells(texts, lambda k: name(ends[0][k], ends[1][k]))


def _numbers(
    groups: tuple[_Cells, ...], decimal: str | None, delimiter: str, notes: list[str]
) -> list[Array]:
    def place(text: str) -> str:
        cells = next(cells for cells in groups if text in cells.texts)
        return cells.where(cells.texts.index(text))

    texts = (text for cells in groups for text in cells.texts)
    plain = spellings(texts, decimal, delimiter, place, notes)
    return [parse([plain[text] for text in cells.texts], cells.where) for cells in groups]


def _check_totals(layout: Layout, down: float, across: float, corner: Array) -> bool:
    """Whether the totals are equal. Only that vouches for margins with labels we do not know."""
    totals = f"the totals are {down:.15g} and {across:.15g}"
    for value in corner:
        if value and not (math.isclose(value, down) or math.isclose(value, across)):
            raise InputError(
                f"line {layout.margin_row.line}: under {quoted(layout.labels[0])} stands "
                f"{value:.15g}, but {totals}: is something missing, or a cell out of place?"
            )
    are_equal = math.isclose(down, across)
    if not are_equal and not all(map(role, layout.labels)):
        raise InputError(totals)
    return are_equal
