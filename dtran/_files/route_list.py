"""A route a row: from, to and cost, with limits and amounts in further columns or lists."""

from typing import NamedTuple

import numpy as np

from .._base import limits
from .._base.errors import InputError
from .._problem.arrays import Array
from .._problem.network import Network
from .._problem.transportation import Problem
from .headings import AMOUNTS, NAMES, Section
from .ledger import Ledger, Reading, counted, supplies, totalled
from .sheet import QUANTITY, TEXT, UNLIMITED, Sheet, shown
from .values import Cells, open_routes
from .vocabulary import is_summary
from .words import quoted, refuse

_PLAIN_LIST = """
    From,To,Cost,Supply,Demand
    North,Avon,8,35,45
    North,Bude,6,35,40
    South,Avon,9,50,45"""


class _Stated(NamedTuple):
    """One kind of amount. A name is the code of its cell."""

    owners: Array
    cells: Cells
    span: str


def read_route_list(ledger: Ledger, sections: list[Section]) -> Reading:
    sheet, routes = ledger.sheet, sections[0]
    column = _route_columns(ledger, sections)
    rows = _route_rows(ledger, routes, column)
    starts, ends = sheet.codes[rows, column["start"]], sheet.codes[rows, column["end"]]
    stated = _stated_amounts(ledger, sections, column)
    if stated and ledger.request.assignment:
        raise InputError("--assignment is for costs alone, but this list has supplies or demands")
    if not stated and not ledger.request.assignment:
        raise InputError(
            f"this is a list of routes, from {sheet.line(rows[0])} on, with no supplies or "
            "demands. "
            f"If every amount is 1, give --assignment; or else add them, as in:{_PLAIN_LIST}"
        )

    def cells(what: str) -> Cells:
        ledger.use(rows, column[what])
        return Cells.at(sheet, rows, column[what], lambda k: f"{sheet.line(rows[k])}: the {what}")

    costs = cells("cost")
    is_open = open_routes(sheet, costs, ledger.notes)
    for k in np.flatnonzero(costs.codes == 0)[:1].tolist():
        ledger.notes.append(f"{costs.where(k)} is empty, and was read as no route, not as 0")
    bounds = {what: cells(what) for what in ("capacity", "minimum") if what in column}
    groups = {what: own.only(_is_limit(own)) for what, own in bounds.items()}
    for what, (_, own, _) in stated.items():
        groups[what] = own.only((own.kinds != UNLIMITED) | (what != "supply"))
    headings = [sheet.text(s.header, j) for s in sections for j in s.columns(*AMOUNTS, *bounds)]
    cost, *arrays = ledger.read(costs.only(is_open), list(groups.values()), headings)
    value = dict(zip(groups, arrays, strict=True))

    route_count = counted(cost.size, "route")
    ledger.account.append(("Costs", f"{sheet.span(rows, column['cost'])}, {route_count}"))
    for what in bounds:
        label = "Capacities" if what == "capacity" else "Minimums"
        ledger.account.append((label, sheet.span(rows, column[what])))
    limit = {what: _limit(what, own, value[what], is_open) for what, own in bounds.items()}
    if stated:
        supply, demand = _amounts(ledger, stated, value, starts, ends)
    else:
        supply, demand = (dict.fromkeys(_distinct(side), 1) for side in (starts, ends))
        ledger.account.append(("Amounts", "1 for each source and each sink"))
    return ledger.close(_problem(ledger, supply, demand, starts, ends, is_open, cost, limit))


