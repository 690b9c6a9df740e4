"""Signs that a grid which reads without fault is still not what its owner meant.

Each function gives warnings. A `cost` here is a matrix of floats, with NaN for no route.
"""

import re

import numpy as np

from .._base.errors import InputError
from .._problem.arrays import Array
from .figures import CURRENCY
from .layout import Grid, Margin
from .ledger import are_equal, counted, total
from .sheet import TEXT
from .vocabulary import UNLABELLED, says_cost, says_limit, says_minimum, says_plan, says_total
from .words import quoted

_THOUSANDS = re.compile(r"\b\d{1,3},\d{3}\b")


def margins(
    grid: Grid, pair: tuple[Margin, Margin], cost: Array, amounts: list[Array]
) -> list[str]:
    """Margins without labels have two witnesses: the shape of the table, and equal totals.

    With both they are taken silently, with one they get a warning, and with none a refusal.
    """
    sheet, rows, columns = grid
    is_balanced, corner = are_equal(*amounts), sheet.text(rows.margin, columns.margin)
    totals = f"the totals are {total(amounts[0]):.15g} and {total(amounts[1]):.15g}"
    if sheet.is_cut and rows.margin == len(sheet.codes) - 1 and not is_balanced and not corner:
        raise InputError(
            f"{sheet.line(-1)} stops before its last cell, and the totals differ: is the file cut "
            "short? If not, end the line"
        )
    bare = []
    for margin, side, own, amount in zip(
        pair, (grid, grid.turned), (cost, cost.T), amounts, strict=True
    ):
        if margin.rank == UNLABELLED:
            bare.append(side)
            if len(own.T) > 1 and np.allclose(np.nansum(own, 1), amount, 1e-9):
                raise InputError(
                    f"it holds the sum of each {'column' if side.sheet.is_turned else 'row'}"
                )
    if not bare:
        return []
    counts = [margin.counts for margin in pair if margin.rank == UNLABELLED]
    if counts == [True, True] or (any(counts) and not is_balanced):
        raise InputError("the numbers there count up, as names do")
    words = [side.columns.label for side in bare if side.columns.label]
    has_same_names = [*grid.names(), rows.label] == [*grid.turned.names(), columns.label]
    if (
        words
        and has_same_names
        and not (corner != "0" and sheet.numbers[rows.margin, columns.margin])
    ):
        raise InputError("both sides have the same names, as in a table of distances")

    # A line without a name among named ones is a margin. So are two that meet in no cost, if both
    # are first or both last, and the other cells of that diagonal are not just as empty.
    are_nameless = all(side.rows.header is not None for side in bare)
    are_alike = (pair[0].column > columns.body[0]) == (pair[1].column > rows.body[0])
    is_hollow = len(cost) == len(cost.T) > 1 and not np.nan_to_num(cost.diagonal()).any()
    has_corner = corner != "0" and (are_alike or len(bare) < 2) and not is_hollow
    has_shape = not words and (are_nameless or has_corner)
    if has_shape and is_balanced:
        return []
    if not has_shape and not is_balanced:
        raise InputError(totals)
    lines = " and ".join(
        quoted(side.columns.label)
        if side.columns.label
        else side.sheet.turned.line(side.columns.margin)
        for side in bare
    )
    reason = "since the totals are then equal" if is_balanced else f"though {totals}"
    return [
        f"the amounts were taken from {lines}, {reason}; to be clear, label them Supply and "
        "Demand, or if these are costs alone, give --assignment"
    ]


def names_as_costs(grid: Grid) -> list[str]:
    """In costs alone, nothing but words tells names or amounts from costs."""
    sheet, rows, columns = grid
    for side in grid, grid.turned:
        first = side.rows.body[0]
        is_odd = rows.body.size != columns.body.size or side.sheet.counts(first, side.columns.body)
        if is_odd and side.rows.header is None and side.columns.header is not None:
            return [f"{side.sheet.line(first)} was read as costs, not as names"]
    corners = [sheet.codes[rows.body[k], columns.body[k]] for k in (0, -1)]
    if np.count_nonzero(sheet.codes[grid.block] == 0) == 1 and not all(corners):
        return [
            f"all of {grid.span} was read as costs, though one corner is empty, as between margins"
        ]
    return []


