"""A table: costs in a grid, with the amounts in its margins."""

import math
from typing import NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.limits import check_size
from .._problem.arrays import Array
from .._problem.transportation import Problem
from .doubts import check_margins, derived_rows, is_a_plan, uneven_rows
from .headings import find_route_list
from .layout import (
    Grid,
    Margin,
    check_names,
    check_other_rows,
    grid_alone,
    grid_within,
    margin_pairs,
    twins,
)
from .ledger import (
    Ledger,
    Reading,
    Request,
    are_equal,
    counted,
    supplies,
    total,
    totalled,
)
from .route_list import read_route_list
from .sheet import NUMBER, UNLIMITED, UNSAVED, Sheet
from .values import Cells, open_routes
from .vocabulary import role, says_cost, says_limit, says_minimum, says_plan, says_profit
from .words import check_amounts, quoted

PLAIN_LAYOUT = """ The plain layout is:
    Plant,Avon,Bude,Supply
    North,8,6,35
    South,9,12,50
    Demand,45,40,"""


class _Guess(NamedTuple):
    """A reading whose margins lack a label."""

    reading: Reading
    is_balanced: bool
    margins: str


def read_table(sheet: Sheet, request: Request) -> Reading:
    """Labels settle where the margins are. Failing those, every edge of the grid is tried."""
    pairs = margin_pairs(sheet) if sheet.numbers.any() else []
    if not any(across.rank < 2 for _, across in pairs) and (found := find_route_list(sheet)):
        return read_route_list(Ledger(sheet, request), found)

    faults: list[tuple[Margin, Margin, InputError]] = []
    guesses: list[_Guess] = []
    for down, across in pairs:
        is_labelled = max(down.rank, across.rank) <= 2
        if (request.assignment and not is_labelled) or not (
            grid := grid_within(sheet, down, across)
        ):
            continue
        try:
            reading, is_balanced = _read_grid(grid, Ledger(sheet, request), (down, across))
        except InputError as fault:
            faults.append((down, across, fault))
            continue
        if is_labelled:
            return reading
        margins = f"{sheet.turned.line(down.column)} and {sheet.line(across.column)}"
        guesses.append(_Guess(reading, is_balanced, margins))

    if guesses:
        return _best(guesses)
    alone = grid_alone(sheet)
    if request.assignment and alone and not faults:
        return _read_grid(alone, Ledger(sheet, request), None)[0]
    raise _refusal(sheet, alone, faults)


def _best(guesses: list[_Guess]) -> Reading:
    best, *others = sorted(guesses, key=lambda guess: not guess.is_balanced)
    for other in others[:1]:
        if other.is_balanced == best.is_balanced:
            raise InputError(
                f"the amounts may be in {best.margins}, or in {other.margins}: label them Supply "
                "and Demand"
            )
        best.reading.notes.append(
            f"the amounts were taken from {best.margins}, since the totals are then equal; they "
            f"might be in {other.margins}: to be clear, label them Supply and Demand"
        )
    return best.reading


def _refusal(
    sheet: Sheet, alone: Grid | None, faults: list[tuple[Margin, Margin, InputError]]
) -> InputError:
    """The fault of the likeliest reading, if its margins are beyond doubt; or what was found."""
    if alone is None or np.count_nonzero(sheet.numbers) < 2:
        return InputError(
            "this is not DIMACS (a line 'p min NODES ARCS'), and holds no grid of "
            f"numbers.{PLAIN_LAYOUT}"
        )
    found = f"there are numbers in {alone.span}, but no column of supplies and row of demands"
    for down, across, fault in faults[:1]:
        if max(down.rank, across.rank) <= 2:
            return fault
        tried = [(down, sheet.turned, "column"), (across, sheet, "row")]
        if known := [margin.label for margin, _, _ in tried if margin.rank <= 2]:
            wanted = "Demand" if role(known[0]) > 0 else "Supply"
            found = f"there is {quoted(known[0])}, but no {tried[down.rank <= 2][2]} named {wanted}"
        lines = " and ".join(side.line(m.column) for m, side, _ in tried if m.rank > 2)
        found += f" (with {lines} as amounts: {fault})"
    return InputError(
        f"{found}. Costs alone, with every amount 1, need --assignment.{PLAIN_LAYOUT}"
    )