def _route_columns(ledger: Ledger, sections: list[Section]) -> dict[str, int]:
    """The column of each role in the list of routes."""
    sheet, routes = ledger.sheet, sections[0]
    column = {role: j for j, role in reversed(routes.roles.items())}
    for role in "cost" if "cost" in column else "distance", "capacity", "minimum", *AMOUNTS:
        if len(found := routes.columns(role)) > 1:
            one, other = (quoted(sheet.text(routes.header, j)) for j in found[:2])
            raise InputError(
                f"{sheet.line(routes.header)}: {one} and {other} may each be the {role}: keep one"
            )
    column.setdefault("cost", column.get("distance", -1))
    has_supplies = any(s.columns("supply", "balance") for s in sections) or any(
        s.columns("capacity") for s in sections[1:]
    )
    if "capacity" in column and not has_supplies and any(s.columns("demand") for s in sections):
        column["supply"] = column.pop("capacity")
        heading = quoted(sheet.text(routes.header, column["supply"]))
        ledger.notes.append(
            f"{heading} was read as the supply of each source, not as a limit on each route"
        )
    return column


def _route_rows(ledger: Ledger, routes: Section, column: dict[str, int]) -> Array:
    """The rows with both names, down to the last that holds a number."""
    sheet, rows = ledger.sheet, routes.rows
    ends, last = [column["start"], column["end"]], max(routes.roles)
    names = sheet.codes[rows[:, None], ends]
    has_data = sheet.numbers[rows, min(routes.roles) : last + 1].any(1)
    is_route = names.all(1) & np.logical_or.accumulate(has_data[::-1])[::-1]
    odd = np.flatnonzero(~is_route & sheet.numbers[rows, column["cost"]])
    for i in rows[odd].tolist():
        if not any(map(is_summary, sheet.texts(i, ends))):
            raise InputError(f"{sheet.line(i)} has a cost, but lacks the name of its start or end")
    rows = rows[is_route]
    if not rows.size:
        raise InputError(f"{sheet.line(routes.header)} heads a list of routes, but none follows")
    ledger.use(rows, ends)
    if sheet.delimiter == "," and last + 1 < len(sheet.column_numbers):
        is_next = sheet.column_numbers[last + 1] == sheet.column_numbers[last] + 1
        for i in rows[
            sheet.numbers[rows, last + 1] & is_next & (sheet.codes[routes.header, last + 1] == 0)
        ][:1]:
            raise InputError(
                f"{sheet.line(i)} has a cell too many: is there a comma in a name or a number "
                "without quotation marks?"
            )
    if sheet.delimiter and (widths := sheet.widths[rows]).min() < min(
        widths.max(), sheet.column_numbers[last]
    ):
        ledger.notes.append(
            f"{sheet.line(rows[widths.argmin()])} has fewer cells than others; its last were read "
            "as empty"
        )
    return rows


def _stated_amounts(
    ledger: Ledger, sections: list[Section], column: dict[str, int]
) -> dict[str, _Stated]:
    """Beside a route, a supply is its start's and a demand its end's. Other rows have one name."""
    sheet = ledger.sheet
    parts: dict[str, list[tuple[Array, int, Array]]] = {}
    for section in sections:
        if section is sections[0]:
            found = [(what, column[what]) for what in AMOUNTS if what in column]
            names = [column["start"], column["end"]]
        else:
            found = [
                (section.roles[j].replace("capacity", "supply"), j)
                for j in section.columns(*AMOUNTS, "capacity")
            ]
            names = section.columns(*NAMES)[:1]
        for what, j in found if names else ():
            rows = section.rows[sheet.codes[section.rows, j] > 0]
            first, second = (
                sheet.codes[rows, k]
                for k in (names[0], names[-1])[:: -1 if what == "demand" else 1]
            )
            if what == "balance" and (both := (first > 0) & (second > 0) & (len(names) > 1)).any():
                raise InputError(
                    f"{sheet.line(rows[both][0])}: the amount may belong to either end of the "
                    "route: give Supply and Demand a column each"
                )
            owners = np.where(first, first, second)
            totals = [code for code in _distinct(owners) if is_summary(shown(sheet.cells[code]))]
            kept = ~np.isin(owners, [0, *totals])
            ledger.use(rows[kept], [j, *names])
            if kept.any():
                parts.setdefault(what, []).append((rows[kept], j, owners[kept]))
    return {what: _joined(sheet, what, own) for what, own in parts.items()}


