"""Problems and plans as files."""

import csv
import gzip
import io
import json
import math
import os
import unicodedata
from collections.abc import Iterable
from pathlib import PurePath

import numpy as np

from .._base.errors import InputError
from .._base.limits import MAX_VERTICES
from .._base.saving import save
from .._problem.arrays import Array
from .._problem.transportation import Problem
from .._solving.result import Result
from .plans import Name, Shipment, plain, shipments, summary

_FORMATS = {".csv": "csv", ".tsv": "tsv", ".json": "json"} | dict.fromkeys(
    (".sol", ".min", ".dimacs"), "dimacs"
)
# Text under one of these names would pass for a broken file.
_NOT_WRITTEN = {".xlsx", ".xls", ".ods", ".pdf", ".html", ".xml", ".zip", ".bz2", ".xz"}
_NOT_WRITTEN |= {".png", ".svg", ".parquet", ".npy", ".npz", ".pkl", ".mat"}


def write(path: str | os.PathLike[str], what: Result | Problem) -> None:
    """Save a result's plan, or a problem, whole or not at all.

    A plan is CSV, unless the name ends in .tsv, .json, or .sol for a DIMACS solution.
    A problem is DIMACS `min`. A further .gz packs the file.
    """
    if not isinstance(path, str | os.PathLike) or not isinstance(what, Result | Problem):
        raise InputError("write takes a path, and then a Result or a Problem")
    if isinstance(what, Problem):
        write_problem(path, what)
    else:
        _save_text(path, _plan(what, format_of(path)))


def write_problem(
    path: str | os.PathLike[str], problem: Problem, comments: Iterable[str] = ()
) -> None:
    suffix = _suffix(path)
    if suffix in _NOT_WRITTEN or _FORMATS.get(suffix, "dimacs") != "dimacs":
        raise InputError(f"a problem is written as DIMACS, not as {suffix}: use .min")
    _save_text(path, dimacs_problem(problem, comments))


def _save_text(path: str | os.PathLike[str], text: str) -> None:
    if os.fspath(path).lower().endswith(".gz"):
        save(path, gzip.compress(text.encode(errors="backslashreplace"), 6, mtime=0))
    else:
        save(path, text)


def _plan(result: Result, kind: str | None) -> str:
    if kind == "dimacs":
        return _dimacs_solution(result)
    if kind == "json":
        return json.dumps(summary(result), indent=2, ensure_ascii=False) + "\n"
    text = plan_table(result, "\t" if kind == "tsv" else ",")
    # Without the mark, Excel would take UTF-8 for the local code page.
    return text if text.isascii() else "\ufeff" + text


def format_of(path: str | os.PathLike[str]) -> str | None:
    """The format that a file's name asks for, if any."""
    if (suffix := _suffix(path)) in _NOT_WRITTEN:
        raise InputError(f"cannot write {suffix} files: use .csv, .tsv, .json or .sol")
    return _FORMATS.get(suffix)


def _suffix(path: str | os.PathLike[str]) -> str:
    return PurePath(os.fspath(path).lower().removesuffix(".gz")).suffix


def plan_table(result: Result, delimiter: str = ",") -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(Shipment._fields)
    for source, sink, *numbers in shipments(result):
        writer.writerow([_as_text(source), _as_text(sink), *map(plain, numbers)])
    return text.getvalue()


def _as_text(name: Name) -> Name:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    if isinstance(name, int):
        return name
    name = " ".join(name.splitlines())
    is_formula = unicodedata.normalize("NFKC", name).lstrip().startswith(tuple("=+-@"))
    return "'" + name if is_formula else name


def dimacs_problem(problem: Problem, comments: Iterable[str] = ()) -> str:
    """The format `min`. Every capacity is the total supply or demand, which cannot bind."""
    sources, sinks = _node_numbers(problem)
    is_open = problem.cost < math.inf
    supply, demand = problem.supply.tolist(), problem.demand.tolist()
    capacity = plain(max(sum(supply), sum(demand)))
    nodes = zip([*sources, *sinks], supply + [-amount for amount in demand], strict=True)
    arcs = (sources[problem.source], sinks[problem.sink], problem.cost)
    lines = [
        *(f"c {comment}" for comment in comments),
        f"p min {np.append(sources, sinks).max(initial=0)} {is_open.sum()}",
        *(f"n {node} {plain(amount)}" for node, amount in nodes if amount),
        *(
            f"a {tail} {head} 0 {capacity} {plain(cost)}"
            for tail, head, cost in zip(*(a[is_open].tolist() for a in arcs), strict=True)
        ),
    ]
    return "\n".join(lines) + "\n"


def _dimacs_solution(result: Result) -> str:
    """One line for each arc, in the problem's order, so that parallel arcs can be told apart."""
    problem = result.problem
    sources, sinks = _node_numbers(problem)
    is_open = problem.cost < math.inf
    arcs = (sources[problem.source], sinks[problem.sink], result.flow)
    return f"s {plain(result.objective)}\n" + "".join(
        f"f {tail} {head} {plain(flow)}\n"
        for tail, head, flow in zip(*(a[is_open].tolist() for a in arcs), strict=True)
    )


def _node_numbers(problem: Problem) -> list[Array]:
    """The names, if they are node numbers, and otherwise 1, 2, 3 with the sources first."""
    names = (problem.source_names or ()) + (problem.sink_names or ())
    numbers = [name for name in names if type(name) is int and 0 < name <= MAX_VERTICES]
    if len(set(numbers)) != sum(problem.shape):
        numbers = list(range(1, sum(problem.shape) + 1))
    return np.split(np.array(numbers, np.int64), [problem.shape[0]])