def derived_row(grid: Grid, cost: Array, amounts: Array) -> list[str]:
    """A row that was worked out from the others, or is a note, whatever its name."""
    sheet, rows, columns = grid
    table, last = np.column_stack([cost, amounts]), len(cost) - 1
    # A mean stands at one end. A sum may also close a group, and is then half of the running sum.
    halves = np.flatnonzero(np.isclose(2 * np.nan_to_num(table), np.nancumsum(table, 0)).all(1))
    tests = [(k, table[:k]) for k in (last, last - 1, *halves[halves > 1][:1])] + [(0, table[1:])]
    found = [
        (k, "is the sum or the mean of the others")
        for k, others in tests
        if k >= 0 and len(others) > 1 and _is_derived(table[k], others)
    ]
    name = sheet.text(rows.body[last], columns.header)
    if rows.margin is not None and (says_total(name) or says_limit(name) or says_minimum(name)):
        found.append((last, "sounds like a summary or a limit"))
    if rows.margin is not None and rows.margin < rows.body[0] and np.isnan(cost[last]).all():
        found.append((last, "has no cost"))
    return [
        f"{sheet.line(rows.body[k])}: {quoted(str(grid.names()[k]))} {why}, but was read as a "
        "source or a sink: if it is neither, delete it"
        for k, why in found[:1]
    ]


def _is_derived(row: Array, others: Array) -> bool:
    """The last number is the amount. Among few costs it must agree too, or this may be chance."""
    sums, given = np.nansum(others, 0), np.count_nonzero(~np.isnan(others), 0)
    costs = np.count_nonzero(~np.isnan(row[:-1]))
    # A mean is rounded, so it may be off by half of its last digit.
    digits = next((d for d in range(3) if np.allclose(row, row.round(d), 0, 1e-9, True)), 3)
    is_sum = np.isclose(row, sums) | (given == 0)
    is_mean = (abs(row - sums / given) <= 0.5 / 10**digits + 1e-9) | (given == 0)
    varies = (np.fmax.reduce(others) > np.fmin.reduce(others))[:-1].any()
    if is_sum[:-1].all() and sums[:-1].any():
        return bool(costs + is_sum[-1] > 2)
    return bool(
        is_mean[:-1].all() and varies and costs + 2 * (is_mean[-1] or is_sum[-1]) + (digits > 0) > 3
    )


def uneven_row(grid: Grid) -> list[str]:
    """In a row with a cell too few or too many, the costs may have slipped."""
    sheet, rows, columns = grid
    if sheet.delimiter is None:
        return []
    widths, needed = sheet.widths[rows.body], sheet.column_numbers[columns.body[-1]]
    for k in np.flatnonzero(widths < needed)[:1]:
        return [
            f"{sheet.line(rows.body[k])} has {counted(needed - widths[k], 'cell')} too few, and "
            "was "
            "read as having no route at its end; to be clear, write x for no route"
        ]
    full = max(widths.min(), 0 if rows.header is None else sheet.widths[rows.header])
    for i in rows.body[widths > full][:99] if sheet.delimiter == "," else ():
        if _THOUSANDS.search(",".join(sheet.texts(i, slice(None)))) and sheet.kinds[i, -1] != TEXT:
            return [
                f"{sheet.line(i)} has a cell too many: was a number split by its thousands comma?"
            ]
    return []


def plan_as_costs(grid: Grid, cost: Array, amounts: list[Array]) -> list[str]:
    """A plan is headed so, or is still all zeros, or ships just what one side has."""
    corner = grid.sheet.text(grid.rows.header, grid.columns.header)
    sides = [(np.nansum(cost, 1 - k), amounts[k]) for k in (0, 1)]
    adds_up = any(np.allclose(*side) for side in sides) and all(
        (s <= a + 1e-9).all() for s, a in sides
    )
    is_empty = not np.nan_to_num(cost).any()
    if (says_plan(corner) and not says_cost(corner)) or (
        min(cost.shape) > 1 and (adds_up or is_empty)
    ):
        return [f"{grid.span} was read as the costs, but looks like a plan of shipments"]
    return []


def currencies(names: list[list[str] | list[int]]) -> list[str]:
    """In names such as "Leeds (£)"."""
    brackets = re.findall(r"\([^()]*\)", "\n".join(str(name) for side in names for name in side))
    signs = sorted(set(CURRENCY.findall(" ".join(brackets))))
    return [f"the names speak of {' and '.join(signs)}, and nothing was converted"] * (
        len(signs) > 1
    )