def _joined(sheet: Sheet, what: str, parts: list[tuple[Array, int, Array]]) -> _Stated:
    rows, owners = (np.concatenate([part[k] for part in parts]) for k in (0, 2))
    columns = np.concatenate([np.full(own.size, j) for own, j, _ in parts])
    cells = Cells.at(
        sheet,
        rows,
        columns,
        lambda k: f"{sheet.line(rows[k])}: the {what} of {shown(sheet.cells[owners[k]])}",
    )
    return _Stated(owners, cells, " and ".join(sheet.span(own, j) for own, j, _ in parts))


def _is_limit(cells: Cells) -> Array:
    """An empty cell, a dash or "unlimited" is none."""
    return np.asarray((cells.kinds == TEXT) | (cells.kinds >= QUANTITY))


def _limit(what: str, cells: Cells, given: Array, is_open: Array) -> Array:
    """The capacity or the minimum of each open route."""
    endless = limits.UNLIMITED if given.dtype.kind == "i" else np.inf
    limit = np.full(is_open.size, endless if what == "capacity" else 0, given.dtype)
    limit[_is_limit(cells)] = given
    refuse(limit < 0, limit, cells.where, "which is negative")
    if what == "minimum":
        refuse((limit > 0) & ~is_open, limit, cells.where, "but there is no such route")
    return np.asarray(limit[is_open])


def _amounts(
    ledger: Ledger, stated: dict[str, _Stated], value: dict[str, Array], starts: Array, ends: Array
) -> tuple[dict[int, float], dict[int, float]]:
    """The supply and the demand of each name that states one."""
    what, only = next(iter(stated.items()))
    if "balance" in stated or (len(stated) == 1 and (value[what] < 0).any()):
        if len(stated) > 1:
            raise InputError("give either one column of balances, or Supply and Demand")
        supply, demand = _by_sign(ledger, only, value[what], starts, ends, what == "demand")
        places = [only.span] * 2
    else:
        for noun in {"supply", "demand"} - {*stated}:
            raise InputError(
                f"this list of routes has no column named {noun.title()}, as in:{_PLAIN_LIST}"
            )
        offers, needs = stated["supply"], stated["demand"]
        demand = _by_name(needs, value["demand"])
        refuse(value["demand"] < 0, value["demand"], needs.cells.where, "which is negative")
        supply = _by_name(
            offers, supplies(offers.cells, value["supply"], np.array([*demand.values()]))
        )
        places = [offers.span, needs.span]
    for label, place, amounts in zip(
        ("Supplies", "Demands"), places, (supply, demand), strict=True
    ):
        cells = stated["supply"].cells if label == "Supplies" and "supply" in stated else None
        ledger.account.append((label, totalled(place, np.array([*amounts.values()]), cells)))
    return supply, demand


def _by_name(stated: _Stated, values: Array) -> dict[int, float]:
    """An amount may be repeated with every route of its owner, but must not change."""
    first = np.zeros(stated.owners.max() + 1, np.int64)
    first[stated.owners[::-1]] = np.arange(values.size)[::-1]
    for k in np.flatnonzero(values != values[first[stated.owners]])[:1].tolist():
        before, where = int(first[stated.owners[k]]), stated.cells.where
        raise InputError(f"{where(before)} is {values[before]}, but {where(k)} is {values[k]}")
    owners = _distinct(stated.owners)
    return dict(zip(owners, values[first[owners]].tolist(), strict=True))