def _read_grid(
    grid: Grid, ledger: Ledger, margins: tuple[Margin, Margin] | None
) -> tuple[Reading, bool]:
    """And whether the totals are equal. Without margins, every amount is 1."""
    sheet, rows, columns = grid
    labels = [columns.label, rows.label]
    roles = [role(m.label) * (m.rank <= 2) for m in margins] if margins else [0, 0]
    is_turned = roles[0] < roles[1]
    nouns = ["demand", "supply"] if is_turned else ["supply", "demand"]
    priced = _claim(grid, ledger, nouns)
    names = grid.names(), grid.turned.names()
    shape = len(names[0]), len(names[1])

    def cost_name(k: int) -> str:
        i, j = divmod(k, shape[1])
        ends = (names[1][j], names[0][i]) if is_turned else (names[0][i], names[1][j])
        return "{}: the cost from {} to {}".format(sheet.line(priced.rows.body[i]), *ends)

    costs = Cells.at(sheet, *priced.block, cost_name)
    is_open = open_routes(sheet, costs, ledger.notes)
    check_size(sum(shape), int(is_open.sum()))
    if rows.margin is None or columns.margin is None:
        (cost,) = ledger.read(costs.only(is_open), [], [])
        amounts = [np.ones(count, np.int64) for count in shape]
        ledger.account.append(("Amounts", "1 for each source and each sink"))
    else:
        cost, amounts = _read_margins(grid, ledger, costs.only(is_open), nouns)

    dense = np.full(shape, np.nan)
    dense.flat[is_open] = cost
    if margins:
        check_margins(grid, margins, dense, amounts, ledger.notes)
    if roles[0] == roles[1] != 0:
        ledger.notes.append(
            f"the labels {quoted(labels[0])} and {quoted(labels[1])} disagree, as they mean the "
            "same: the rows were read as sources, and the columns as sinks"
        )
    ledger.notes += derived_rows(grid, dense, amounts[0])
    ledger.notes += derived_rows(grid.turned, dense.T, amounts[1])
    ledger.notes += uneven_rows(priced)
    ledger.check_currency([str(name) for side in names for name in side])
    if margins and (is_a_plan(dense, amounts) or (priced is grid and _says_plan(grid))):
        ledger.notes.append(
            f"{grid.span} was read as the costs, but looks like a plan of shipments"
        )

    sides = [grid.turned, grid] if is_turned else [grid, grid.turned]
    if is_turned:
        amounts, names = amounts[::-1], names[::-1]
    ends = " to ".join(
        counted(side.rows.body.size, noun)
        + (
            ""
            if side.columns.header is None
            else f" ({side.sheet.span(side.rows.body, side.columns.header)})"
        )
        for side, noun in zip(sides, ("source", "sink"), strict=True)
    )
    ledger.account.insert(0, ("Costs", f"{priced.span}, {counted(cost.size, 'route')} from {ends}"))
    problem = _problem(amounts, names, cost, is_open.reshape(shape), is_turned)
    return ledger.close(problem), are_equal(*amounts)


def _claim(grid: Grid, ledger: Ledger, nouns: list[str]) -> Grid:
    """Give the table's cells their roles, and refuse what must not be left. Gives the costs."""
    sheet, rows, columns = grid
    priced = grid
    for other in twins(grid):
        plans = [_says_plan(g) or _is_unfilled(g) for g in (grid, other)]
        if plans[1] and not sheet.numbers[other.block].any():
            continue
        costs, plan = (other, grid) if plans[0] else (grid, other)
        if sum(plans) != 1 or _says_limits(costs) or _says_limits(plan) or ledger.notes:
            raise InputError(
                f"there are two grids with the same names, in {grid.span} and {other.span}: keep "
                "only the costs, or for limits on routes write a route a row"
            )
        priced = costs
        ledger.account.append(("Shipments", f"{plan.span}, passed over"))
        ledger.notes.append(
            f"there are two grids: {costs.span} was read as the costs, and {plan.span} passed "
            "over as a plan of shipments"
        )
        ledger.use(
            [other.rows.header, *other.rows.body], [other.columns.header, *other.columns.body]
        )
        if plan is other:  # with the sums and the copies of the amounts round it
            bottom, right = plan.rows.body[-1] + 4, plan.columns.body[-1] + 4
            ledger.unused[plan.rows.body[0] : bottom, plan.columns.body[0] : right] = False
    for line in rows.body, rows.header, rows.margin:
        ledger.use(line, columns.body)
    ledger.use(rows.body, columns.header)
    ledger.use(rows.body, columns.margin)
    ledger.use(rows.margin, columns.margin)

    check_other_rows(grid.turned, ledger.unused.T, nouns[1])
    check_other_rows(grid, ledger.unused, nouns[0])
    check_names(grid)
    check_names(grid.turned)
    left = ledger.unused & (sheet.kinds == NUMBER)
    left &= (left.sum(1) > 1)[:, None]
    left &= left.sum(0) > 1
    if left.any() and 4 * left.sum() >= 3 * sheet.numbers[priced.block].sum() * (
        not _is_unfilled(priced)
    ):
        raise InputError(
            f"there are two grids, in {priced.span} and {sheet.span(*left.nonzero())}: keep only "
            "the costs"
        )
    return priced


