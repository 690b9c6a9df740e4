"""Opens a file, and tells the formats apart."""

import contextlib
import os
import re
import sys
import warnings
from typing import IO, Any

from .._base.errors import InputError
from .._problem.network import Network
from .._problem.transportation import Problem
from .dimacs import read_dimacs
from .figures import MARKS
from .matrix import read_matrix
from .table import read_table
from .text import MAX_BYTES, load

_DIMACS = re.compile(
    r"^[^\S\n]*(p[^\S\n]+(min|asn|max|sp|edge|cnf)\s|[an] +\d+ +-?\d+\s)", re.I | re.M
)
# Two sizes, unless a label follows them: then they are the sinks' names in a TSV header.
_MATRIX = re.compile(r"\s*(#.*\n\s*){0,99}[0-9]+\s+[0-9]+(?!\S)(?![^\n#]*\t[^\W\d]{4})")


def read(
    path: str | os.PathLike[str] | IO[Any],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Problem | Network:
    """The problem in a file: DIMACS `min` or `asn`, matrix text, or a table as CSV or TSV.

    `path` may also be an open file, or "-" for standard input, and the content may be gzipped.
    The format, the `encoding` and a table's `decimal` mark ("." or ",") are found from the
    content. What is guessed there gets a warning, and what is ambiguous an InputError.
    """
    if decimal is not None and decimal not in MARKS:
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}")
    if encoding is not None and not (isinstance(encoding, str) and encoding.isprintable()):
        raise InputError(f"unknown encoding {encoding!r}")
    name = _name(path)
    notes: list[str] = []
    problem: Problem | Network
    try:
        with _opened(path) as stream:
            text, guess = load(stream, encoding)
        kind = _format(text, name)
        if kind == "table":
            problem = read_table(text, decimal, notes)
        elif decimal:
            raise InputError(f"decimal belongs to tables, and this is a {kind} file")
        else:
            problem = read_dimacs(text) if kind == "DIMACS" else read_matrix(text)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', 0) or error}") from None

    sides = () if isinstance(problem, Network) else (problem.source_names, problem.sink_names)
    names = (str(name) for side in sides for name in side or ())
    if guess and (example := next((name for name in names if not name.isascii()), None)):
        notes.append(
            f"this is not clean UTF-8, and was read as {guess}; if names such as {example!r} "
            "come out wrong, give the encoding (--encoding)"
        )
    for note in notes:
        warnings.warn(f"{name}: {note}", stacklevel=2)
    return problem


def _name(path: Any) -> str:
    if isinstance(path, str | os.PathLike):
        return "standard input" if path == "-" else os.fsdecode(path)
    if not hasattr(path, "read"):
        raise InputError(f"read takes a path or an open file, not {type(path).__name__}")
    return str(getattr(path, "name", "the file"))


def _opened(path: Any) -> contextlib.AbstractContextManager[IO[Any]]:
    if path == "-":
        if sys.stdin is None:
            raise InputError("it is closed")
        return contextlib.nullcontext(getattr(sys.stdin, "buffer", sys.stdin))
    if not isinstance(path, str | os.PathLike):
        return contextlib.nullcontext(path)
    if os.stat(path).st_size > MAX_BYTES:
        raise InputError(f"the file is longer than the limit of {MAX_BYTES:,} bytes")
    return open(path, "rb")


def _format(text: str, name: str) -> str:
    """By content. The name only decides whose complaint a faulty file gets."""
    if not text or text.isspace():
        raise InputError("the file is empty")
    if _MATRIX.match(text):
        return "matrix"
    if _DIMACS.search(text) or name.lower().removesuffix(".gz").endswith((".min", ".asn")):
        return "DIMACS"
    return "table"