def _by_sign(
    ledger: Ledger, stated: _Stated, values: Array, starts: Array, ends: Array, is_demand: bool
) -> tuple[dict[int, float], dict[int, float]]:
    """Books differ on the sign of a supply. Names that only send, or only receive, show it."""
    balance, senders, receivers = _by_name(stated, values), {*_distinct(starts)}, {*_distinct(ends)}
    sends = {
        b > 0 for name, b in balance.items() if b and name in senders and name not in receivers
    }
    receives = {
        b > 0 for name, b in balance.items() if b and name in receivers and name not in senders
    }
    in_between = any(b and (name in senders) == (name in receivers) for name, b in balance.items())
    if len(sends) > 1 or len(receives) > 1 or (sends & receives and in_between):
        raise InputError(
            f"the signs in {stated.span} do not tell supplies from demands: give each a column"
        )
    is_positive = (sends or {not sign for sign in receives} or {not is_demand}).pop()
    supply, demand = {}, {}
    for name, b in balance.items():
        gives = (
            name in senders if (name in senders) != (name in receivers) else (b > 0) == is_positive
        )
        (supply if gives else demand)[name] = abs(b)
    return supply, demand


def _problem(
    ledger: Ledger,
    supply: dict[int, float],
    demand: dict[int, float],
    starts: Array,
    ends: Array,
    is_open: Array,
    cost: Array,
    limit: dict[str, Array],
) -> Problem | Network:
    """A Network if a name is both a start and an end, unless the two sides only share names."""
    sheet = ledger.sheet
    sources = _distinct(starts, [code for code, amount in supply.items() if amount])
    sinks = _distinct(ends, [code for code, amount in demand.items() if amount])
    name = {code: shown(sheet.cells[code]) for code in sorted({*sources, *sinks})}
    seen: dict[str, int] = {}
    for code, text in name.items():
        if (first := seen.setdefault(text.casefold(), code)) != code:
            raise InputError(
                f"{quoted(name[first])} is also spelt {quoted(text)}: use one spelling"
            )
        if is_summary(text):
            raise InputError(
                f"{quoted(text)} does not look like a source or a sink: delete it, or rename it if "
                "it is one"
            )
    shared = sorted({*sources} & {*sinks})
    is_network = shared and not (starts == ends).any() and not ledger.request.assignment
    for side, amounts, noun in (sources, supply, "supply"), (sinks, demand, "demand"):
        for code in sorted({*side} - {*amounts} - ({*shared} if is_network else set()))[:1]:
            raise InputError(f"the {noun} of {name[code]} is missing: for none, write 0")
    starts, ends = starts[is_open], ends[is_open]
    pairs = np.sort(starts.astype(np.int64) * len(sheet.cells) + ends)
    for pair in pairs[1:][pairs[1:] == pairs[:-1]][: "capacity" not in limit].tolist():
        start, end = (name[code] for code in divmod(pair, len(sheet.cells)))
        ledger.notes.append(
            f"the route from {start} to {end} stands more than once; the best cost counts"
        )

    def places(codes: Array, side: list[int]) -> Array:
        place = np.zeros(len(sheet.cells), np.int32)
        place[side] = np.arange(len(side))
        return np.asarray(place[codes])

    if is_network:
        ledger.account.append(
            ("Network", f"{counted(len(name), 'node')}, of which {len(shared):,} can pass goods on")
        )
        for code in [code for code in shared if supply.get(code) and demand.get(code)][:1]:
            ledger.notes.append(
                f"{quoted(name[code])} has a supply and a demand, and was read as one place that "
                "serves itself first; if it is a source and a sink, give them two names"
            )
        balance = [supply.get(code, 0) - demand.get(code, 0) for code in name]
        arcs = places(starts, [*name]), places(ends, [*name])
        return Network(balance, *arcs, cost, names=name.values(), **limit)
    if shared and not ledger.request.assignment:
        ledger.notes.append(
            f"a route leads from a name to itself, so names such as {quoted(name[shared[0]])} were "
            "read as a source and a separate sink, which pass nothing on"
        )
    return Problem.from_edges(
        [supply[code] for code in sources],
        [demand[code] for code in sinks],
        places(starts, sources),
        places(ends, sinks),
        cost,
        source_names=[name[code] for code in sources],
        sink_names=[name[code] for code in sinks],
        **limit,
    )


def _distinct(codes: Array, more: list[int] | None = None) -> list[int]:
    """In the order in which they first stand."""
    return list(dict.fromkeys(codes.tolist() + (more or [])))
