"""`dtran solve --sensitivity`."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

from .._files.plans import names
from .._solving.result import Result
from .._solving.sensitivity import Sensitivity
from .solve_report import say, show

_ROUTES = 1000  # past this many, the report lists only those in use
_PAIRS = 10_000  # past this many, more goods are not listed: each pair takes a walk up the tree

_ROUTE = "source", "sink", "amount", "unit_cost", "reduced_cost", "cost_lower", "cost_upper"
_MARGIN = "source", "sink", "price", "more", "less"

Row = tuple[Any, ...]


def analysis(result: Result) -> dict[str, Any]:
    """For JSON, which has null where a range has no end."""
    sensitivity = result.sensitivity()
    sources, sinks = _prices(result, sensitivity)
    tables = {
        "sources": (("source", "shadow_price"), sources),
        "sinks": (("sink", "shadow_price"), sinks),
        "routes": (_ROUTE, _routes(result, sensitivity, slice(None))),
        "more_goods": (_MARGIN, _margins(result, sensitivity)),
    }
    return {"degenerate": sensitivity.degenerate} | {
        key: [dict(zip(fields, map(_finite, row), strict=True)) for row in rows]
        for key, (fields, rows) in tables.items()
    }


def show_analysis(result: Result) -> None:
    sensitivity = result.sensitivity()
    say("", "Shadow prices. A unit more at a source and at a sink costs the sum of theirs.")
    for noun, rows in zip(("Source", "Sink"), _prices(result, sensitivity), strict=True):
        show((noun, "Shadow price"), rows, names=1)

    is_small = result.problem.cost.size <= _ROUTES
    say("", "The plan stays optimal while one unit cost moves between its lowest and its highest.")
    headers = "From", "To", "Amount", "Unit cost", "Reduced cost", "Lowest", "Highest"
    show(headers, _routes(result, sensitivity, slice(None) if is_small else result.flow > 0), 2)
    if not is_small:
        say("These are the routes in use; --json lists all.")

    say("", "More goods, or fewer, from a source to a sink: a unit's price, and how far it holds.")
    if math.prod(result.problem.shape) > _PAIRS:
        say("There are too many pairs to list. In Python, more_goods gives any one.")
    else:
        show(("From", "To", "Price", "Units more", "Units fewer"), _margins(result, sensitivity), 2)
    if sensitivity.degenerate:
        say(
            "",
            "The basis is degenerate. Every range holds, but the plan may stay optimal beyond it,",
            "and other shadow prices may be as good.",
        )


def _finite(value: Any) -> Any:
    return None if value in (math.inf, -math.inf) else value


def _prices(result: Result, sensitivity: Sensitivity) -> list[Iterator[Row]]:
    sides = zip(names(result.problem), (sensitivity.u, sensitivity.v), strict=True)
    return [zip(side, prices.tolist(), strict=True) for side, prices in sides]


def _routes(result: Result, sensitivity: Sensitivity, chosen: Any) -> Iterator[Row]:
    problem = result.problem
    sources, sinks = names(problem)
    columns = (
        *(problem.source, problem.sink, result.flow, problem.cost),
        *(sensitivity.reduced_cost, sensitivity.cost_lower, sensitivity.cost_upper),
    )
    for i, j, *numbers in zip(*(column[chosen].tolist() for column in columns), strict=True):
        yield sources[i], sinks[j], *numbers


def _margins(result: Result, sensitivity: Sensitivity) -> Iterator[Row]:
    sources, sinks = names(result.problem)
    if len(sources) * len(sinks) <= _PAIRS:
        for (i, source), (j, sink) in product(enumerate(sources), enumerate(sinks)):
            yield source, sink, *sensitivity._margin(i, j)
