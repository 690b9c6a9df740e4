"""Signs that a grid which reads without fault is still not what its owner meant."""

import re

import numpy as np

from .._base.errors import InputError
from .._problem.arrays import Array
from .layout import Grid, Margin
from .ledger import are_equal, counted, is_count, total
from .sheet import TEXT
from .vocabulary import says_total
from .words import quoted

_THOUSANDS = re.compile(r"\b\d{1,3},\d{3}\b")


def check_margins(
    grid: Grid, margins: tuple[Margin, Margin], cost: Array, amounts: list[Array], notes: list[str]
) -> None:
    """Margins without labels have two witnesses: the shape of the table, and equal totals.

    With both they are taken silently, with one they get a warning, and with none a refusal.
    `cost` has NaN for no route.
    """
    sheet, rows, columns = grid
    is_balanced = are_equal(*amounts)
    totals = f"the totals are {total(amounts[0]):.15g} and {total(amounts[1]):.15g}"
    corner = sheet.text(rows.margin, columns.margin)
    if sheet.is_cut and rows.margin == len(sheet.codes) - 1 and not is_balanced and not corner:
        raise InputError(
            f"{sheet.line(-1)} stops before its last cell, and the totals differ: is the file "
            "cut short? If not, end the line"
        )
    sides = zip(margins, (grid, grid.turned), (cost, cost.T), amounts, strict=True)
    unlabelled = [side for side in sides if side[0].rank > 2]
    if not unlabelled:
        return
    for _, side, own, amount in unlabelled:
        with np.errstate(all="ignore"):
            if own.shape[1] > 1 and np.allclose(np.nansum(own, 1), amount, 1e-9):
                raise InputError(
                    f"it holds the sum of each {'column' if side.sheet.is_turned else 'row'}"
                )
    counts = [is_count(g.sheet.texts(g.rows.body, g.columns.margin)) for g in (grid, grid.turned)]
    if all(counts) and rows.header is None and columns.header is None and cost.size > 1:
        raise InputError("they count up, as names do")

    labels = [margin.label for margin, *_ in unlabelled if margin.label]
    is_hollow = len(cost) == len(cost.T) > 1 and not np.nan_to_num(cost.diagonal()).any()
    has_names = [side.rows.header is not None for _, side, *_ in unlabelled]
    has_total = corner != "0" and sheet.numbers[rows.margin, columns.margin]
    if (
        labels
        and not has_total
        and [*grid.names(), rows.label] == [*grid.turned.names(), columns.label]
    ):
        raise InputError("both sides have the same names, as in a table of distances")
    # A line without a name among named ones is a margin; so are two with no cost in their corner.
    is_in_step = (rows.margin > rows.body[0]) == (columns.margin > columns.body[0]) or len(
        unlabelled
    ) < 2
    has_shape = not labels and (all(has_names) or (corner != "0" and is_in_step and not is_hollow))
    if not has_shape and not is_balanced:
        raise InputError(totals)
    if not has_shape or not is_balanced:
        lines = " and ".join(
            quoted(margin.label) if margin.label else side.sheet.turned.line(margin.column)
            for margin, side, *_ in unlabelled
        )
        reason = "since the totals are then equal" if is_balanced else f"though {totals}"
        notes.append(
            f"the amounts were taken from {lines}, {reason}; to be clear, label them Supply and "
            "Demand, or if these are costs alone, give --assignment"
        )


def derived_rows(grid: Grid, cost: Array, amounts: Array) -> list[str]:
    """A first or last row that is the sum or the mean of the others, whatever its name."""
    table, count = np.column_stack([cost, amounts]), len(cost)
    if count < 3 or cost.shape[1] < 2:
        return []
    for k, others in (count - 1, table[:-1]), (count - 2, table[:-2]), (0, table[1:]):
        row = table[k]
        if len(others) < 2 or np.isnan(row).sum() > len(row) - 3:
            continue
        with np.errstate(all="ignore"):
            sums, given = np.nansum(others, 0), (~np.isnan(others)).sum(0)
            # A mean is rounded, so it may be off by half of its last digit.
            digit = next(
                (10.0**-d for d in range(3) if np.allclose(row, row.round(d), 0, 1e-9, True)), 1e-3
            )
            is_sum = np.isclose(row, sums) | (given == 0)
            is_mean = (abs(row - sums / given) <= digit / 2 + 1e-9) | (given == 0)
            varies = (np.fmax.reduce(others) > np.fmin.reduce(others))[:-1].any()
        if is_sum[:-1].all() and sums[:-1].any() and (is_sum[-1] or len(row) > 3):
            what = "sum"
        elif is_mean[:-1].all() and varies and (is_mean[-1] or is_sum[-1] or len(row) > 4):
            what = "mean"
        else:
            continue
        return [
            f"{grid.sheet.line(grid.rows.body[k])}: {quoted(str(grid.names()[k]))} is the {what} "
            "of the others, but was read as a source or a sink: if it is neither, delete it"
        ]
    last = str(grid.names()[-1])
    if says_total(last):
        return [
            f"{grid.sheet.line(grid.rows.body[-1])}: {quoted(last)} was read as a source or a "
            "sink: if it is a total or a mean, delete it"
        ]
    return []


def uneven_rows(grid: Grid) -> list[str]:
    """In a row with a cell too few or too many, the costs may have slipped."""
    sheet, rows, columns = grid
    if sheet.delimiter is None:
        return []
    widths, needed = sheet.widths[rows.body], sheet.column_numbers[columns.body[-1]]
    full = widths.min() if rows.header is None else sheet.widths[rows.header]
    for k in np.flatnonzero(widths < needed)[:1]:
        return [
            f"{sheet.line(rows.body[k])} has {counted(needed - widths[k], 'cell')} too few, and "
            "was read as "
            "having no route to the last columns; to be clear, write x for no route"
        ]
    if sheet.delimiter == ",":
        for i in rows.body[widths > max(full, widths.min())][:99]:
            if (
                _THOUSANDS.search(",".join(sheet.texts(i, slice(None))))
                and sheet.kinds[i, -1] != TEXT
            ):
                return [
                    f"{sheet.line(i)} has a cell too many: was a number split by its thousands "
                    "comma?"
                ]
    return []


def is_a_plan(cost: Array, amounts: list[Array]) -> bool:
    """Whether the grid is all zeros, or delivers just what one side asks and the other can give."""
    with np.errstate(all="ignore"):
        sums = [np.nansum(cost, 1), np.nansum(cost, 0)]
        meets = [np.allclose(s, a) for s, a in zip(sums, amounts, strict=True)]
        fits = all((s <= a + 1e-9).all() for s, a in zip(sums, amounts, strict=True))
    return min(cost.shape) > 1 and (not np.nan_to_num(cost).any() or (any(meets) and fits))
