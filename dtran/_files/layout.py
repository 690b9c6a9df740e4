"""Finds a planner's table in a sheet, among titles, notes and totals."""

import re
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from .._base.errors import InputError
from .figures import is_number
from .sheet import Row, column_name
from .words import quoted

_SUPPLY = (
    "supply|supplies|capacity|capacities|available|availability|stock|production|"
    "angebot|kapazität|vorrat|offre|capacité|oferta|capacidad|offerta|aanbod|podaż"
)
_DEMAND = (
    "demands?|requirements?|required|needs?|needed|orders|"
    "bedarf|nachfrage|demande|besoins?|demanda|domanda|vraag|popyt"
)
_UNIT = r"(?: ?[(\[/,].*| (?:in|per) .*|:)?"
_LABEL = re.compile(rf"(?:(?:total|max\.?) )?(?:{_SUPPLY}|{_DEMAND}){_UNIT}", re.I)
_PLAIN_LABEL = re.compile("suppl|demand", re.I)
_SUM = "totals?|sum|summe|gesamt|totale|totaal|suma|razem"
_TOTAL = re.compile(rf"(?:(?:sub|.* )?total|subtotal .*|{_SUM}){_UNIT}", re.I)

_NO_TABLE = (
    "this is not DIMACS (a line 'p min NODES ARCS'), matrix text (two sizes first), or a table "
    "(CSV or TSV with names along the top and the left, a column Supply and a row Demand)"
)


def role(label: str) -> int:
    """1 if a word in the label means supply, -1 if one means demand, and 0 for both or neither."""
    words = re.findall(r"[^\W\d_]+", label.partition("(")[0])
    supply, demand = (
        any(re.fullmatch(kind, w, re.I) for w in words) for kind in (_SUPPLY, _DEMAND)
    )
    return supply - demand


@dataclass(frozen=True)
class Layout:
    """The header and the name column hold the names, and the margins the amounts."""

    header: Row
    below: list[Row]
    margin_row: Row
    name_column: int
    margin_column: int

    @property
    def labels(self) -> tuple[str, str]:
        """Of the margin column, and of the margin row."""
        return self.header.cells[self.margin_column], self.margin_row.cells[self.name_column]

    @cached_property
    def rows(self) -> list[Row]:
        """Those that hold costs. One with neither a name nor a number holds units, or a remark."""
        rows = {
            r.line: r for r in self.below if self.name_column in r.cells or any(self._filled(r))
        }

        def has_data(line: int) -> bool:
            """A lone number that is no amount belongs to a note."""
            filled = list(self._filled(rows[line]))
            return len(filled) > 1 or self.margin_column in filled

        names = {line: row.cells.get(self.name_column, "") for line, row in rows.items()}
        return [rows[k] for k in _body(names, self.margin_row.line, "line {}".format, has_data)]

    @cached_property
    def columns(self) -> list[int]:
        """Those that hold costs."""
        names = {j: name for j, name in self.header.cells.items() if j > self.name_column}
        inside = {j for j in names if j <= self.margin_column}
        has_data = set()
        for row in *self.rows, self.margin_row:
            for j in self._filled(row, inside):
                has_data.add(j)
                if j not in names:
                    raise InputError(
                        f"line {row.line}: {quoted(row.cells[j])} stands in column "
                        f"{column_name(j)}, which has no name in line {self.header.line}; is there "
                        "a cell too many, or a comma in a name or a number without quotation marks?"
                    )
        return _body(
            names,
            self.margin_column,
            lambda j: f"line {self.header.line}, column {column_name(j)}",
            has_data.__contains__,
        )

    def _filled(self, row: Row, but: Container[int] = ()) -> Iterator[int]:
        """The columns right of the names in which the row has a number."""
        cells = row.cells.items()
        return (j for j, cell in cells if j > self.name_column and j not in but and is_number(cell))


def find_layout(sheet: list[Row]) -> Layout:
    top, margin_column = _find_header(sheet)
    header, *below = sheet[top:]
    # As in textbooks: Supply is merged over two rows, and the names stand in the lower one.
    for second in below[:1]:
        if margin_column not in second.cells and set(list(second.cells)[1:]) - set(header.cells):
            cells = second.cells | {margin_column: header.cells[margin_column]}
            header, below = Row(second.line, dict(sorted(cells.items()))), below[1:]
    margin_row, name_column = _find_margin_row(below, margin_column)
    layout = Layout(header, below, margin_row, name_column, margin_column)
    _check_outside(sheet[:top], layout)
    return layout


