"""Keeps the one rule of tables: every number in the file has a role, or is named to the user."""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from .._problem.arrays import Array
from .._problem.network import Network
from .._problem.transportation import Problem
from .figures import CURRENCY
from .sheet import TEXT, UNLIMITED, UNSAVED, Sheet
from .values import Cells, common_unit, values
from .vocabulary import UNITS, says_multiple, says_profit, says_total, unit_of
from .words import check_amounts, quoted

_LISTED = 6  # blocks of cells in one message
_YEAR = re.compile(r"(?:19|20)\d\d")
_PER = re.compile(r"(?:/|\bper )\s?([^\W\d]+)")
_NO_GOODS = {"units", "km", "mi", "h"}  # a cost may be per km, whatever the goods are counted in


class Reading(NamedTuple):
    problem: Problem | Network
    account: list[tuple[str, str]]  # what was understood, as ("Supplies", "E2:E4, total 125")
    notes: list[str]  # what was assumed, and might be wrong


class Request(NamedTuple):
    """What the user has said about the file."""

    decimal: str | None = None
    assignment: bool = False
    maximize: bool = False


class Ledger:
    """One reading of a sheet: which cells have a role, and what to tell the user."""

    def __init__(self, sheet: Sheet, request: Request) -> None:
        self.sheet, self.request = sheet, request
        self.unused = sheet.codes > 0
        self.account: list[tuple[str, str]] = []
        self.notes: list[str] = []

    def use(self, rows: Any, columns: Any) -> None:
        """These rows of these columns have a role. None stands for a line that the table lacks."""
        if rows is not None and columns is not None:
            self.unused[np.reshape(rows, (-1, 1)), columns] = False

    def read(self, costs: Cells, amounts: list[Cells], labels: list[str]) -> list[Array]:
        """The values of the costs, and of each group of amounts, which have these labels."""
        arrays = values(self.sheet, [costs, *amounts], self.request.decimal, self.notes)
        per, measure = common_unit(self.sheet, [costs]), common_unit(self.sheet, amounts)
        units = {unit_of(label): quoted(label) for label in labels}
        units[measure.partition("/")[0]] = "the amounts"
        for text in per, *self.captions():
            for word in _PER.findall(text.lower()):
                if UNITS.get(word, "units") not in _NO_GOODS and not says_total(text):
                    units.setdefault(UNITS[word], quoted(text))
        units.pop("", None)
        if len({says_multiple(label) for label in labels}) > 1:
            units = {"one scale": quoted(labels[0]), "another": quoted(labels[-1])}
        if len(units) > 1:
            found = ", but ".join(f"{place} in {unit}" for unit, place in units.items())
            self.notes.append(f"the units differ, and nothing was converted: {found}")
        return arrays

    def captions(self) -> list[str]:
        """The texts that are no names: titles, headings and remarks."""
        codes = np.unique(self.sheet.codes[self.unused & (self.sheet.kinds == TEXT)])
        return [self.sheet.title, *(str(self.sheet.cells[code]) for code in codes.tolist())]

    def check_currency(self, names: list[str]) -> None:
        """Of headings such as "Leeds (£)"."""
        signs = set(CURRENCY.findall(" ".join(re.findall(r"\([^()]*\)", "\n".join(names)))))
        if len(signs) > 1:
            self.notes.append(
                f"the names speak of {' and '.join(sorted(signs))}: nothing was converted"
            )

    def close(self, problem: Problem | Network) -> Reading:
        """Name whatever has no role. That gets a warning too, unless it is plainly harmless."""
        sheet = self.sheet
        self.notes += profit_notes(self.captions(), self.request)
        left = self.unused & sheet.numbers
        remarks = sheet.having(re.compile(r"\d").search, self.unused & (sheet.kinds == TEXT))
        if (left | remarks).any():
            self.account.append(("Passed over", _listed(sheet, left | remarks)))
        if left.any():
            totals = sheet.having(says_total, self.unused & (sheet.kinds == TEXT))
            left &= ~np.logical_or.accumulate(totals, 1) & ~np.logical_or.accumulate(totals, 0)
            left &= ~sheet.having(_YEAR.fullmatch, left & (left.sum(1) == 1)[:, None])
            for j in np.flatnonzero(left.sum(0) > 1):
                left[:, j] &= not is_count(sheet.texts(left[:, j], j))
        if left.any():
            self.notes.append(
                f"these numbers have no role, and were passed over: {_listed(sheet, left)}"
            )
        return Reading(problem, self.account, self.notes)


def supplies(cells: Cells, given: Array, demand: Array) -> Array:
    """`given` has the values of the limited cells. An unlimited source can meet all demand."""
    is_limited = cells.kinds != UNLIMITED
    supply = np.zeros(
        is_limited.size, given.dtype if is_limited.all() else (given[:0] + demand[:0]).dtype
    )
    supply[is_limited] = given
    supply[~is_limited] = total(demand)
    check_amounts(supply, cells.where)
    return supply


def total(amounts: Array) -> Any:
    with np.errstate(over="ignore"):
        return amounts.sum().item()


def are_equal(one: Array, other: Array) -> bool:
    return math.isclose(total(one), total(other))


def totalled(place: str, amounts: Array, cells: Cells | None = None) -> str:
    """A line of the account."""
    is_unlimited = cells is not None and UNLIMITED in cells.kinds
    remark = ", with each unlimited supply as the total demand" * is_unlimited
    return f"{place}, total {total(amounts):,.15g}{remark}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def profit_notes(captions: list[str], request: Request) -> list[str]:
    found = [] if request.maximize else list(filter(says_profit, captions))
    return [
        f"{quoted(text)} speaks of profit, but the numbers count as costs, to be made least, "
        "unless you give --maximize (maximize=True to the solver)"
        for text in found[:1]
    ]


def is_count(texts: list[str]) -> bool:
    """Whether these run 0, 1, 2 or 101, 102, 103, as an index does."""
    if not texts or not (texts[0].isdecimal() and len(texts[0]) < 10):
        return False
    start = int(texts[0])
    return (start < 2 or len(texts) > 2) and all(t == str(k) for k, t in enumerate(texts, start))


def _listed(sheet: Sheet, cells: Array) -> str:
    """As rectangles, such as "B1 ('2024'), A7:C9"."""
    cells, blocks = cells.copy(), []
    while cells.any() and len(blocks) < _LISTED:
        top, left = divmod(int(cells.argmax()), cells.shape[1])
        right = left + int(np.append(cells[top, left:], False).argmin())
        bottom = top + int(np.append(cells[top:, left:right].all(1), False).argmin())
        cells[top:bottom, left:right] = False
        span, text = sheet.span([top, bottom - 1], [left, right - 1]), sheet.text(top, left)
        blocks.append(span if ":" in span or text == UNSAVED else f"{span} ({quoted(text)})")
    return ", ".join(blocks) + f" and {counted(int(cells.sum()), 'more cell')}" * bool(cells.any())