def _caption(grid: Grid) -> str:
    """The corner of a grid, and the text just above it."""
    sheet, rows, columns = grid
    left, texts = columns.header or 0, [sheet.text(rows.header, columns.header)]
    for i in range(rows.body[0] if rows.header is None else rows.header)[:-4:-1]:
        if sheet.numbers[i, left : columns.body[-1] + 1].any():
            break
        texts += sheet.texts(i, slice(left, columns.body[-1] + 1))
    return " ".join(texts)


def _says_plan(grid: Grid) -> bool:
    caption = _caption(grid)
    return says_plan(caption) and not says_cost(caption) and not says_profit(caption)


def _says_limits(grid: Grid) -> bool:
    caption = _caption(grid)
    return (says_limit(caption) or says_minimum(caption)) and not says_cost(caption)


def _is_unfilled(grid: Grid) -> bool:
    codes = np.unique(grid.sheet.codes[grid.block])
    return all(grid.sheet.cells[code] in ("", "0", 0) for code in codes) and not says_cost(
        _caption(grid)
    )


def _read_margins(
    grid: Grid, ledger: Ledger, costs: Cells, nouns: list[str]
) -> tuple[Array, list[Array]]:
    """The costs; and the amounts of the rows, and of the columns."""
    sheet, rows, columns = grid
    assert rows.margin is not None and columns.margin is not None
    line, names = sheet.line(rows.margin), (grid.names(), grid.turned.names())
    margins = [
        Cells.at(
            sheet,
            rows.body,
            columns.margin,
            lambda i: f"{sheet.line(rows.body[i])}: the {nouns[0]} of {names[0][i]}",
        ),
        Cells.at(
            sheet, rows.margin, columns.body, lambda j: f"{line}: the {nouns[1]} of {names[1][j]}"
        ),
    ]
    spans = [sheet.span(rows.body, columns.margin), sheet.span(rows.margin, columns.body)]
    step = 1 if nouns[0] == "supply" else -1
    (offers, needs), spans = margins[::step], spans[::step]
    corner = Cells.at(sheet, rows.margin, columns.margin, lambda _: f"{line}: the total")
    corner = corner.only(
        (corner.kinds > UNLIMITED) & (sheet.text(rows.margin, columns.margin) != UNSAVED)
    )

    groups = [offers.only(offers.kinds != UNLIMITED), needs, corner]
    cost, given, demand, stated = ledger.read(costs, groups, [columns.label, rows.label])
    check_amounts(demand, needs.where)
    supply = supplies(offers, given, demand)
    totals = total(supply), total(demand)
    for value in stated.tolist():
        if value and not any(math.isclose(value, sum_) for sum_ in totals):
            raise InputError(
                f"{line}: in the corner, {sheet.span(rows.margin, columns.margin)}, stands "
                "{:.15g}, but the totals are {:.15g} and {:.15g}: is something missing, or a "
                "number split by its thousands comma?".format(value, *totals)
            )
    if ledger.request.assignment and not ((supply == 1).all() and (demand == 1).all()):
        raise InputError(f"--assignment is for costs alone, but {spans[0]} holds supplies")
    ledger.account[:0] = [
        ("Supplies", totalled(spans[0], supply, offers)),
        ("Demands", totalled(spans[1], demand)),
    ]
    return cost, [supply, demand][::step]


def _problem(
    amounts: list[Array],
    names: tuple[list[str] | list[int], ...],
    cost: Array,
    is_open: Array,
    is_turned: bool,
) -> Problem:
    matrix = np.zeros(is_open.shape, cost.dtype)
    matrix[is_open] = cost
    if is_turned:
        matrix, is_open = matrix.T, is_open.T
    supply, demand = amounts
    if is_open.all():
        return Problem(supply, demand, matrix, source_names=names[0], sink_names=names[1])
    source, sink = is_open.nonzero()
    return Problem.from_edges(
        supply, demand, source, sink, matrix[is_open], source_names=names[0], sink_names=names[1]
    )