def no_margin_row(last: Row) -> str:
    return f"line {last.line} ends the table, but no row begins with Demand: is it cut short?"


def _find_header(sheet: list[Row]) -> tuple[int, int]:
    """The row that labels a column of amounts, or else the first that is as wide as any."""
    ends = [max(row.cells) for row in sheet]
    if len(sheet) < 2 or max(ends) < 2:
        raise InputError(_NO_TABLE)
    labelled = (
        k
        for k, (row, below) in enumerate(pairwise(sheet))
        if len(below.cells) > 2 and _has_numbers(below.cells.get(j, "") for j in _labels_of(row))
    )
    top = next(labelled, ends.index(max(ends)))
    cells = sheet[top].cells
    column = min(_labels_of(sheet[top]), key=lambda j: _rank(cells[j]), default=ends[top])
    if is_number(cells[column]):
        raise InputError(f"line {sheet[top].line}: {_NO_TABLE}")
    return top, column


def _labels_of(row: Row) -> list[int]:
    return [j for j, cell in row.cells.items() if j and len(row.cells) > 1 and _is_label(cell)]


def _is_label(cell: str) -> bool:
    """A label and no more. One like Plant capacity may be a name, and counts only at the edge."""
    return bool(_LABEL.fullmatch(cell) and role(cell))


def _rank(label: str) -> int:
    """Lowest for the likeliest label of amounts: a depot may well be called Stock."""
    return 2 if not _is_label(label) else 0 if _PLAIN_LABEL.search(label) else 1


def _find_margin_row(rows: list[Row], margin_column: int) -> tuple[Row, int]:
    """The row labelled as amounts, or else the last with numbers; and its label's column."""
    rows = [row for row in rows if _has_numbers(row.cells.values())]
    if not rows:
        raise InputError(_NO_TABLE)
    labelled = []
    for row in rows:
        j = next((j for j, cell in row.cells.items() if not is_number(cell)), margin_column)
        is_last = row is rows[-1] and j == min(row.cells)
        if j < margin_column and (is_last or _is_label(row.cells[j])):
            labelled.append((row, j))
    if not labelled:
        raise InputError(no_margin_row(rows[-1]))
    return min(labelled, key=lambda at: _rank(at[0].cells[at[1]]))


def _check_outside(titles: list[Row], layout: Layout) -> None:
    """What stands above the header or left of the names is passed over, unless it has amounts."""
    header, name_column = layout.header, layout.name_column
    for row in titles:
        name, amount = row.cells.get(name_column), row.cells.get(layout.margin_column, "")
        if name and not is_number(name) and is_number(amount):
            raise InputError(
                f"line {row.line}: {quoted(name)} has an amount, but stands above the header "
                f"in line {header.line}: move it or delete it"
            )
    for j, name in header.cells.items():
        if j < name_column and is_number(layout.margin_row.cells.get(j, "")):
            raise InputError(
                f"line {header.line}: {quoted(name)} has an amount, but stands left of the names "
                f"in column {column_name(name_column)}: move it or delete it"
            )


def _has_numbers(cells: Iterable[str]) -> bool:
    return any(map(is_number, cells))


def _body(
    names: dict[int, str],
    margin: int,
    place: Callable[[int], str],
    has_data: Callable[[int], bool],
) -> list[int]:
    """The rows, or the columns, that are sources or sinks: all before the margin, or all after."""
    before = [k for k in names if k < margin]
    after = [k for k in names if k > margin]
    for k in after if before else ():
        if has_data(k) and not _TOTAL.fullmatch(names[k]):
            raise InputError(
                f"{place(k)}: {quoted(names[k])} has numbers, but comes after "
                f"{quoted(names[margin])}, which ends the table: move it or delete it"
            )
    seen: dict[str, int] = {}
    for k in before or after:
        name = names[k]
        if not name:
            raise InputError(f"{place(k)}: the name is missing")
        if _TOTAL.fullmatch(name) or _rank(name) == 0:
            raise InputError(
                f"{place(k)}: {quoted(name)} does not look like a source or a sink: "
                "delete it, or rename it if it is one"
            )
        if (first := seen.setdefault(name.casefold(), k)) != k:
            raise InputError(
                f"{place(k)}: {quoted(name)} stands also in {place(first)}: merge or rename them"
            )
    return before or after
