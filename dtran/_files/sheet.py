"""CSV or TSV text as rows of cells."""

import csv
import io
import re
import unicodedata
from itertools import islice
from typing import NamedTuple

from .._base.errors import InputError
from .figures import is_number

_DELIMITERS = "\t;,|"  # a tie goes to the first
_SAMPLE = 200  # lines, and cells of each, that the delimiter is judged by
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060]")


class Row(NamedTuple):
    line: int
    cells: dict[int, str]  # those that are not empty, by column, from left to right


def split(text: str) -> tuple[list[Row], str]:
    """The rows that are not empty, and the delimiter."""
    text = _INVISIBLE.sub("", text)
    delimiter = _delimiter(text)
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for raw in reader:
            if reader.line_num > line and any(_holds_a_row(c, delimiter) for c in raw):
                raise InputError(f"line {line}: a quotation mark is not closed on its line")
            cells = {k: cell for k, c in enumerate(raw) if c and (cell := _tidy(c))}
            if cells:
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"line {line}: a cell is far too long; is a quotation mark open?"
        ) from None
    return rows, delimiter


def column_name(column: int) -> str:
    """As in a spreadsheet: A to Z, then AA."""
    return (column_name(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _holds_a_row(cell: str, delimiter: str) -> bool:
    """Unlike an address or a remark of several lines."""
    parts = re.split(f"[\n{delimiter}]", cell)
    return "\n" in cell and cell.count(delimiter) > 1 and any(map(is_number, parts))


def _tidy(cell: str) -> str:
    cell = " ".join(cell.split())
    # Macs save accents apart from their letters. Joining a long run of them takes quadratic time.
    return cell if cell.isascii() or len(cell) > 1000 else unicodedata.normalize("NFC", cell)


def _lines(text: str) -> io.StringIO:
    return io.StringIO(text, newline="\n")


def _delimiter(text: str) -> str:
    """The one that Excel's first line declares, or else the one that sets most numbers apart."""
    if declared := re.match(rf'"?sep=([{_DELIMITERS}])', text, re.I):
        return declared[1]
    lines = list(islice(filter(re.compile(r"\d").search, _lines(text)), _SAMPLE))

    def numbers(delimiter: str) -> int:
        cells = (cell for line in lines for cell in line.split(delimiter, _SAMPLE)[1:_SAMPLE])
        return sum(is_number(" ".join(cell.replace('"', "").split())) for cell in cells)

    return max(_DELIMITERS, key=numbers)
